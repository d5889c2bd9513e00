"""Raw to bronze: claim the new files, then write the batch's good rows, its rejects and its run row."""

from collections.abc import Iterator
from functools import reduce

from pyspark.errors import PySparkException
from pyspark.sql import DataFrame, SparkSession

from . import delta
from .arrivals import find_deliveries
from .control import Run, log_success, quarantine, quarantined_in, rows_of
from .errors import StepError, counted, listed
from .former_names import with_former_names
from .ledger import Batch, Ledger, claim, read_ledger
from .listing import delivery_at
from .plan import BronzeStep
from .quote import is_one_of
from .readers import Intake
from .stages import apply_stages, blame, keep

_IS_RECORD = "_skipped IS NULL AND NOT _filtered"
_MEASURES = {
    "read": "count_if(_skipped IS NULL)",
    "filtered": "count_if(_skipped IS NULL AND _filtered)",
    "good": f"count_if({_IS_RECORD} AND NOT _rejected)",
    "files_with_rejects": f"collect_set(if({_IS_RECORD} AND _rejected, _file, NULL))",
    "skipped": "collect_list(if(_skipped IS NULL, NULL, struct(_file, _skipped)))",
    "doubts": "collect_set(concat(_file, ': ', _doubt))",
}
_REJECT = "nm_file_origin string, nr_record bigint, reasons array<string>, record string"


def load_bronze(spark: SparkSession, step: BronzeStep) -> Iterator[Run]:
    table = delta.describe(spark, step["target"])
    step = with_former_names(step, table.properties)
    while True:
        ledger = read_ledger(spark, step, table)
        batch = ledger.open_batch
        if batch is None:
            new = sorted(set(find_deliveries(spark, step, table.id)) - ledger.settled)
            if not new:
                return
            batch = claim(spark, step, table, ledger, new)
        if batch is None:
            if read_ledger(spark, step, table).last_batch == ledger.last_batch:
                raise StepError("rows of control.files were removed, so what is loaded is unknown. Restore that table.")
            continue
        yield _Load(spark, step, table.id, batch).run(ledger)
        if not batch.resumed:
            return


