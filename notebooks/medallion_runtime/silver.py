"""Bronze to silver, one closed bronze batch at a time: count, quarantine, merge, log."""

from collections.abc import Callable, Iterator

from pyspark.errors import PySparkException
from pyspark.sql import DataFrame, SparkSession

from . import delta
from .control import Run, log_success, quarantine, quarantined_in
from .errors import StepError, counted
from .plan import SilverStep
from .quote import quote_text
from .stages import apply_stages, blame, keep

# A notebook's own change to bronze rows, ahead of the stages. Rows that it drops count as filtered.
Prepare = Callable[[DataFrame], DataFrame]

_REJECTED = "size(_reasons) > 0"


def load_silver(spark: SparkSession, step: SilverStep, prepare: Prepare | None = None) -> Iterator[Run]:
    table_id = delta.describe(spark, step["target"]).id
    for batch, expected in _pending_batches(spark, step, table_id):
        run = Run(table_id, batch)
        bronze = spark.table(step["source"]).where(_in_batch(batch))
        bronze = prepare(bronze) if prepare else bronze
        try:
            _load(step, apply_stages(bronze, step["stages"]), run, table_id, batch)
        except PySparkException:
            blame(bronze, step["stages"])
            raise
        if prepare:
            run.filtered = max(expected - run.read, 0)
            run.read += run.filtered
        elif run.read != expected:
            run.warnings.append(f"Bronze holds {run.read} of the {expected} rows that batch {batch} loaded.")
        log_success(spark, step, run)
        yield run


def _in_batch(batch: int) -> str:
    return f"dt_ingestion = timestamp_micros({batch})"


def _pending_batches(spark: SparkSession, step: SilverStep, table_id: str) -> list[tuple[int, int]]:
    source_id = delta.describe(spark, step["source"]).id
    closed = spark.table(step["control"]["runs"]).where(
        f"status = 'succeeded' AND table_id IN ({quote_text(source_id)}, {quote_text(table_id)})"
    )
    runs = closed.select("table_id", "batch", "rows_inserted").collect()
    done = max((run.batch for run in runs if run.table_id == table_id), default=0)
    return sorted((run.batch, run.rows_inserted) for run in runs if run.batch > done and run.rows_inserted > 0)


def _load(step: SilverStep, rows: DataFrame, run: Run, table_id: str, batch: int) -> None:
    found = delta.measure(rows, _measures(step, batch))
    run.read = found["read"]
    run.failures = {rule["name"]: found[rule["flag"]] for rule in step["expectations"]}
    if found["written_before"]:
        # A dead run got as far as its last write. Applying today's rules too could put a row in both tables.
        run.quarantined = found["quarantined_before"]
        run.updated = _last_updated(rows.sparkSession, step)
        run.inserted = found["written_before"] - run.updated
    else:
        _stop_if_told(step, rows, run)
        if found["rejected"] or found["quarantined_before"]:
            # A silver table that is made again meets the rejects of the one before it.
            run.quarantined = quarantine(
                _rejects(rows), step, table_id, batch, occupied=found["quarantined_before"] > 0
            )
        run.superseded = run.read - found["rejected"]
        run.reconcile()
        if found["rejected"] < run.read:
            run.inserted, run.updated = _write(step, keep(rows, f"NOT {_REJECTED}"), table_id, batch)
    if "merge" in step["write"]:
        run.superseded = run.read - run.quarantined - run.inserted - run.updated
    else:
        run.superseded = 0
    run.warnings += [
        f"{counted(run.failures[rule['name']], 'row')} failed the expectation `{rule['name']}`."
        for rule in step["expectations"]
        if rule["action"] == "warn" and run.failures[rule["name"]]
    ]
    if run.read and run.quarantined == run.read:
        run.warnings.append("Every row of the batch went to control.quarantine, which gives the reasons.")


def _measures(step: SilverStep, batch: int) -> dict[str, str]:
    quarantined = f"{step['control']['quarantine']} WHERE {quarantined_in(step, batch)}"
    return {
        "read": "count(*)",
        "rejected": f"count_if({_REJECTED})",
        **{rule["flag"]: f"count_if({rule['flag']})" for rule in step["expectations"]},
        "written_before": f"(SELECT count(*) FROM {step['target']} WHERE {_in_batch(batch)})",
        "quarantined_before": f"(SELECT count(*) FROM {quarantined})",
    }


def _stop_if_told(step: SilverStep, rows: DataFrame, run: Run) -> None:
    for rule in step["expectations"]:
        if rule["action"] == "fail" and (count := run.failures[rule["name"]]):
            file = delta.measure(rows, {"file": f"min(if({rule['flag']}, nm_file_origin, NULL))"})["file"]
            raise StepError(
                f"{counted(count, 'row')} failed the expectation `{rule['name']}`, starting in {file}, so nothing of "
                "that batch was written. Correct the rule, or move it from `expectOrFail` to `expect` to quarantine "
                "such rows, and run again.",
                run.failures,
            )


def _rejects(rows: DataFrame) -> DataFrame:
    record = (
        """to_json(_original, map('ignoreNullFields', 'false', 'timestampFormat', "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX"))"""
    )
    return keep(rows, _REJECTED).selectExpr(
        "nm_file_origin", "_position AS nr_record", "_reasons AS reasons", f"{record} AS record"
    )


def _write(step: SilverStep, accepted: DataFrame, table_id: str, batch: int) -> tuple[int, int]:
    """Return how many rows were inserted and updated."""
    spark = accepted.sparkSession
    accepted.createOrReplaceTempView(step["view"])
    if "append" in step["write"]:
        rows = spark.sql(step["write"]["append"])
        return delta.put(rows, step["target"], f"{table_id}:rows", batch, _in_batch(batch)), 0
    [counts] = spark.sql(step["write"]["merge"]).collect()
    return counts["num_inserted_rows"], counts["num_updated_rows"]


def _last_updated(spark: SparkSession, step: SilverStep) -> int:
    writes = spark.sql(f"DESCRIBE HISTORY {step['target']} LIMIT 100").collect()
    last = next((write for write in writes if write.operation in ("MERGE", "WRITE")), None)
    return int(last.operationMetrics.get("numTargetRowsUpdated", 0)) if last else 0
