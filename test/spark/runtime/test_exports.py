"""A gold table as CSV, Parquet and xlsx, read back by other libraries than wrote them."""

import csv
import json
import os
import re
from datetime import date, datetime, timezone
from decimal import Decimal
from pathlib import Path

import openpyxl
import pyarrow.parquet
import pytest
from medallion_runtime.errors import StepError
from medallion_runtime.exports.xlsx import write_xlsx

FOLDER = Path("/Volumes/shop_local/gold/exports")
FORMULAS = ["=1+1", "+55 11", "-x", "@SUM(A1)", "\t=1", "\r=1", "  =1", '=A1,"b";c']
PLAIN = ["São Paulo 🙂", 'a,"b"\r\nc', "bell\x07 nul\x00", "_x0041_", "007", "#N/A", " padded ", "a-b=c", ""]
TEXTS = [*FORMULAS, *PLAIN]
LITERALS = ", ".join(f"decode(unhex('{text.encode().hex()}'), 'UTF-8')" for text in TEXTS)
MODEL = f"""
models:
  gold.tb_shared:
    clusterBy: n
    key: n
    export: %s
    sql: |
      SELECT n, text, -5 AS negative, 9007199254740993 AS long, CAST(-1234.5 AS decimal(10,2)) AS price,
             CAST(0.00000001 AS decimal(20,8)) AS tiny, 12345678901234567.89 AS wide, CAST(0.1 AS float) AS ratio,
             double('-Infinity') AS endless, DATE'2024-02-29' AS day, DATE'1850-01-01' AS old,
             TIMESTAMP'2024-03-01 01:30:00.25Z' AS moment, n = 0 AS flag, CAST(NULL AS string) AS nothing,
             named_struct('tags', array('é', NULL), 'at', TIMESTAMP'2024-03-01 01:30:00Z') AS nested, X'00FF' AS bytes
      FROM posexplode(array({LITERALS})) AS t(n, text) ORDER BY n DESC
"""
NESTED = {"tags": ["é", None], "at": "2024-02-29T22:30:00.000000-03:00"}


def stamps():
    return {path.name: path.stat().st_mtime_ns for path in FOLDER.iterdir() if "tb_shared" in path.name}


@pytest.fixture(scope="module")
def shared(lake):
    lake.deploy(MODEL % "[csv, parquet, xlsx]")
    lake.run("gold.tb_shared")


def test_csv_keeps_formulas_as_text_and_numbers_as_numbers(shared):
    assert (FOLDER / "tb_shared.csv").read_bytes().startswith(b"\xef\xbb\xbfn,text,")
    with open(FOLDER / "tb_shared.csv", encoding="utf-8-sig", newline="") as file:
        # Before Python 3.11, the reader refuses a NUL.
        rows = list(csv.DictReader(line.replace("\0", "<0>") for line in file))
    assert [row.pop("text").replace("<0>", "\0") for row in rows] == [*(f"'{text}" for text in FORMULAS), *PLAIN]
    assert json.loads(rows[0].pop("nested")) == NESTED
    assert rows[0] == {
        **{"n": "0", "negative": "-5", "long": "9007199254740993", "price": "-1234.50", "tiny": "0.00000001"},
        **{"wide": "12345678901234567.89", "ratio": "0.1", "endless": "'-Infinity", "day": "2024-02-29"},
        **{"old": "1850-01-01", "moment": "2024-02-29 22:30:00.25", "flag": "true", "nothing": "", "bytes": "00FF"},
    }


