"""control.files: which deliveries each batch holds. A batch is fixed here before any of its rows is written."""

from dataclasses import dataclass

from pyspark.sql import SparkSession

from . import delta
from .control import now, rows_of
from .errors import StepError
from .listing import Delivery
from .plan import BronzeStep, digest
from .quote import quote_text


@dataclass(frozen=True)
class Batch:
    number: int
    deliveries: list[Delivery]
    resumed: bool


@dataclass(frozen=True)
class Ledger:
    last_batch: int
    open_batch: Batch | None
    settled: set[Delivery]
    """Deliveries that need no other look: loaded, or refused under the product file as it is now."""
    paths: set[str]
    """The paths in closed batches."""
    reported_fields: set[str]


def read_ledger(spark: SparkSession, step: BronzeStep, table: delta.Table) -> Ledger:
    control = step["control"]
    everything = spark.sql(
        f"""
        SELECT f.table_id, f.batch, f.nm_file_origin AS path, f.size_bytes, unix_micros(f.dt_modified) AS modified,
               r.batch IS NOT NULL AS closed, r.definition, r.undeclared_fields,
               array_contains(r.files_refused, f.nm_file_origin) AS refused
        FROM {control["files"]} f
        LEFT JOIN {control["runs"]} r ON r.table_id = f.table_id AND r.batch = f.batch AND r.status = 'succeeded'
        WHERE (f.table_id = {quote_text(table.id)} OR f.table_name = {quote_text(step["table"])})
          AND f.batch IS NOT NULL
        """
    ).collect()
    claims = [(Delivery(row.path, row.size_bytes, row.modified), row) for row in everything if row.table_id == table.id]
    if everything and not claims and not table.is_empty:
        raise StepError(
            "the table has rows, but is not the one that control.files describes, so loading could double them. "
            f"If it is a copy of that table, set its table_id to '{table.id}' in control.files and control.runs."
        )
    last_batch = max((row.batch for _, row in claims), default=0)
    unfinished = sorted(delivery for delivery, row in claims if not row.closed)
    closed = [(delivery, row) for delivery, row in claims if row.closed]
    definition = digest(step)
    return Ledger(
        last_batch=last_batch,
        open_batch=Batch(last_batch, unfinished, resumed=True) if unfinished else None,
        settled={delivery for delivery, row in closed if not row.refused or row.definition == definition},
        paths={delivery.path for delivery, _ in closed},
        reported_fields={name for _, row in closed for name in row.undeclared_fields},
    )


def claim(
    spark: SparkSession, step: BronzeStep, table: delta.Table, ledger: Ledger, deliveries: list[Delivery]
) -> Batch | None:
    """None if a rival run claimed a batch first."""
    number = max(now(), ledger.last_batch + 1)
    files = rows_of(spark, [vars(delivery) for delivery in deliveries], "path string, size bigint, modified bigint")
    rows = files.selectExpr(
        f"{quote_text(step['table'])} AS table_name",
        f"{quote_text(table.id)} AS table_id",
        f"CAST({number} AS bigint) AS batch",
        "path AS nm_file_origin",
        "size AS size_bytes",
        "timestamp_micros(modified) AS dt_modified",
    )
    observed, observation = delta.observe(rows, delta.ROW_COUNT)
    # A rival that saw the same ledger asks for a version no greater, whatever its clock says, and so collides.
    delta.append_once(observed, step["control"]["files"], f"{table.id}:files", ledger.last_batch + 1)
    return Batch(number, deliveries, resumed=False) if observation.get.get("rows") else None
