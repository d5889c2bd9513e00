"""What every entry notebook does."""

import json
import logging
import random
import re
import time
from collections.abc import Iterator
from contextlib import suppress

from pyspark.errors import PySparkException
from pyspark.logger import PySparkLogger
from pyspark.sql import SparkSession

from .bronze import load_bronze
from .control import Run, log_failure, now
from .errors import StepError, summary
from .model import build_model
from .plan import Step, read_step
from .silver import load_silver

_ATTEMPTS = 6
_CONFLICT = re.compile(r"\bDELTA_CONCURRENT_|\bConcurrent\w+Exception")


def run_step(spark: SparkSession, plan: str, name: str) -> str:
    """Run one step and return the notebook's exit value, or raise a StepError."""
    started = now()
    step = read_step(plan, name)
    # These print each error a second time, with its whole trace.
    for logger in ("SQLQueryContextLogger", "DataFrameQueryContextLogger"):
        PySparkLogger.getLogger(logger).setLevel(logging.CRITICAL)
    try:
        for key, value in step["settings"].items():
            spark.conf.set(key, value)
        runs = list(_despite_conflicts(spark, step))
    except StepError as error:
        failure = StepError(f"{step['table']}: {error}", error.failures)
    except PySparkException as error:
        failure = StepError(f"{step['table']}: {summary(error)}")
    except OSError as error:
        failure = StepError(f"{step['table']}: cannot read {error.filename}: {error.strerror}.")
    else:
        return json.dumps(
            {
                "table": step["table"],
                "read": sum(run.read for run in runs),
                "written": sum(run.inserted + run.updated for run in runs),
                "quarantined": sum(run.quarantined for run in runs),
                "seconds": round((now() - started) / 1e6, 1),
                "warnings": _first([warning for run in runs for warning in run.warnings], 50),
            }
        )
    # The log may be what is broken, and its error must not hide the first.
    with suppress(PySparkException):
        log_failure(spark, step, started, failure)
    raise failure


def _despite_conflicts(spark: SparkSession, step: Step) -> Iterator[Run]:
    """A step can start again from any point, so that is all a write that lost a race needs."""
    for attempt in range(1, _ATTEMPTS + 1):
        try:
            yield from _runs(spark, step)
            return
        except PySparkException as error:
            if attempt == _ATTEMPTS or not _CONFLICT.search(str(error)):
                raise
            time.sleep(random.uniform(0, 2**attempt / 2))


def _runs(spark: SparkSession, step: Step) -> Iterator[Run]:
    if step["kind"] == "bronze":
        return load_bronze(spark, step)
    if step["kind"] == "silver":
        return load_silver(spark, step)
    return build_model(spark, step)


def _first(warnings: list[str], limit: int) -> list[str]:
    rest = len(warnings) - limit
    return warnings if rest <= 0 else [*warnings[:limit], f"{rest} more warnings are in control.runs."]
