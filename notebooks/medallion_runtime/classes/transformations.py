"""A notebook's own change to bronze rows, made to fit a silver step whatever it does to their columns."""

import posixpath
from collections.abc import Callable
from functools import reduce

from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from .. import delta
from ..errors import StepError, listed
from .columns import POSITION, Column, business_columns, type_sql
from .deployment import Templates

Transform = Callable[[DataFrame], DataFrame]

_MOST_INGESTIONS = 50
_EXTENT = {
    "earliest": "unix_micros(min(dt_ingestion))",
    "latest": "unix_micros(max(dt_ingestion))",
    "first_file": "min(nm_file_origin)",
    "last_file": "max(nm_file_origin)",
}


class Transformations:
    def __init__(self, transform: Transform, bronze: DataFrame, wanted: list[Column], templates: Templates) -> None:
        """The change is tried on no rows first, so that a step can be made for the columns that it gives."""
        self._transform, self._wanted = transform, wanted
        self.given = business_columns(transform(bronze.limit(0)).schema, templates)
        types = {column.key: type_sql(column.type) for column in self.given}
        if len(types) < len(self.given):
            keys = [column.key for column in self.given]
            twins = sorted({key for key in keys if keys.count(key) > 1})
            raise StepError(f"the transformations give {listed(twins)} twice. Drop or rename one.")
        self.absent = [column for column in wanted if column.key not in types]
        self.retyped = [c for c in wanted if c.key in types and types[c.key] != type_sql(c.type)]

    def apply(self, bronze: DataFrame) -> DataFrame:
        """Columns that it dropped come back as nulls, and control fields as the batch's."""
        rows = self._transform(bronze)
        present = set(map(str.lower, rows.columns))
        batch = delta.measure(bronze, _EXTENT)
        is_mixed = batch["earliest"] != batch["latest"]
        if is_mixed and "dt_ingestion" not in present:
            return self._by_ingestion(bronze)
        nulls = {column.name: type_sql(column.type) for column in self._wanted} | {POSITION: "bigint"}
        missing = {name: F.lit(None).cast(kind) for name, kind in nulls.items() if name.lower() not in present}
        time = F.coalesce(F.timestamp_micros(F.lit(batch["latest"]).cast("bigint")), F.current_timestamp())
        # Silver knows a batch's rows by their dt_ingestion, so where there is one, it is not the notebook's to change.
        if is_mixed:
            time = F.coalesce("dt_ingestion", time)
        origin = F.lit(_shared_path(batch["first_file"] or "", batch["last_file"] or ""))
        if "nm_file_origin" in present:
            origin = F.coalesce("nm_file_origin", origin)
        return rows.withColumns(missing | {"dt_ingestion": time, "nm_file_origin": origin})

    def _by_ingestion(self, bronze: DataFrame) -> DataFrame:
        """Rows that lost their dt_ingestion could not be told from older ones of their key."""
        times = bronze.select(F.unix_micros("dt_ingestion")).distinct().take(_MOST_INGESTIONS + 1)
        if len(times) > _MOST_INGESTIONS:
            raise StepError(
                f"the transformations drop dt_ingestion, and the new rows have more than {_MOST_INGESTIONS} values "
                "of it. Keep that column."
            )
        parts = [self.apply(bronze.where(F.unix_micros("dt_ingestion").eqNullSafe(time))) for (time,) in times]
        return reduce(lambda left, right: left.unionByName(right), parts)


def _shared_path(first: str, last: str) -> str:
    """The file, or else the folder that holds all of them."""
    return first if first == last else posixpath.dirname(posixpath.commonprefix([first, last]))
