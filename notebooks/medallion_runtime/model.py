"""A SQL model: overwritten in one commit, unless that would change nothing."""

from collections.abc import Iterator

from pyspark.errors import AnalysisException
from pyspark.sql import Row, SparkSession

from . import delta
from .control import Run, log_success, now
from .model_columns import fit_columns
from .plan import ModelStep, digest
from .quote import quote_text
from .stages import apply_stages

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


def build_model(spark: SparkSession, step: ModelStep) -> Iterator[Run]:
    batch = now()
    shape = spark.table(step["target"]).schema
    # Taken before the inputs are read, so that a change during the build shows at the next run.
    changes = [_last_change(spark, table) for table in step["inputs"]]
    versions = [change and (change.version, change.micros) for change in changes]
    fingerprint = digest([step, shape.simpleString(), versions])
    if step["deterministic"] and all(changes) and _is_built(spark, step, fingerprint):
        return

    rows = fit_columns(spark.sql(step["sql"]).drop(*step["ignored"]), step["columns"], shape)
    rows = apply_stages(rows, [step["controlFields"]])
    delta.replace(rows, step["target"], "true", userMetadata=f"medallion:{fingerprint}:{batch}")
    count = spark.table(step["target"]).count()
    run = Run(delta.describe(spark, step["target"]).id, batch, started=batch, read=count, inserted=count)
    log_success(spark, step, run)
    yield run


def _is_built(spark: SparkSession, step: ModelStep, fingerprint: str) -> bool:
    """Whether the table's last change is a build from the same things, by a run that ended."""
    change = _last_change(spark, step["target"])
    built_from, _, batch = ((change and change.userMetadata) or "").rpartition(":")
    if built_from != f"medallion:{fingerprint}":
        return False
    logged = f"table_name = {quote_text(step['table'])} AND batch = {int(batch)} AND status = 'succeeded'"
    return not spark.table(step["control"]["runs"]).where(logged).isEmpty()


def _last_change(spark: SparkSession, table: str) -> Row | None:
    """The newest commit that may have changed the table's rows or shape; None if its history does not tell."""
    for limit in (" LIMIT 5", ""):
        try:
            history = spark.sql(f"DESCRIBE HISTORY {table}{limit}")
            commits = history.selectExpr("version", "unix_micros(timestamp) AS micros", "operation", "userMetadata")
            changes = [commit for commit in commits.collect() if commit.operation not in _MAINTENANCE]
        except AnalysisException:
            return None  # No Delta table. If it is missing, the query will say so.
        if changes:
            return max(changes, key=lambda commit: commit.version)
    return None
