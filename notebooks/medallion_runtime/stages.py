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


def keep(rows: DataFrame, condition: str) -> DataFrame:
    """
    `rows.where(condition)`, for rows that have been through stages.

    Spark never finishes planning a real filter there. It pastes each stage into the next to move the filter down,
    and restates what it knows of the rows under every column's new name; either doubles its work for each one.
    """
    return rows.withColumn("_kept", F.expr(f"explode(if({condition}, array(true), array()))")).drop("_kept")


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
