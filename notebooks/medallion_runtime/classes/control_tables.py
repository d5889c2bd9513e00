"""A catalog that no product deploys gets its control tables from the first class that needs them."""

from pyspark.errors import PySparkException
from pyspark.sql import SparkSession

from ..errors import StepError, summary
from ..quote import quote_name
from ..table_name import TableName
from .deployment import Templates, is_a_products
from .templates import fill


def ensure_control_tables(spark: SparkSession, templates: Templates, catalog: str) -> None:
    if is_a_products(catalog):
        return  # Only `up` changes the shape of those.
    schema = f"{quote_name(catalog)}.control"
    try:
        for table in templates["controlTables"]:
            name = TableName(catalog, "control", table["name"])
            if spark.catalog.tableExists(name.quoted):
                _add_new_columns(spark, name, table["columns"])
                continue
            if not spark.catalog.databaseExists(schema):
                spark.sql(f"CREATE SCHEMA IF NOT EXISTS {schema}")
            spark.sql(fill(table["create"], {"catalog": catalog}))
    except PySparkException as error:
        raise StepError(
            f"The record of what is loaded is kept in {catalog}.control, which cannot be set up: {summary(error)} "
            f"Ask the catalog's owner to run CREATE SCHEMA IF NOT EXISTS {schema}, and to grant you "
            "USE SCHEMA, CREATE TABLE, SELECT and MODIFY on it."
        ) from None


def _add_new_columns(spark: SparkSession, table: TableName, columns: dict[str, str]) -> None:
    """Those that a newer runtime writes."""
    present = spark.table(table.quoted).columns
    if not {"table_name", "batch"} <= set(present):
        raise StepError(f"{table} is not Medallion's, and the classes need that name. Rename the table.")
    if missing := [f"{name} {kind}" for name, kind in columns.items() if name not in present]:
        spark.sql(f"ALTER TABLE {table.quoted} ADD COLUMNS ({', '.join(missing)})")
