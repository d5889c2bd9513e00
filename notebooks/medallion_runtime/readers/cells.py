"""A sheet's cells as text, so that the guards that judge CSV judge them too."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from ..plan import BronzeStep, SourceColumn

# As infra/blueprint/steps/cells.ts knows it.
UNCALCULATED = "#UNCALCULATED!"

# A spreadsheet keeps 15 digits. Those past them are the binary fraction's.
_DIGITS = 15
_MASK = re.compile(r'(?:0|[-/() ]|\\[^0]|"[^"0]*")+')
_INTEGERS = ("tinyint", "smallint", "int", "bigint")


@dataclass(frozen=True)
class Code:
    """A whole number that its format shows with leading zeros, as a postcode."""

    number: int
    shown: str


Cell = str | bool | int | float | Code | date | time | timedelta | None


@dataclass(frozen=True)
class Merge:
    """Rows count from 1, places from 0."""

    rows: range
    places: range


@dataclass(frozen=True)
class Sheet:
    name: str
    rows: dict[int, list[Cell]]
    """By number, those that are not blank. Each ends with its last value."""
    merges: list[Merge]


def as_formatted(number: int, number_format: str) -> int | Code:
    if number < 0 or "00" not in number_format or not _MASK.fullmatch(number_format):
        return number
    first, *others = re.sub(r'\\(.)|"', r"\1", number_format).split("0")
    digits = str(number).zfill(len(others))
    spare = len(digits) - len(others)
    return Code(number, first + digits[:spare] + "".join(a + b for a, b in zip(digits[spare:], others, strict=True)))


def shown(cell: Cell) -> str | None:
    if cell is None or isinstance(cell, str):
        return cell
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, Code):
        return cell.shown
    if isinstance(cell, float):
        text = f"{cell:.{_DIGITS}G}"
        return text if abs(cell) >= 10**_DIGITS else f"{Decimal(text) + 0:f}"
    if isinstance(cell, datetime):
        return str(cell.date() if cell.time() == time() else cell)
    if isinstance(cell, timedelta):
        hours, rest = divmod(abs(cell), timedelta(hours=1))
        return f"{'-' if cell < timedelta() else ''}{hours:02}{str(rest)[1:]}"
    return str(cell)


def has_own_text(column: SourceColumn) -> bool:
    """Whether the column reads some cells otherwise than they are shown."""
    return _is_number(column) or column["type"].startswith(("date", "timestamp"))


def text_for(step: BronzeStep, column: SourceColumn, cell: Cell, decimal_commas: bool) -> str | None:
    """In a form that no reading option can give another meaning."""
    if isinstance(cell, datetime):
        return cell.isoformat()
    if not _is_number(column) or not isinstance(cell, Code | float):
        return shown(cell)
    if isinstance(cell, Code):
        return str(cell.number)
    text = _number_text(cell, column["type"])
    if step["reading"].get("decimal") == ",":
        return text.replace(".", ",")
    # 1.234 would be taken for a doubtful thousand.
    return text + "0" if (decimal_commas or column["type"] in _INTEGERS) and text[-4:-3] == "." else text


def _is_number(column: SourceColumn) -> bool:
    return column["type"].startswith((*_INTEGERS, "float", "double", "decimal"))


def _number_text(number: float, kind: str) -> str:
    text = str(shown(number))
    if kind in ("float", "double"):
        return text
    if not abs(number) < 10**_DIGITS:
        return f"{number:.5E}"  # The form in which a number is known to have lost digits.
    # A difference carries its operands' error into its own 15 digits: 100.1 - 100 is 0.0999999999999943.
    scale = int(kind.rstrip(")").partition(",")[2] or 0)
    rounded = round(number, scale)
    is_noise = len(Decimal(text).normalize().as_tuple().digits) >= _DIGITS - 3 and abs(number - rounded) < 10 ** -(
        scale + 6
    )
    return str(shown(rounded)) if is_noise else text
