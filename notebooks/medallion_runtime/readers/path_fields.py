"""Fields that a file has from its path: `name=value` folders, and what a column's `fromPath` picks out."""

import re
from dataclasses import dataclass
from urllib.parse import unquote

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from ..errors import StepError
from ..listing import within_source
from ..plan import BronzeStep, SourceColumn
from ..quote import quote_name, quote_text
from .fields import candidates
from .layout import Survey, Unusable

_HIVE_NULL = "__HIVE_DEFAULT_PARTITION__"


@dataclass(frozen=True)
class PathFields:
    values: dict[str, str | None]
    """By the column's name."""
    undeclared: list[str]


def read_path(step: BronzeStep, path: str) -> PathFields:
    relative = within_source(step, path)
    pairs = (folder.partition("=") for folder in relative.split("/")[:-1])
    folders = [(_unescaped(name), _unescaped(value)) for name, sign, value in pairs if name and sign]
    values: dict[str, str | None] = {}
    found = candidates(step["columns"], [name for name, _ in folders]) if folders else [[] for _ in step["columns"]]
    for column, places in zip(step["columns"], found, strict=True):
        if "fromPath" in column:
            values[column["name"]] = _picked(column, relative)
        elif places:
            text, *others = {folders[place][1] for place in places}
            if others:
                raise Unusable(f"lies in folders that give `{column['name']}` two values; land it under one of them")
            values[column["name"]] = None if text in ("", _HIVE_NULL) else text
    used = {place for places in found for place in places}
    return PathFields(values, [name for place, (name, _) in enumerate(folders) if place not in used])


def left_to_the_file(step: BronzeStep, supplied: frozenset[str]) -> BronzeStep:
    """The step as a reader must see it, for files whose paths supply these columns."""

    def relieved(column: SourceColumn) -> SourceColumn:
        return {**column, "needed": False, "names": [] if "fromPath" in column else column["names"]}

    return {**step, "columns": [relieved(c) if c["name"] in supplied else c for c in step["columns"]]}


def add_path_fields(rows: DataFrame, step: BronzeStep, files: dict[str, tuple[PathFields, Survey]]) -> DataFrame:
    """Joined on, since a layout for each folder would make a plan as long as the batch. A file's own field wins."""
    names = sorted({name for fields, _ in files.values() for name in fields.values})
    if not names:
        return rows
    paths = rows.sparkSession.createDataFrame(
        [
            (
                path,
                [fields.values.get(name) for name in names],
                [name in survey.absent for name in names],
                [name in fields.values and name not in survey.absent for name in names],
            )
            for path, (fields, survey) in files.items()
        ],
        "_file string, _in_path array<string>, _lacked array<boolean>, _twice array<boolean>",
    )
    kind = "variant" if step["reading"]["files"] == "json" else "string"
    filled, doubts = {}, []
    for index, name in enumerate(names):
        own, given = f"CAST({quote_name(name)} AS string)", f"_in_path[{index}]"
        filled[name] = F.expr(f"if(_lacked[{index}], CAST({given} AS {kind}), {quote_name(name)})")
        agree = f"{own} <=> {given} OR try_cast({own} AS double) = try_cast({given} AS double)"
        doubt = f"its field for `{name}` differs from the value in its folder's name. The field was loaded."
        doubts.append(f"WHEN _twice[{index}] AND ({agree}) IS NOT TRUE THEN {quote_text(doubt)}")
    filled["_doubt"] = F.expr(f"coalesce(_doubt, CASE WHEN _skipped IS NOT NULL THEN NULL {' '.join(doubts)} END)")
    return rows.join(F.broadcast(paths), "_file", "left").withColumns(filled).drop("_in_path", "_lacked", "_twice")


def _picked(column: SourceColumn, path: str) -> str | None:
    try:
        found = re.search(column["fromPath"], path)
    except re.error as error:
        raise StepError(f"the `fromPath` of column `{column['name']}` cannot be read ({error}). Correct it.") from None
    if not found:
        raise Unusable(
            f"has a path, `{path}`, that does not fit the `fromPath` of `{column['name']}`; "
            "correct the pattern, or land it under a name that fits"
        )
    return found[1] or None


def _unescaped(text: str) -> str:
    try:
        return unquote(text, errors="strict")
    except UnicodeDecodeError:
        return text  # Its `%` is no escape.
