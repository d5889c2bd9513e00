"""What a Delta table's history says about its rows."""

from dataclasses import dataclass

from pyspark.errors import AnalysisException
from pyspark.sql import SparkSession

_MAINTENANCE = {
    "OPTIMIZE",
    "VACUUM START",
    "VACUUM END",
    "REORG",
    "CLUSTER BY",
    "COMPUTE STATS",
    "SET TBLPROPERTIES",
    "UNSET TBLPROPERTIES",
    "UPGRADE PROTOCOL",
    "ADD CONSTRAINT",
    "DROP CONSTRAINT",
}


@dataclass(frozen=True)
class Commit:
    version: int
    micros: int
    operation: str
    parameters: dict[str, str]
    metrics: dict[str, str]
    note: str | None

    @property
    def identity(self) -> list[int]:
        """A table that is made again repeats its versions, but not their times."""
        return [self.version, self.micros]

    @property
    def is_maintenance(self) -> bool:
        return self.operation in _MAINTENANCE


def history(spark: SparkSession, table: str, limit: int | None = None) -> list[Commit]:
    """Newest first. Empty for what is no Delta table; if it is missing, whatever reads it will say so."""
    try:
        commits = spark.sql(f"DESCRIBE HISTORY {table}" + (f" LIMIT {limit}" if limit else "")).selectExpr(
            "version", "unix_micros(timestamp)", "operation", "operationParameters", "operationMetrics", "userMetadata"
        )
        rows = sorted(commits.collect(), key=lambda row: -row[0])
    except AnalysisException:
        return []
    return [Commit(row[0], row[1], row[2], row[3] or {}, row[4] or {}, row[5]) for row in rows]


def last_change(spark: SparkSession, table: str) -> Commit | None:
    """The newest commit that may have changed the table's rows or shape; None if its history does not tell."""
    for limit in (5, None):
        if changes := [commit for commit in history(spark, table, limit) if not commit.is_maintenance]:
            return changes[0]
    return None
