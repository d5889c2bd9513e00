"""How a table learns of its files."""

from collections.abc import Iterable

from pyspark.sql import SparkSession

from .listing import Delivery, list_deliveries
from .plan import BronzeStep


def find_deliveries(spark: SparkSession, step: BronzeStep, table_id: str) -> Iterable[Delivery]:
    """At least those that no batch has loaded. The ledger tells which of them are new."""
    return list_deliveries(step)