class _Load:
    def __init__(self, spark: SparkSession, step: BronzeStep, table_id: str, batch: Batch) -> None:
        self.spark, self.step, self.table_id, self.batch = spark, step, table_id, batch
        self.ingestion = f"timestamp_micros({batch.number})"
        # Rows that a dead run wrote from a file that has since gone cannot be read again, so they stay.
        self.gone = [delivery.path for delivery in batch.deliveries if delivery_at(delivery.path) != delivery]
        self.is_gone = is_one_of("nm_file_origin", self.gone)

    def run(self, ledger: Ledger) -> Run:
        run = Run(self.table_id, self.batch.number)
        paths = [delivery.path for delivery in self.batch.deliveries if delivery.path not in self.gone]
        intake = Intake(self.spark, self.step, paths)
        for path in self._loaded_before([path for path in paths if path in ledger.paths]):
            intake.refuse(
                path, "was overwritten, and `duplicates: keep` would repeat its rows; land it under a new name"
            )

        found = self._write_good_rows(intake)
        run.read, run.inserted, run.filtered = found["read"], found["good"], found["filtered"]
        if found["files_with_rejects"] or intake.refused or self.batch.resumed:
            run.quarantined = self._write_rejects(intake, found["files_with_rejects"]) - len(intake.refused)
        if self.gone:
            self._count_gone(run)

        run.files_refused = sorted(intake.refused)
        run.undeclared_fields = intake.undeclared_fields()
        run.notes = intake.notes([(row["_file"], row["_skipped"]) for row in found["skipped"]])
        run.warnings += [*intake.warnings(), *sorted(found["doubts"])]
        if unreported := [name for name in run.undeclared_fields if name not in ledger.reported_fields]:
            run.warnings.append(f"These source fields match no column and are not loaded: {listed(unreported)}.")
        if run.quarantined:
            run.warnings.append(self._about_rejects(run.quarantined))
        log_success(self.spark, self.step, run)
        return run

    def _loaded_before(self, paths: list[str]) -> list[str]:
        if not paths or not self.step["keepDuplicates"]:
            return []
        earlier = f"dt_ingestion < {self.ingestion} AND {is_one_of('nm_file_origin', paths)}"
        rows = self.spark.table(self.step["target"]).where(earlier).select("nm_file_origin").distinct()
        return [row[0] for row in rows.collect()]

    def _typed(self, fields: DataFrame) -> DataFrame:
        return apply_stages(fields, self.step["stages"])

    def _write_good_rows(self, intake: Intake) -> delta.Measures:
        while True:
            fields = intake.fields(numbered=self.step["numbered"])
            try:
                return self._write(self._typed(fields), worthwhile=intake.has_rows() or self.batch.resumed)
            except PySparkException:
                if not intake.drop_unreadable_file():
                    blame(fields, self.step["stages"])
                    raise

    def _write(self, rows: DataFrame, *, worthwhile: bool) -> delta.Measures:
        """As `delta.put`, but measured before the filter, so that one pass over the files gives every count."""

        def good(rows: DataFrame) -> DataFrame:
            kept = keep(rows, f"{_IS_RECORD} AND NOT _rejected")
            return kept.selectExpr(*self.step["select"], f"{self.ingestion} AS dt_ingestion")

        if worthwhile:
            observed, observation = delta.observe(rows, _MEASURES)
            delta.append_once(good(observed), self.step["target"], f"{self.table_id}:rows", self.batch.number)
            if observation.get.get("read"):
                return observation.get
        found = delta.measure(rows, _MEASURES)
        if found["read"] or self.batch.resumed:
            mine = f"dt_ingestion = {self.ingestion} AND NOT ({self.is_gone})"
            delta.replace(good(rows), self.step["target"], mine)
        return found

    def _write_rejects(self, intake: Intake, files: list[str]) -> int:
        whole_files: list[dict[str, object]] = [
            {"nm_file_origin": path, "reasons": [f"The file {why}"]} for path, why in intake.refused.items()
        ]
        parts = [rows_of(self.spark, whole_files, _REJECT)]
        if files:
            records = keep(self._typed(intake.fields(numbered=True, only=files)), f"{_IS_RECORD} AND _rejected")
            names = ("_file AS nm_file_origin", "_position AS nr_record", "_reasons AS reasons", "_record AS record")
            parts.append(records.selectExpr(*names))
        rejects = reduce(lambda left, right: left.unionByName(right), parts)
        return quarantine(rejects, self.step, self.table_id, self.batch.number, sparing=self.is_gone)

    def _rejects(self) -> DataFrame:
        rows = self.spark.table(self.step["control"]["quarantine"])
        return rows.where(f"{quarantined_in(self.step, self.batch.number)} AND record IS NOT NULL")

    def _count_gone(self, run: Run) -> None:
        rows = self.spark.table(self.step["target"]).where(f"dt_ingestion = {self.ingestion} AND {self.is_gone}")
        loaded, rejected = rows.count(), self._rejects().where(self.is_gone).count()
        run.read += loaded + rejected
        run.inserted += loaded
        run.quarantined += rejected
        why = "was overwritten or removed before its load ended, so some of that delivery's records may be missing."
        run.warnings += [f"{path} {why}" for path in self.gone]

    def _about_rejects(self, count: int) -> str:
        reasons = self._rejects().selectExpr("explode(reasons) AS reason").groupBy("reason").count()
        common = [row["reason"] for row in reasons.orderBy(["count", "reason"], ascending=[False, True]).take(3)]
        return f"{counted(count, 'record')} went to control.quarantine. " + " ".join(f"{text}." for text in common)
