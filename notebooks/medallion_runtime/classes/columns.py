"""The columns of a live table, or of a notebook's DataFrame."""

import re
from dataclasses import dataclass

from pyspark.sql.types import ArrayType, DataType, MapType, StructField, StructType

from ..errors import StepError, listed
from ..quote import quote_name
from ..table_name import TableName
from .deployment import Templates

POSITION = "nr_record"

# A name fills holes in SQL names and SQL text alike, so it must need escaping in neither.
_NEEDS_ESCAPES = re.compile(r"[`'\\]|\$\{")
_WORKING_NAMES = re.compile(
    r"_(file|position|record|problem|skipped|doubt|decimal_commas|filtered|original|kept|rank|(rejected|reasons).*)"
)


@dataclass(frozen=True)
class Column:
    name: str
    type: DataType
    required: bool = False
    default: str | None = None

    @property
    def key(self) -> str:
        """Its name as Spark compares it."""
        return self.name.lower()


def business_columns(schema: StructType, templates: Templates) -> list[Column]:
    control = {*templates["controlFields"]["silver"], POSITION}
    return [_column(field) for field in schema.fields if field.name.lower() not in control]


def demand_fields(table: TableName, schema: StructType, names: list[str]) -> None:
    types = {field.name.lower(): field.dataType.typeName() for field in schema.fields}
    wanted = {name: "timestamp" if name.startswith("dt_") else "string" for name in names}
    if faulty := [f"{name} {kind}" for name, kind in wanted.items() if types.get(name) != kind]:
        raise StepError(f"{table} lacks the standard's control fields {listed(faulty)}. Add them, with those types.")


def type_sql(kind: DataType) -> str:
    if isinstance(kind, ArrayType):
        return f"array<{type_sql(kind.elementType)}>"
    if isinstance(kind, MapType):
        return f"map<{type_sql(kind.keyType)},{type_sql(kind.valueType)}>"
    if isinstance(kind, StructType):
        return f"struct<{','.join(f'{quote_name(plain(f.name))}:{type_sql(f.dataType)}' for f in kind.fields)}>"
    return "string" if kind.typeName() in ("string", "char", "varchar") else kind.simpleString()


def plain(name: str) -> str:
    if _NEEDS_ESCAPES.search(name):
        raise StepError(f"The classes cannot load {name!r}, whose name has a quote, a backslash or `${{`. Rename it.")
    return name


def _column(field: StructField) -> Column:
    if _WORKING_NAMES.fullmatch(field.name.lower()):
        raise StepError(f"The classes use the name `{field.name}` themselves. Rename that column.")
    return Column(plain(field.name), field.dataType, not field.nullable, field.metadata.get("CURRENT_DEFAULT"))
