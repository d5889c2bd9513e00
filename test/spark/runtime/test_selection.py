"""Which files and records are a table's: `path`, fields from the path, `where`, and change feeds without a header."""

import io
import json
from datetime import date
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet
import pytest
from lake import counts, name_of
from medallion_runtime.listing import is_delivery, list_deliveries
from medallion_runtime.readers import Intake

PRODUCT = r"""
tables:
  src.february:
    dates: dd/MM/yyyy
    where: |
      day <> 'Total' AND (day BETWEEN '2024-02-01' AND '2024-02-29') -- other months are elsewhere
      AND Loja != 'Subtotal' AND units != 0 AND 10 / units > 0
    columns: { day: date, shop: { type: string, from: loja }, units: int, price: int }
    key: [day, shop]
    clusterBy: day
  src.present:
    where: id IS NOT NULL
    nulls: Total
    columns: { id: int, name: string }
    clusterBy: name
  src.laid_out:
    path: [exports/*/**/sales_*.csv, exports/old, exports/README]
    columns: &laid_out
      id: int
      city: string required
      year: int
      day: { type: date, fromPath: 'sales_(\d+)', format: yyyyMMdd }
    clusterBy: day
  src.laid_out_json: { files: json, columns: *laid_out, clusterBy: day }
  src.laid_out_parquet: { files: parquet, columns: *laid_out, clusterBy: day }
  src.changes:
    header: [op, id, name]
    columns: { op: string, id: int, name: string }
    clusterBy: name
  src.headed_changes:
    columns: { op: string, id: int, name: string }
    clusterBy: name
"""


@pytest.fixture(scope="module", autouse=True)
def deployed(lake):
    lake.deploy(PRODUCT)


def intake_of(lake, table):
    _, step = lake.steps[f"bronze.tb_src_{table}"]
    return Intake(lake.spark, step, sorted(delivery.path for delivery in list_deliveries(step)))


def test_where_leaves_out_only_what_readable_values_rule_out(lake):
    kept = ["01/02/2024,A,1,5"]
    filtered = [
        "31/01/2024,A,1,5",
        "31/01/2024,A,many,much",
        "someday, Subtotal ,1,5",
        "02/02/2024,A,0,5",
        "Total,,3 units,15",
        "03/02/2024,A,,5",
    ]
    rejected = ["31/02/2024,A,1,5", "04/02/2024,A,many,5", "05/02/2024,A,1,much", "31/01/2024,A,1"]
    lake.land("february", "a.csv", "\n".join(["Sales", "day,loja,units,price", *rejected, *kept, *filtered]))
    table = "bronze.tb_src_february"

    result = lake.run(table)

    assert (counts(result), result["filtered"]) == ((11, 1, 4), 6)
    assert lake.values(table, "day", "shop") == [(date(2024, 2, 1), "A")]
    assert sorted(row.record for row in lake.control("quarantine", table)) == sorted(rejected)
    assert any("a.csv: `where` gave NULL" in warning for warning in result["warnings"])


def test_an_unreadable_value_is_not_taken_for_an_empty_one(lake):
    lake.land("present", "a.csv", "id,name\n1,kept\n,empty\nTotal,total\n1O,typo\n")
    reading = lake.read("present", "name", "_filtered")
    assert reading.rows["a.csv"] == [("kept", False), ("empty", True), ("total", True)]
    assert ([text for _, text in reading.rejects["a.csv"]], reading.doubts) == (["1O,typo"], {})


def as_parquet(record):
    file = io.BytesIO()
    pyarrow.parquet.write_table(pa.Table.from_pylist([record]), file)
    return file.getvalue()


FORMATS = {
    "laid_out": lambda record: ",".join(record) + "\n" + ",".join(map(str, record.values())),
    "laid_out_json": json.dumps,
    "laid_out_parquet": as_parquet,
}


