"""Errors as users read them."""

import re
from collections.abc import Iterable

from pyspark.errors import PySparkException

_TRACE = re.compile(r"\s*(?:SQLSTATE:|JVM stacktrace:|\n== (?:SQL|DataFrame)|\n\s*at |;\n).*", re.DOTALL)
# Jobs cannot take this advice, and should not: it turns errors into nulls.
_ANSI_ADVICE = re.compile(r' If necessary set "?spark\.sql\.ansi\.enabled.*?this error\.')


class StepError(Exception):
    """A failure whose message names the place, the cause and the fix."""

    def __init__(self, message: str, failures: dict[str, int] | None = None) -> None:
        super().__init__(message)
        self.failures = failures or {}


def summary(error: PySparkException) -> str:
    """Spark's own sentence, without its plan and trace."""
    return shorten(_ANSI_ADVICE.sub("", _TRACE.sub("", str(error))), 500)


def shorten(text: str, length: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= length else text[: length - 1] + "…"


def listed(names: Iterable[str], limit: int = 20) -> str:
    quoted = [f"`{shorten(name, 60)}`" for name in names]
    return ", ".join(quoted[:limit]) + (f" and {len(quoted) - limit} more" if len(quoted) > limit else "")


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
