"""Finds a CSV file's dialect, header and width from its first lines."""

import re
from collections import Counter
from dataclasses import dataclass

from pyspark.sql import SparkSession

from ..plan import BronzeStep
from .csv_dialect import PADDING, Dialect, Record, dialects
from .csv_reader import SECOND_HEADER, CsvLayout
from .fields import candidates, loose, match_fields
from .layout import EMPTY, Survey, Surveys, Unusable, survey_each
from .sample import Sample, last_bytes, read_sample

_EARLY_ROWS = 50
_DECIMAL_COMMA = re.compile(r"[+-]?[\d.]*,\d+")


@dataclass(frozen=True)
class _Table:
    dialect: Dialect
    header: Record
    """Row 0 if the file has none."""
    rows: list[Record]
    matched: int

    @property
    def merit(self) -> tuple[int, int, int]:
        width = len(self.header.fields)
        return self.matched, sum(len(row.fields) == width for row in self.rows), width


def survey_csv(_: SparkSession, step: BronzeStep, paths: list[str]) -> Surveys:
    return survey_each(paths, lambda path: _survey(step, path))


def _survey(step: BronzeStep, path: str) -> Survey:
    reading = step["reading"]
    sample = read_sample(path, reading.get("encoding"))
    text = sample.text.removeprefix("\ufeff")
    tables = [_find_table(step, dialect, text) for dialect in dialects(text, reading.get("separator"))]
    if not all(tables):
        if not sample.complete:
            raise Unusable("has no header in its first 128 KB; remove what stands above the table")
        return EMPTY
    table = max(filter(None, tables), key=lambda table: table.merit)
    match = match_fields(step["columns"], table.header.fields, ", or check `separator`, `header` and `headerRow`")
    _refuse_second_header(step, table)

    named, width = _widths(table)
    # Spark does not drop a byte order mark, so a quoted first field may be more than one record to it.
    above = sum(record.last_line <= table.header.last_line for record in table.dialect.records(sample.text))
    mapped = [place for place in match.places if place is not None]
    layout = CsvLayout(
        dialect=table.dialect,
        encoding=sample.encoding,
        header=tuple(table.header.fields[:named]),
        width=width,
        places=match.places,
        above=above,
        header_is_first=table.header.row == 1 and above == 1,
        may_have_notes=not _ends_in_a_row(path, sample, table, width),
        decimal_commas="decimal" not in reading and _has_decimal_commas(table.rows, mapped, width),
    )
    return Survey(layout, match.undeclared, match.absent, sample.notes(reading.get("encoding")))


def _matched(step: BronzeStep, record: Record) -> int:
    return sum(map(bool, candidates(step["columns"], record.fields)))


def _find_table(step: BronzeStep, dialect: Dialect, text: str) -> _Table | None:
    records = dialect.records(text)
    if not records:
        return None
    names, row = step["reading"].get("header"), step["reading"].get("headerRow")
    if row is not None:
        header = next((record for record in records if record.row == row), None)
        if header is None:
            raise Unusable(f"has nothing in row {row}; correct `headerRow`")
    elif names is not None:
        header = records[0] if text[:5].lower().lstrip('"').startswith("sep=") else Record(0, 0, [])
    else:
        # Of rows that fit equally, a title is the narrower.
        header = max(records[:_EARLY_ROWS], key=lambda record: (_matched(step, record), record.values > 1))
    header = Record(header.row, header.last_line, names or header.fields)
    return _Table(dialect, header, [record for record in records if record.row > header.row], _matched(step, header))


def _refuse_second_header(step: BronzeStep, table: _Table) -> None:
    if "headerRow" in step["reading"] or "header" in step["reading"]:
        return
    names = [loose(name) for name in table.header.fields[: table.header.filled]]
    for index, row in enumerate(table.rows[:_EARLY_ROWS]):
        # Further down, one value that happens to be a column's name is no header.
        rivals = (index == 0 or table.matched > 1) and _matched(step, row) >= table.matched
        if rivals and [loose(name) for name in row.fields[: row.filled]] != names:
            if index > 0:
                raise Unusable(SECOND_HEADER)
            raise Unusable(f"may have its header in row {table.header.row} or {row.row}; set `headerRow`")


def _widths(table: _Table) -> tuple[int, int]:
    """How many fields may hold a value, and how many each row has, trailing separators included."""
    header = table.header
    # A value under no name is a value split in two, unless the file does that as a rule.
    unnamed = [row.filled for row in table.rows if header.filled < row.filled <= len(header.fields)]
    named = max(unnamed) if len(unnamed) > len(table.rows) / 2 else header.filled
    widths = Counter(len(row.fields) for row in table.rows if row.filled <= named <= len(row.fields))
    return named, max(widths, key=lambda width: (widths[width], width == len(header.fields)), default=named)


def _ends_in_a_row(path: str, sample: Sample, table: _Table, width: int) -> bool:
    """If it does, the file has no notes, and Spark need not sort it to find them."""
    if sample.complete:
        last = table.rows[-1:]
    elif sample.compressed or sample.encoding.startswith("utf-16"):
        return False
    else:
        lines = last_bytes(path, 16_000).decode("latin-1").rstrip(PADDING).split(table.dialect.line_end)
        last = table.dialect.records(lines[-1].replace("\0", " "))
    return bool(last) and len(last[-1].fields) == width and (width == 1 or last[-1].values > 1)


def _has_decimal_commas(rows: list[Record], places: list[int], width: int) -> bool:
    full = (row.fields for row in rows if len(row.fields) == width)
    return any(_DECIMAL_COMMA.fullmatch(fields[place]) for fields in full for place in places)
