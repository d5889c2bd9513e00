"""Hands the rows of sheets that are laid out alike from the driver to Spark."""

from dataclasses import dataclass, field

import pyarrow
from pyspark.sql import DataFrame, SparkSession

from ..plan import BronzeStep
from ..quote import quote_text
from .grid import Grid


@dataclass(frozen=True)
class XlsxLayout(Grid):
    own_texts: tuple[int, ...]
    """The columns whose text stands in `_value<index>`, apart from what their cells show."""
    sheets: dict[str, pyarrow.Table] = field(compare=False)
    """By path, of all the files that were surveyed together."""

    def read(self, spark: SparkSession, step: BronzeStep, paths: list[str], numbered: bool) -> DataFrame:
        parts = (
            self.sheets[path].append_column("_index", pyarrow.repeat(index, len(self.sheets[path])))
            for index, path in enumerate(paths)
        )
        files = ", ".join(map(quote_text, paths))
        rows = spark.createDataFrame(pyarrow.concat_tables(parts))
        return self._sort_out(
            rows.selectExpr("*", f"array({files})[_index] AS _file", "false AS _swallows"), step, numbered
        )

    def _is_set_apart(self) -> str:
        return "_apart"

    def _values(self) -> list[str]:
        return [f"_value{index}" if index in self.own_texts else sql for index, sql in enumerate(super()._values())]
