"""A table's three-part name, as a step or a notebook gives it."""

import re
from typing import NamedTuple

from .errors import StepError
from .quote import quote_name

_PART = r"\s*(`(?:[^`]|``)+`|\w+)\s*"


class TableName(NamedTuple):
    catalog: str
    schema: str
    name: str

    @staticmethod
    def parse(text: str) -> "TableName":
        parts = re.fullmatch(r"\.".join([_PART] * 3), text) if isinstance(text, str) else None
        if not parts:
            raise StepError(f"{text!r} is not a table's full name. Write it as catalog.schema.table.")
        plain = (part[1:-1].replace("``", "`") if part.startswith("`") else part for part in parts.groups())
        return TableName(*(part.lower() for part in plain))

    @property
    def quoted(self) -> str:
        return ".".join(map(quote_name, self))

    def __str__(self) -> str:
        return ".".join(self)
