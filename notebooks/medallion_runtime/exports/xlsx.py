"""A workbook of one sheet, written row by row on the driver."""

import math
import re
import shutil
import tempfile
from datetime import date, datetime
from typing import TYPE_CHECKING

from pyspark.sql import DataFrame
from pyspark.sql import types as T

from .. import delta
from ..errors import StepError
from .text import FORMULA, as_text

if TYPE_CHECKING:
    from openpyxl.cell import Cell

# Excel's own limits, the header's row taken off.
MAX_ROWS = 1_048_575
MAX_COLUMNS = 16_384
MAX_CHARACTERS = 32_767
# Ours: about two minutes of writing, and what the driver holds while it sends the rows.
MAX_CELLS = 5_000_000
MAX_BYTES = 250_000_000

_EXACT_DIGITS = 15
# Before it, Excel counts a 29 February 1900.
_FIRST_DAY = "1900-03-01"
# What XML can't hold or would change, and text that reads as the escape for it.
_NEEDS_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_FORMULA = re.compile(FORMULA)


def write_xlsx(rows: DataFrame, folder: str, name: str) -> list[str]:
    # Only a job that exports xlsx has the package.
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    columns = rows.schema.fields
    texts = rows.selectExpr(*(f"{as_text(column)} AS c{at}" for at, column in enumerate(columns)))
    widths = _measure(texts, columns)
    book = Workbook(write_only=True)
    sheet = book.create_sheet(name[:31])
    sheet.freeze_panes = "A2"
    header = [WriteOnlyCell(sheet, column.name) for column in columns]
    for at, column in enumerate(columns):
        header[at].font = Font(bold=True)
        # A date in a column that is too narrow shows as `####`.
        sheet.column_dimensions[get_column_letter(at + 1)].width = min(max(widths[at], len(column.name)), 50) + 2
    sheet.append(header)
    # A zip file is written with seeks, which a volume does not take.
    with tempfile.TemporaryFile() as local:
        try:
            for row in texts.toLocalIterator():
                pairs = zip(row, columns, strict=True)
                sheet.append([None if text is None else _fill(WriteOnlyCell(sheet), text, of) for text, of in pairs])
        finally:
            book.save(local)  # Nothing else removes the sheet's own temporary file.
        local.seek(0)
        with open(path := f"{folder}/book", "wb") as file:
            shutil.copyfileobj(local, file)
    return [path]


def _measure(texts: DataFrame, columns: list[T.StructField]) -> list[int]:
    """Refuse what is past a limit before any row is fetched, and return each column's longest text."""
    count = texts.count()
    _hold("rows", count, MAX_ROWS)
    _hold("columns", len(columns), MAX_COLUMNS)
    _hold("cells", count * len(columns), MAX_CELLS)
    measures = {name: f"coalesce(max(length({name})), 0)" for name in texts.columns}
    sizes = ", ".join(f"coalesce(sum(octet_length({name})), 0)" for name in texts.columns)
    found = delta.measure(texts, {**measures, "sizes": f"array({sizes})"})
    _hold("bytes of text", sum(found["sizes"]), MAX_BYTES)
    for name, column in zip(texts.columns, columns, strict=True):
        _hold(f"characters in a value of `{column.name}`", found[name], MAX_CHARACTERS)
    return [found[name] for name in texts.columns]


def _hold(what: str, amount: int, limit: int) -> None:
    if amount > limit:
        raise StepError(
            f"the table is built, but it has {amount:,} {what}, and an xlsx export takes {limit:,}. "
            "Remove `xlsx` from `export`, or export a smaller model."
        )


def _fill(cell: "Cell", text: str, column: T.StructField) -> "Cell":
    if typed := _typed(text, column.dataType):
        cell.value, cell.number_format = typed
        return cell
    escaped = _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
    # Excel counts an emoji as two, and openpyxl would cut the text short in silence.
    _hold(f"characters in a value of `{column.name}`", len(escaped.encode("utf-16-le")) // 2, MAX_CHARACTERS)
    cell.value = escaped
    cell.data_type = "s"
    if _FORMULA.match(text):
        cell.quotePrefix = True  # So that it stays text when someone edits the cell.
    return cell


def _typed(text: str, kind: T.DataType) -> tuple[bool | float | date, str] | None:
    """The value and its format, unless Excel would change the value."""
    if isinstance(kind, T.BooleanType):
        return text == "true", "General"
    if isinstance(kind, T.FloatType | T.DoubleType):
        return (float(text), "General") if math.isfinite(float(text)) else None
    if isinstance(kind, T.IntegralType | T.DecimalType):
        whole, _, fraction = text.lstrip("-").partition(".")
        if len((whole + fraction.rstrip("0")).lstrip("0")) > _EXACT_DIGITS:
            return None
        return float(text), f"0.{'0' * min(len(fraction), 30)}" if fraction else "0"
    if isinstance(kind, T.DateType | T.TimestampType | T.TimestampNTZType) and text >= _FIRST_DAY:
        if isinstance(kind, T.DateType):
            return date.fromisoformat(text), "yyyy-mm-dd"
        seconds, _, fraction = text.partition(".")
        # Cut rather than rounded, or the day's last instant would show as the next day.
        moment = datetime.fromisoformat(f"{seconds}.{fraction:0<3.3}")
        return moment, "yyyy-mm-dd hh:mm:ss" + (".000" if moment.microsecond else "")
    return None
