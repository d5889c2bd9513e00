"""The formats that Spark writes. No row passes through the driver's memory."""

import os

from pyspark.sql import DataFrame

from .text import as_csv_field


def write_csv(rows: DataFrame, folder: str, _: str) -> list[str]:
    """Spark's own CSV writer can't tell text from numbers when it quotes, and drops some control characters."""
    line = f"concat_ws(',', {', '.join(map(as_csv_field, rows.schema))})"
    if len(rows.columns) == 1:
        line = f"""coalesce(nullif({line}, ''), '""')"""  # Readers skip a blank line.
    rows.selectExpr(line).write.options(lineSep="\r\n", compression="none").text(f"{folder}/rows")
    # Without the byte order mark, Excel reads accents in the machine's own code page.
    with open(header := f"{folder}/header", "w", encoding="utf-8-sig", newline="") as file:
        file.write(",".join(rows.columns) + "\r\n")
    return [header, *_parts(f"{folder}/rows")]


def write_parquet(rows: DataFrame, folder: str, _: str) -> list[str]:
    # Spark's default for timestamps names no zone, and pandas misreads it past the year 2262.
    writer = rows.write.option("spark.sql.parquet.outputTimestampType", "TIMESTAMP_MICROS")
    writer.options(compression="snappy", maxRecordsPerFile=0).parquet(f"{folder}/rows")
    [part] = _parts(f"{folder}/rows")
    return [part]


def _parts(folder: str) -> list[str]:
    return [f"{folder}/{name}" for name in sorted(os.listdir(folder)) if name.startswith("part-")]
