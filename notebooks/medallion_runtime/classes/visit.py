"""Runs a step in a session that is somebody else's."""

import logging
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from pyspark.errors import PySparkException
from pyspark.logger import PySparkLogger
from pyspark.sql import SparkSession

from ..attempt import NOISY_LOGGERS, Work, attempt
from ..errors import StepError, summary
from ..plan import CommonStep

log = logging.getLogger("medallion")


@contextmanager
def plain_errors() -> Iterator[None]:
    try:
        yield
    except PySparkException as error:
        raise StepError(summary(error)) from None


def rows_written(spark: SparkSession, step: CommonStep, work: Work, *views: str) -> int:
    """Leaves the notebook's settings and temporary views as they were, also when it fails."""
    with ExitStack() as undo:
        for key in step["settings"]:
            if (value := spark.conf.get(key, None)) is None:
                undo.callback(spark.conf.unset, key)
            else:
                undo.callback(spark.conf.set, key, value)
        for logger in map(PySparkLogger.getLogger, NOISY_LOGGERS):
            undo.callback(logger.setLevel, logger.level)
        for view in views:
            undo.callback(spark.catalog.dropTempView, view)
        runs = attempt(spark, step, work)
    for warning in (warning for run in runs for warning in run.warnings):
        log.warning("%s: %s", step["table"], warning)
    return sum(run.inserted + run.updated for run in runs)
