"""What a silver step's rules made of its rows."""

from pyspark.sql import DataFrame

from . import delta
from .control import Run
from .errors import StepError, counted
from .plan import SilverStep
from .quarantine import as_json
from .stages import keep

# Null for a deletion, which is neither rejected nor accepted.
REJECTED = "size(_reasons) > 0"


def count_verdicts(step: SilverStep, rows: DataFrame, run: Run, **others: str) -> delta.Measures:
    """Fill in what the run read and what failed. Returns `rejected` and the `others`, all from one pass."""
    flags = {rule["flag"]: f"count_if({rule['flag']})" for rule in step["expectations"]}
    found = delta.measure(rows, {"read": "count(*)", "rejected": f"count_if({REJECTED})", **flags, **others})
    run.read = found["read"]
    run.failures = {rule["name"]: found[rule["flag"]] for rule in step["expectations"]}
    return found


def stop_if_told(step: SilverStep, rows: DataFrame, run: Run) -> None:
    for rule in step["expectations"]:
        if rule["action"] == "fail" and (count := run.failures[rule["name"]]):
            file = delta.measure(rows, {"file": f"min(if({rule['flag']}, nm_file_origin, NULL))"})["file"]
            raise StepError(
                f"{counted(count, 'row')} failed the expectation `{rule['name']}`, starting in {file}, so nothing of "
                "that batch was written. Correct the rule, or move it from `expectOrFail` to `expect` to quarantine "
                "such rows, and run again.",
                run.failures,
            )


def accepted(rows: DataFrame) -> DataFrame:
    return keep(rows, f"NOT {REJECTED}")


def rejects(rows: DataFrame, run: Run) -> DataFrame:
    batch = "unix_micros(dt_ingestion)" if run.replay else f"CAST({run.batch} AS bigint)"
    record = f"{as_json('_original')} AS record"
    names = ("nm_file_origin", "_position AS nr_record", "_reasons AS reasons", record, f"{batch} AS batch")
    return keep(rows, REJECTED).selectExpr(*names)


def about_failures(step: SilverStep, run: Run) -> list[str]:
    warnings = [
        f"{counted(run.failures[rule['name']], 'row')} failed the expectation `{rule['name']}`."
        for rule in step["expectations"]
        if rule["action"] == "warn" and run.failures[rule["name"]]
    ]
    if run.read and run.quarantined == run.read:
        warnings.append("Every row of the batch went to control.quarantine, which gives the reasons.")
    return warnings
