"""Values as text. Spark writes it, so it follows the stack's zone and not the machine's."""

from pyspark.sql import types as T

from ..quote import quote_name, quote_text

_JSON = """map('ignoreNullFields', 'false', 'timestampFormat', "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX",
  'timestampNTZFormat', "yyyy-MM-dd'T'HH:mm:ss.SSSSSS")"""

# How a formula may begin. Spreadsheets skip blanks before it, and some take the full-width signs.
FORMULA = "^(?:[\t\r\n]|[ \u00a0\t\r\n]*[-=+@\uff1d\uff0b\uff0d\uff20])"


def as_text(column: T.StructField) -> str:
    name, kind = quote_name(column.name), column.dataType.typeName()
    if kind in ("array", "map", "struct", "variant"):
        return f"to_json({name}, {_JSON})"
    return f"hex({name})" if kind == "binary" else f"CAST({name} AS string)"


def as_csv_field(column: T.StructField) -> str:
    """Null is nothing, and empty text is `""`."""
    text = as_text(column)
    if isinstance(column.dataType, T.NumericType):
        return f"""coalesce(replace({text}, '-Infinity', "'-Infinity"), '')"""
    inert = f"""if({text} RLIKE {quote_text(FORMULA)}, concat("'", {text}), {text})"""
    # Where Excel separates by semicolons, quotes keep one from starting a cell.
    needs_quotes = quote_text('[",;\t\r\n]|^$|^ | $')
    return f"""coalesce(if({text} RLIKE {needs_quotes}, concat('"', replace({inert}, '"', '""'), '"'), {inert}), '')"""
