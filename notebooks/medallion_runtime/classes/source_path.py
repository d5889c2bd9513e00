"""A notebook's `source_path`, which may be a folder, a file or a glob, as a step's folder and selection."""

import os
import posixpath
import re

from ..errors import StepError
from ..plan.bronze import Selection

_WILDCARD = re.compile(r"[*?\[{]")
_GLOB_PART = re.compile(r"\[[!^]?[^\]]+\]|\{[^{}]*\}|.", re.DOTALL)
_VOLUME_DEPTH = len(["", "Volumes", "catalog", "schema", "volume"])


def volume_path(parameter: str, path: str) -> str:
    """One spelling for each place, as the ledger knows files by their paths."""
    parts = posixpath.normpath(re.sub(r"^(dbfs:)?/+", "/", str(path))).split("/")
    if parts[:2] != ["", "Volumes"] or len(parts) < _VOLUME_DEPTH:
        raise StepError(
            f"{parameter} is {str(path)!r}, and must lie in a volume: /Volumes/<catalog>/<schema>/<volume>/…. "
            "An external volume gives a bucket's folder such a path."
        )
    return "/".join([*parts[:2], *map(str.lower, parts[2:_VOLUME_DEPTH]), *parts[_VOLUME_DEPTH:]])


def volume_of(path: str) -> str:
    return "/".join(path.split("/")[:_VOLUME_DEPTH])


def folder_and_selection(path: str) -> tuple[str, Selection | None]:
    """A selection matches paths from their volume on."""
    start = len(volume_of(path)) + 1
    if os.path.isdir(path):
        return path, None
    if os.path.isfile(path):
        return posixpath.dirname(path), {"files": re.escape(path[start:]), "folders": "(?!)"}
    if wildcard := _WILDCARD.search(path, start):
        folder = path[: path.rindex("/", 0, wildcard.start())]
        if os.path.isdir(folder):
            return folder, {"files": f"{_pattern(path[start:])}(/.*)?", "folders": ".*"}
    raise StepError(f"source_path {path} does not exist. Check its spelling, and that you may read its volume.")


def _pattern(glob: str) -> str:
    def translated(part: str) -> str:
        if len(part) == 1:
            return {"*": "[^/]*", "?": "[^/]"}.get(part, re.escape(part))
        if part.startswith("{"):
            return f"(?:{'|'.join(map(_pattern, part[1:-1].split(',')))})"
        negated = part[1] in "!^" and len(part) > len("[!]")
        return f"[{'^/' if negated else ''}{re.escape(part[1 + negated : -1]).replace(re.escape('-'), '-')}]"

    pattern = "".join(map(translated, _GLOB_PART.findall(glob)))
    try:
        re.compile(pattern)
    except re.error as error:
        raise StepError(f"source_path has the pattern {glob!r}, which is not valid: {error.msg}.") from None
    return pattern
