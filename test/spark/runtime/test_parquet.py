"""Parquet, as pandas, Spark and databases write it."""

import io
from datetime import date, datetime, timezone
from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet
from lake import counts, name_of

PRODUCT = """
tables:
  src.readings:
    files: parquet
    columns:
      id: int
      amount: decimal(12,3)
      at: timestamp
      day: date
      city: { type: string, from: address.city }
      seen: array<timestamp>
    clusterBy: day
"""
TABLE = "bronze.tb_src_readings"
INSTANT = datetime(2024, 1, 16, 2, 30, 0, 1)
ROW = (1, Decimal("12345678.5"), INSTANT, date(2024, 1, 15), "Belém", [INSTANT])
COLUMNS = {
    "id": pa.array([1], pa.int32()),
    "amount": [ROW[1]],
    "at": [INSTANT.replace(tzinfo=timezone.utc)],
    "day": [ROW[3]],
    "address": [{"city": "Belém"}],
    "seen": [[INSTANT.replace(tzinfo=timezone.utc)]],
}


def parquet(columns, **options):
    file = io.BytesIO()
    pyarrow.parquet.write_table(pa.table(columns), file, **options)
    return file.getvalue()


def test_values_pass_the_same_guards_whatever_type_the_file_gave_them(lake):
    lake.deploy(PRODUCT)
    as_pandas = {
        "id": [1.0],
        "amount": [12345678.5],
        "at": pa.array([datetime(2024, 1, 15, 23, 30, 0, 1)], pa.timestamp("ns")),
        "day": pa.array([datetime(2024, 1, 15)], pa.timestamp("ns")),
    }
    same = {
        "typed.parquet": parquet(COLUMNS),
        "pandas.parquet": parquet(COLUMNS | as_pandas),
        "spark.parquet": parquet(COLUMNS, use_deprecated_int96_timestamps=True, store_schema=False),
    }
    broken = {"rounded.parquet": parquet({"ID": [2, 3], "amount": [0.5, 0.0005]}), "cut.parquet": parquet(COLUMNS)[:-9]}
    for name, content in (same | broken).items():
        lake.land("readings", name, content)

    assert counts(lake.run(TABLE)) == (5, 4, 1)
    assert {name_of(row.nm_file_origin): row[:6] for row in lake.rows(TABLE)} == {
        **dict.fromkeys(same, ROW),
        "rounded.parquet": (2, Decimal("0.5"), None, None, None, None),
    }
    assert {(row.nr_record, row.reasons[0].split(";")[0]) for row in lake.control("quarantine", TABLE)} == {
        (2, "amount: would be rounded as decimal(12,3)"),
        (None, "The file is not Parquet, or is damaged or cut short"),
    }
