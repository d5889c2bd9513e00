"""A gold table as files for people, each made again whenever it is missing or older than the table."""

import os
import shutil
import uuid
from collections.abc import Callable

from pyspark.sql import DataFrame, SparkSession

from ..commits import last_change
from ..errors import StepError
from ..plan import ModelStep, digest
from ..plan.model import Export
from ..quote import quote_name
from .shelf import Shelf
from .spark_files import write_csv, write_parquet
from .xlsx import write_xlsx

# Each takes the rows, a folder to work in and the table's name, and returns the files that make up the export.
_WRITERS: dict[str, Callable[[DataFrame, str, str], list[str]]] = {
    "csv": write_csv,
    "parquet": write_parquet,
    "xlsx": write_xlsx,
}


def export_table(spark: SparkSession, step: ModelStep, export: Export) -> None:
    shelf = Shelf(export["folder"], export["workFolder"])
    try:
        _remove_unwanted(spark, export, shelf)
        if export["formats"]:
            _write_stale(spark, step, export, shelf)
    except OSError as error:
        raise StepError(
            f"the table is built, but its export failed at {error.filename or export['folder']}: {error.strerror}. "
            "Run `medallion up` if the volume is missing, and run again."
        ) from None


def _write_stale(spark: SparkSession, step: ModelStep, export: Export, shelf: Shelf) -> None:
    name = export["name"]
    # Taken before the rows are read, so that a file never passes for newer than it is.
    change = last_change(spark, step["target"])
    version = digest(
        [change.identity if change else uuid.uuid4().hex, step["columns"], step["settings"], export["orderBy"]]
    )
    stale = [kind for kind in export["formats"] if not shelf.holds(f"{name}.{kind}", version)]
    # A notebook may have changed the zone. Without ANSI, a small decimal would print as `1E-8`.
    for key, value in {**step["settings"], "spark.sql.ansi.enabled": "true"}.items() if stale else ():
        spark.conf.set(key, value)
    work = f"{export['workFolder']}/work/{name}"
    for kind in stale:
        rows = spark.table(step["target"]).select(*map(quote_name, step["columns"])).repartition(1)
        rows = rows.sortWithinPartitions(*map(quote_name, export["orderBy"])) if export["orderBy"] else rows
        shutil.rmtree(work, ignore_errors=True)
        # The server may still be writing in the folder of a run that was killed.
        os.makedirs(folder := f"{work}/{uuid.uuid4().hex}")
        try:
            shelf.put(f"{name}.{kind}", _WRITERS[kind](rows, folder, name), version)
        except StepError:
            shelf.remove(f"{name}.{kind}")  # Left there, it would pass for today's.
            raise
        finally:
            shutil.rmtree(work, ignore_errors=True)


def _remove_unwanted(spark: SparkSession, export: Export, shelf: Shelf) -> None:
    """The files of a format that is no longer asked for, and of tables that were dropped or renamed."""
    files = {file: file.rpartition(".") for file in shelf.files()}
    tables = {export["name"]}
    if any(table not in tables for table, _, _ in files.values()):
        tables |= {row.tableName for row in spark.sql(f"SHOW TABLES IN {export['schema']}").collect()}
    for file, (table, _, kind) in files.items():
        if table not in tables or (table == export["name"] and kind not in export["formats"]):
            shelf.remove(file)
