"""Applies a step's stages, and finds which of the user's expressions Spark failed in."""

from pyspark.errors import PySparkException
from pyspark.sql import DataFrame
from pyspark.sql import functions as F

from .errors import StepError, summary
from .plan import Stage


def apply_stages(rows: DataFrame, stages: list[Stage]) -> DataFrame:
    for stage in stages:
        rows = rows.withColumns({part["name"]: F.expr(part["sql"]) for part in stage})
    return rows


def fenced(rows: DataFrame, column: str) -> DataFrame:
    """
    The same rows, but a filter on `column` stays above the stages.

    Spark moves a filter down by pasting in each column's expression, which doubles its size at every stage.
    """
    return rows.withColumn(column, F.explode(F.array(column)))


def blame(rows: DataFrame, stages: list[Stage]) -> None:
    """Raise for the first of the user's expressions that fails on these rows. Return if none does."""
    for index, stage in enumerate(stages):
        for part in stage:
            if "about" not in part:
                continue
            try:
                inputs = apply_stages(rows, stages[:index])
                inputs.select(F.max(F.expr(part["sql"]).cast("string"))).collect()
            except PySparkException as error:
                raise StepError(f"{part['about']} failed: {summary(error)} Correct it and run again.") from None
