"""Reads CSV files of one layout, telling records from titles, repeated headers and notes."""

import re
from dataclasses import dataclass

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as F

from ..plan import BronzeStep
from ..quote import is_one_of, quote_text
from .csv_dialect import PADDING, Dialect
from .layout import hand_over, landed_path, refuse_file, spark_paths
from .sample import from_windows_1252

SECOND_HEADER = "has a second header with other columns, or another order; land each table as its own file"

_MOST_NOTES = 100
_UNCLOSED = "a value holds lines that look like rows. If a quote was left open, those rows were not loaded."
_LONE_VALUE = "its last line has one value only, and was taken for a row. If it is a note, remove it."
_NOTE_LABEL = r"(?iu)^\W*(©|(fontes?|sources?|quelle|notas?|notes?|obs\.?|observaç(ão|ões)|legenda)\s*:)"
# A row that was cut short inside its first field is no note: `C0012`, `2024-01-05 10:3`.
_CUT_ROW = r"^\s*(\S*\d\S*|[^\p{L}]*\d[^\p{L}]*)\s*$"
_BY_FILE = "PARTITION BY _file"


@dataclass(frozen=True)
class CsvLayout:
    dialect: Dialect
    encoding: str
    header: tuple[str, ...]
    width: int
    places: tuple[int | None, ...]
    above: int
    """How many records stand above the data, the header included."""
    header_is_first: bool
    may_have_notes: bool
    decimal_commas: bool

    def read(self, spark: SparkSession, step: BronzeStep, paths: list[str], numbered: bool) -> DataFrame:
        rows = self._records(spark, step, paths)
        above = 0 if self.header_is_first else self.above
        skips = [f"WHEN {self._is_header()} THEN 'the header, again'"]
        position, doubt = "NULL", f"CASE WHEN _swallows THEN {quote_text(_UNCLOSED)} END"
        # Numbering sorts each file, which doubles the time of a load, so only those that need it pay.
        if numbered or above or self.may_have_notes:
            position = "_position"
            rows = rows.withColumn(position, F.expr(f"row_number() OVER ({_BY_FILE} ORDER BY _order) - {above}"))
            if above:
                rows = rows.where("_position != 0")
                skips.insert(0, f"WHEN _position < 0 THEN {self._text()}")
        if self.may_have_notes and self.width > 1:
            rows = self._find_notes(rows)
            skips.append(f"WHEN _position >= _first_note THEN {self._text()}")
            lone = "_position = _last_row AND _position > 1 AND _lone"
            doubt = f"coalesce({doubt}, CASE WHEN {lone} THEN {quote_text(_LONE_VALUE)} END)"
        misfit = f"The record does not have the header's {len(self.header)} fields; check its separators and quotes"
        problems = [
            f"WHEN ({position} < 0) IS NOT TRUE AND {self._is_other_header()} THEN {refuse_file(SECOND_HEADER)}",
            f"WHEN NOT _full THEN {quote_text(misfit)}",
        ]
        return hand_over(
            rows,
            step,
            ["CAST(NULL AS string)" if place is None else f"_{place}" for place in self.places],
            _position=f"CAST({position} AS bigint)",
            _record=self._text(),
            _problem=f"CASE {' '.join(problems)} END",
            _skipped=f"CASE {' '.join(skips)} END",
            _doubt=doubt,
            _decimal_commas=str(self.decimal_commas).lower(),
        )

    @property
    def _fields(self) -> list[str]:
        return [f"_{index}" for index in range(self.width)]

    def _records(self, spark: SparkSession, step: BronzeStep, paths: list[str]) -> DataFrame:
        """The records that are not blank. `_misfit` is the text of one with too many or too few fields."""
        dialect, fields = self.dialect, self._fields
        reader = spark.read.schema(", ".join(f"{name} string" for name in [*fields, "_misfit"])).options(
            sep=_as_option(self._undecoded(dialect.separator)),
            escape=dialect.escape,
            # Left to itself, Spark takes the first line end for all, and joins the rows that have another.
            lineSep=dialect.line_end,
            multiLine=True,
            header=self.header_is_first,
            ignoreLeadingWhiteSpace=dialect.spaced,
            # Latin-1 keeps every byte, where UTF-8 would turn a stray one into U+FFFD in silence.
            encoding=self.encoding if self.encoding.startswith("utf-16") else "iso-8859-1",
            mode="PERMISSIVE",
            columnNameOfCorruptRecord="_misfit",
        )
        last = f"nullif(trim(TRAILING '\\r' FROM {self._decoded(fields[-1])}), '') AS {fields[-1]}"
        rows = reader.csv(spark_paths(paths)).selectExpr(
            f"{landed_path(step)} AS _file",
            "monotonically_increasing_id() AS _order",
            *(f"{self._decoded(name)} AS {name}" for name in fields[:-1]),
            last,
            f"btrim({self._decoded('_misfit')}, '\\r\\n') AS _misfit",
        )
        punctuation = quote_text(PADDING + dialect.separator + '"')
        blank = f"if(_misfit IS NULL, {_all_blank(fields)}, btrim(_misfit, {punctuation}) = '')"
        return rows.where(f"NOT {blank}").selectExpr(
            "*",
            f"_misfit IS NULL AND {_all_blank(fields[len(self.header) :])} AS _full",
            f"{self._swallows_rows()} AS _swallows",
        )

    def _undecoded(self, text: str) -> str:
        """As Spark's reader meets it in the file."""
        return text if self.encoding.startswith("utf-16") else text.encode(self.encoding, "replace").decode("latin-1")

    def _decoded(self, text: str) -> str:
        if self.encoding.startswith("utf-16"):
            return text
        mended = from_windows_1252(text)
        if self.encoding == "utf-8":
            mended = f"coalesce(try_validate_utf8(CAST(encode({text}, 'iso-8859-1') AS string)), {mended})"
        return f"if(octet_length({text}) = length({text}), {text}, {mended})"

    def _text(self) -> str:
        options = f"'sep', {quote_text(_as_option(self.dialect.separator))}, 'escape', '\"'"
        untrimmed = "'ignoreLeadingWhiteSpace', 'false', 'ignoreTrailingWhiteSpace', 'false'"
        return f"coalesce(_misfit, to_csv(struct({', '.join(self._fields)}), map({options}, {untrimmed})))"

    def _swallows_rows(self) -> str:
        if len(self.header) < 2:
            return "false"
        separator, others = re.escape(self.dialect.separator), len(self.header) - 1
        field = f"[^\\r\\n{separator}]*"
        row = f"[\\r\\n]{field}(?:{separator}{field}){{{others},{self.width - 1}}}(?:[\\r\\n]|\\z)"
        broken = f"contains(concat_ws('', {', '.join(self._fields)}), '\\n')"
        lines = f"exists(array({', '.join(self._fields)}), value -> value RLIKE {quote_text(row)})"
        return f"({broken} AND {lines}) IS TRUE"

    def _names(self) -> list[str]:
        return [name.strip('"').lower() for name in self.header]

    def _is_header(self) -> str:
        return " AND ".join(f"{_as_name(index)} = {quote_text(name)}" for index, name in enumerate(self._names()))

    def _is_other_header(self) -> str:
        names = [name for name in self._names() if not name[:1].isdigit()]
        if len(set(names) - {""}) < 2:
            return "false"
        among = " AND ".join(is_one_of(_as_name(index), names) for index in range(len(self.header)))
        distinct = f"size(array_distinct(array({', '.join(self._fields[: len(self.header)])}))) = {len(self.header)}"
        return f"{among} AND {distinct} AND NOT ({self._is_header()})"

    def _find_notes(self, rows: DataFrame) -> DataFrame:
        """Notes start at the first record of one value after the last row."""
        rows = rows.withColumn("_lone", F.expr(f"_0 IS NOT NULL AND {_all_blank(self._fields[1:])}"))
        is_row = f"_full AND NOT (_lone AND _0 RLIKE {quote_text(_NOTE_LABEL)})"
        rows = rows.selectExpr(
            "*",
            f"max(if({is_row} AND _position > 0, _position, NULL)) OVER ({_BY_FILE}) AS _last_row",
            f"max(_position) OVER ({_BY_FILE}) AS _last",
        )
        is_note = f"_lone AND NOT _swallows AND NOT _0 RLIKE {quote_text(_CUT_ROW)}"
        below = f"_position > _last_row AND _last - _position < {_MOST_NOTES}"
        return rows.selectExpr("*", f"min(if({is_note} AND {below}, _position, NULL)) OVER ({_BY_FILE}) AS _first_note")


def _as_option(separator: str) -> str:
    """Spark reads escapes in this option."""
    return separator.replace("\\", "\\\\")


def _all_blank(fields: list[str]) -> str:
    return " AND ".join(f"coalesce(btrim({name}, {quote_text(PADDING)}), '') = ''" for name in fields) or "true"


def _as_name(index: int) -> str:
    """A byte order mark keeps Spark from taking the quotes off the field that follows it."""
    return f"coalesce(lower(btrim(_{index}, {quote_text(PADDING + chr(34))})), '')"