def test_xlsx_has_no_formula_and_changes_no_value(shared):
    with open(FOLDER / "tb_shared.xlsx", "rb") as file:
        header, *rows = openpyxl.load_workbook(file)["tb_shared"].rows
    assert {cell.data_type for row in rows for cell in row} <= {"s", "n", "d", "b", "inlineStr"}
    unescaped = [re.sub("_x([0-9A-F]{4})_", lambda code: chr(int(code[1], 16)), row[1].value or "") for row in rows]
    assert unescaped == TEXTS
    first = {name.value: cell.value for name, cell in zip(header, rows[0], strict=True)}
    assert json.loads(first.pop("nested")) == NESTED
    assert first == {
        **{"n": 0, "text": "=1+1", "negative": -5, "long": "9007199254740993", "price": -1234.5, "tiny": 1e-8},
        **{"wide": "12345678901234567.89", "ratio": 0.1, "endless": "-Infinity", "day": datetime(2024, 2, 29)},
        **{"old": "1850-01-01", "moment": datetime(2024, 2, 29, 22, 30, 0, 250000), "flag": True},
        **{"nothing": None, "bytes": "00FF"},
    }


def test_parquet_holds_the_values_themselves(shared):
    with open(FOLDER / "tb_shared.parquet", "rb") as file:
        rows = pyarrow.parquet.read_table(file).to_pylist()
    assert [row["text"] for row in rows] == TEXTS
    first = rows[0]
    assert (first["long"], first["wide"], first["old"]) == (
        2**53 + 1,
        Decimal("12345678901234567.89"),
        date(1850, 1, 1),
    )
    assert first["moment"] == datetime(2024, 3, 1, 1, 30, 0, 250000, timezone.utc)
    assert first["nested"]["tags"] == ["é", None]
    assert "dt_processing" not in first


def test_without_a_build_a_missing_file_comes_back_and_an_unwanted_one_goes(lake, shared):
    before, commits = stamps(), lake.commits()
    os.remove(FOLDER / "tb_shared.csv")
    (FOLDER / "by_hand.csv").write_text("a\n")
    lake.deploy(MODEL % "[csv, xlsx]")
    lake.run("gold.tb_shared")
    assert lake.commits() == commits
    assert sorted(stamps()) == ["tb_shared.csv", "tb_shared.xlsx"]
    assert stamps()["tb_shared.xlsx"] == before["tb_shared.xlsx"]
    assert (FOLDER / "by_hand.csv").exists()


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("SELECT id FROM range(1048576)", "1,048,576 rows, and an xlsx export takes 1,048,575"),
        ("SELECT id, 1 a, 2 b, 3 c, 4 d, 5 e FROM range(900000)", "5,400,000 cells"),
        ("SELECT repeat('x', 32768) AS note", "32,768 characters in a value of `note`"),
        ("SELECT repeat('🙂', 20000) AS note", "40,000 characters in a value of `note`"),
    ],
)
def test_xlsx_refuses_what_is_past_a_limit(spark, tmp_path, query, message):
    with pytest.raises(StepError, match=message):
        write_xlsx(spark.sql(query), str(tmp_path), "tb_x")


class Killed(BaseException):
    pass


@pytest.mark.slow
def test_a_kill_leaves_the_old_file_whole_and_the_next_run_replaces_it(lake, monkeypatch):
    model = "models:\n  gold.%s: { clusterBy: n, export: [csv], sql: 'SELECT id AS n FROM range(%d)' }\n"
    lake.deploy(model % ("tb_killed", 0))
    lake.run("gold.tb_killed")
    file = FOLDER / "tb_killed.csv"

    def die(*_):
        raise Killed

    lake.deploy(model % ("tb_killed", 2))
    with monkeypatch.context() as patch, pytest.raises(Killed):
        patch.setattr(os, "replace", die)
        lake.run("gold.tb_killed")
    assert file.read_text("utf-8-sig") == "n\n"
    assert lake.run("gold.tb_killed")["written"] == 0
    assert file.read_text("utf-8-sig") == "n\n0\n1\n"

    lake.sql(f"DROP TABLE {lake.catalog}.gold.tb_killed")
    lake.deploy(model % ("tb_heir", 1))
    lake.run("gold.tb_heir")
    assert [name for name in os.listdir(FOLDER) if "killed" in name or "heir" in name] == ["tb_heir.csv"]
