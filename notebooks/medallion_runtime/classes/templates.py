"""Fills the holes of infra/blueprint/steps/templates.ts. It writes no SQL of its own."""

import re
from collections.abc import Mapping, Sequence
from typing import cast

from pyspark.sql.types import ArrayType, DataType, DecimalType, MapType, StructType

from ..errors import StepError
from ..plan import CommonStep, Stage
from ..plan.common import ControlTables
from ..table_name import TableName
from .columns import Column, plain, type_sql
from .deployment import Templates

Holes = Mapping[str, str]

_HOLE = re.compile(r"@(\w+)@|@(\w+)\|(.*?)\|(.*?)\|@", re.DOTALL)


def fill(template: str, holes: Holes, **lists: Sequence[Holes]) -> str:
    """In one pass, so that what fills a hole is never taken for one."""

    def filled(found: re.Match[str]) -> str:
        hole, name, separator, body = found.groups()
        return holes[hole] if hole else separator.join(fill(body, item) for item in lists[name])

    return _HOLE.sub(filled, template)


def common_step(templates: Templates, table: TableName) -> CommonStep:
    common, holes = templates["common"], {"catalog": plain(table.catalog)}
    return {
        "table": f"{table.schema}.{table.name}",
        "target": table.quoted,
        "control": cast(ControlTables, {name: fill(text, holes) for name, text in common["control"].items()}),
        "settings": common["settings"],
    }


def holes_of(column: Column) -> dict[str, str]:
    kind = type_sql(column.type)
    # Spark can neither compare nor group these.
    comparable = "to_json" if re.search(r"(^|[<,:])(map<|variant\b)", kind) else ""
    return {
        **_type_holes(column.type),
        "column": column.name,
        "default": column.default or "",
        "comparable": comparable,
    }


def rule_stages(templates: Templates, rule: str, columns: list[Column]) -> list[Stage]:
    return _side_by_side([(templates["stages"][rule], holes_of(column)) for column in columns])


def reading_stages(templates: Templates, file_format: str, columns: list[Column]) -> list[Stage]:
    by_type = templates["bronze"][file_format]["read"]

    def reading(column: Column) -> tuple[list[Stage], Holes]:
        if (kind := _kind(column.type)) in by_type:
            return by_type[kind], holes_of(column)
        return by_type["other"], holes_of(column) | {"value": _value(templates, column.type, column.name)}

    return _side_by_side([reading(column) for column in columns])


def fitting_stages(templates: Templates, columns: list[Column]) -> list[Stage]:
    """Nested values are left to Delta, which casts them by name."""
    by_type = templates["fit"]
    return _side_by_side([(by_type[kind], holes_of(c)) for c in columns if (kind := _kind(c.type)) in by_type])


def _side_by_side(columns: list[tuple[list[Stage], Holes]]) -> list[Stage]:
    """Spark plans by the stage, so all columns go through their nth stage together."""
    stages: list[Stage] = []
    for turn in range(max((len(own) for own, _ in columns), default=0)):
        taking_part = [(own[turn], holes) for own, holes in columns if turn < len(own)]
        everyone = [holes for _, holes in taking_part]
        parts = {fill(part["name"], holes): (part, holes) for stage, holes in taking_part for part in stage}
        filled = [
            {key: fill(str(text), holes, columns=everyone) for key, text in part.items()}
            for part, holes in parts.values()
        ]
        stages.append(cast(Stage, filled))
    return stages


def _kind(kind: DataType) -> str:
    if isinstance(kind, DecimalType):
        return "decimal" if kind.scale else "whole decimal"
    return type_sql(kind)


def _type_holes(kind: DataType) -> dict[str, str]:
    return {"type": type_sql(kind), "scale": str(kind.scale) if isinstance(kind, DecimalType) else ""}


def _value(templates: Templates, kind: DataType, column: str) -> str:
    values = templates["values"]

    def around(wrapper: str, member: DataType, **holes: str) -> str:
        if own := values[wrapper].get(_kind(member)):
            return fill(own, holes)
        inner = {**_type_holes(member), "value": _value(templates, member, column)}
        return fill(values[wrapper]["other"], holes | inner)

    if isinstance(kind, ArrayType):
        return around("array", kind.elementType)
    if isinstance(kind, MapType) and _kind(kind.keyType) == "string":
        return around("map", kind.valueType)
    if isinstance(kind, StructType):
        names = [{"Field": field.name, "field": re.sub("[ _]", "", field.name.lower())} for field in kind.fields]
        fields = [
            {**name, "value": around("field", field.dataType, **name)}
            for name, field in zip(names, kind.fields, strict=True)
        ]
        return fill(values["struct"], {}, fields=fields)
    if _kind(kind) in values["scalar"]:
        return fill(values["scalar"][_kind(kind)], _type_holes(kind))
    raise StepError(
        f"Column `{column}` holds {type_sql(kind)}, which the classes cannot read into a hand-made table. "
        "Declare the table in a product file, or make the column a string."
    )