@pytest.mark.parametrize("table", FORMATS)
def test_a_path_supplies_fields(lake, table):
    files = {
        "Year=2024/city=S%C3%A3o%3A a+b%2F/batch=7/sales_20240101.csv": {"id": 1},
        "year=__HIVE_DEFAULT_PARTITION__/city=100%/sales_20240102.csv": {"id": 2, "day": "unused"},
        "year=02024/sales_20240103.csv": {"id": 3, "year": 2024, "city": "Natal"},
        "year=2023/sales_20240104.csv": {"id": 4, "year": 2024, "city": "Natal"},
        "year=soon/city=Natal/sales_20241301.csv": {"id": 5},
        "year=2024/sales_20240106.csv": {"id": 6},
        "city=Natal/sales_final.csv": {"id": 7},
        "city=Natal/city=Recife/sales_20240108.csv": {"id": 8},
    }
    for name, record in files.items():
        lake.land("exports" if table == "laid_out" else table, name, FORMATS[table](record))

    reading, intake = lake.read(table), intake_of(lake, table)

    assert sorted(row for rows in reading.rows.values() for row in rows) == [
        (1, "São: a+b/", 2024, date(2024, 1, 1)),
        (2, "100%", None, date(2024, 1, 2)),
        (3, "Natal", 2024, date(2024, 1, 3)),
        (4, "Natal", 2024, date(2024, 1, 4)),
    ]
    assert list(reading.doubts) == ["sales_20240104.csv"]
    [(reasons, _)] = reading.rejects["sales_20241301.csv"]
    assert [reason.split(":")[0] for reason in reasons] == ["year", "day"]
    assert "lacks the required `city`" in reading.refused["sales_20240106.csv"]
    assert "does not fit the `fromPath` of `day`" in reading.refused["sales_final.csv"]
    assert "give `city` two values" in reading.refused["sales_20240108.csv"]
    assert intake.undeclared_fields() == ["batch", "day"]
    assert len(intake.warnings()) == len(reading.refused) == 3


def test_path_chooses_the_files_however_they_are_found(lake, tmp_path):
    _, step = lake.steps["bronze.tb_src_laid_out"]
    assert step["folder"] == step["source"] + "/exports"
    step = step | {"source": str(tmp_path), "folder": f"{tmp_path}/exports"}
    wanted = ["exports/1/2/sales_1.CSV", "exports/1/sales_.csv", "exports/README", "exports/old/a/b.txt"]
    others = ["laid_out/sales_1.csv", "exports/sales_1.csv", "exports/1/stock.csv", "exports/old/_temporary/a.csv"]
    paths = [f"{tmp_path}/{name}" for name in wanted + others]
    for path in map(Path, paths):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    assert sorted(delivery.path for delivery in list_deliveries(step)) == paths[:4]
    assert [path for path in paths if is_delivery(step, path)] == paths[:4]


def test_a_full_load_of_aws_dms_needs_no_operation(lake):
    lake.land("changes", "LOAD00000001.csv", "1,Ana\n2,Bia\n")
    lake.land("changes", "renamed.csv", "3,Caio\n")
    lake.land("changes", "LOAD00000002.csv", "I,4,Davi\n")
    lake.land("changes", "20240101-120000123.csv", "U,1,Ana Maria\nD,2,\n")
    lake.land("changes", "20230101-120000123.csv", "U,5\n")
    reading = lake.read("changes")
    assert reading.rows == {
        "LOAD00000001.csv": [(None, 1, "Ana"), (None, 2, "Bia")],
        "renamed.csv": [(None, 3, "Caio")],
        "LOAD00000002.csv": [("I", 4, "Davi")],
        "20240101-120000123.csv": [("U", 1, "Ana Maria"), ("D", 2, None)],
    }
    assert list(reading.rejects) == ["20230101-120000123.csv"]
    assert intake_of(lake, "changes").warnings() == []

    for name in ("LOAD00000001.csv", "20240101-120000123.csv"):
        lake.land("headed_changes", name, "id,name\n1,Ana\n")
    [warning] = intake_of(lake, "headed_changes").warnings()
    assert name_of(warning) == "20240101-120000123.csv: no field matches `op`, left null."
