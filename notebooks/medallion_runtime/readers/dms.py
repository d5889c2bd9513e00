"""AWS DMS starts each record of a change file with its operation, and leaves that field out of a full load."""

import re
from dataclasses import replace

from ..plan import BronzeStep
from .fields import candidates, loose
from .header import Table
from .layout import Survey

_FULL_LOAD = re.compile(r"LOAD[0-9A-F]{8}\b[^/]*$")
_OPERATIONS = {"I", "U", "D"}


def without_operation(step: BronzeStep, table: Table) -> Table | None:
    """The table under the rest of `header`, if the operation is its first name and the file's rows lack that field."""
    names = step["reading"].get("header", [])
    if len(names) < 2 or not _is_operation(names[0]):
        return None
    short = [row for row in table.rows if len(row.fields) == len(names) - 1]
    # Changes from before a column was added are as short.
    if len(short) <= len(table.rows) / 2 or all(row.fields[0] in _OPERATIONS for row in short):
        return None
    return replace(table, header=replace(table.header, fields=names[1:]))


def missed_columns(step: BronzeStep, path: str, survey: Survey) -> list[str]:
    """The columns that match no field, but for the operation of a full load."""
    if not survey.absent or not (survey.full_load or _FULL_LOAD.search(path)):
        return survey.absent
    spellings = [name for name in step["reading"].get("header", [])[:1] if _is_operation(name)]
    found = zip(step["columns"], candidates(step["columns"], ["Op", *spellings]), strict=True)
    operations = [column["name"] for column, places in found if places]
    return [name for name in survey.absent if name not in operations]


def _is_operation(name: str) -> bool:
    return any(loose(word) in ("op", "operation", "operacao") for word in re.split(r"[\W_]", name))
