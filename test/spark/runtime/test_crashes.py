"""Whenever a run dies, a plain re-run ends where a clean run would have."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from crashing import HEADER, TABLE, commits_of, deliver, killed_after, outcome
from lake import counts

pytestmark = pytest.mark.slow

KINDS = {"keyed": "key: [trial, id], latestBy: n", "keyless": "", "kept": "duplicates: keep"}
MODEL = """
models:
  gold.tb_totals: { clusterBy: trial, sql: "SELECT trial, sum(n) AS n FROM silver.tb_src_keyed GROUP BY trial" }
"""
TRIALS = range(10)


@pytest.mark.parametrize("kind", KINDS)
def test_a_kill_between_any_two_writes(lake, kind):
    lake.deploy("tables:\n" + "".join(TABLE % (name, 0, options) for name, options in KINDS.items()) + MODEL)
    tables = [f"bronze.tb_src_{kind}", f"silver.tb_src_{kind}"]
    lake.land(kind, "start.csv", HEADER + "".join(f"{trial},old,1\n" for trial in TRIALS))
    lake.load(kind)
    deliver(lake, kind, 0)
    writes = {table: commits_of(lake, table) for table in tables}
    clean = outcome(lake, tables, 0)
    assert list(writes.values()) == [4, 3]
    assert len(clean["quarantine"]) == len(clean["runs"]) == 2

    # Bronze is written in one way for all kinds.
    if kind != "keyed":
        writes[tables[0]] = 0
    for trial in range(1, max(writes.values())):
        deliver(lake, kind, trial)
        for table in tables:
            if trial < writes[table]:
                with killed_after(lake, trial):
                    lake.run(table)
            lake.run(table)
        assert outcome(lake, tables, trial) == clean, f"killed after write {trial}"


def test_a_model_killed_before_its_log_is_built_again(lake):
    lake.deploy("tables:\n" + TABLE % ("summed", 0, "") + MODEL.replace("keyed", "summed"))
    deliver(lake, "summed", 0)
    lake.load("summed")
    lake.create("gold.tb_totals")
    with killed_after(lake, 1):
        lake.run("gold.tb_totals")
    assert commits_of(lake, "gold.tb_totals") == 2
    assert lake.values("gold.tb_totals", "trial", "n") == [(0, 3)]
    assert [run.rows_inserted for run in lake.control("runs", "gold.tb_totals")] == [1]


def test_files_and_rules_that_change_while_a_run_is_dead(lake):
    bronze, silver = "bronze.tb_src_edited", "silver.tb_src_edited"
    lake.deploy("tables:\n" + TABLE % ("edited", 0, "duplicates: keep"))
    lake.load("edited")
    deliver(lake, "edited", 0)
    deliver(lake, "edited", 1)
    with killed_after(lake, 1):
        lake.run(bronze)
    lake.land("edited", "1.csv", HEADER + "1,overwritten,5\n")
    lake.land("edited", "2.csv", HEADER + "2,late,5\n")
    result = lake.run(bronze)
    assert counts(result) == (7, 6, 1)
    assert any("1.csv was overwritten or removed before its load ended" in text for text in result["warnings"])

    with killed_after(lake, 1):
        lake.run(silver)
    lake.deploy("tables:\n" + TABLE % ("edited", 1, "duplicates: keep"))
    assert counts(lake.run(silver)) == (6, 3, 3)
    expected = [("late", 5), ("old", 2), ("overwritten", 5)]
    assert lake.values(silver, "id", "n") == expected

    lake.recreate(silver)
    lake.run(silver)
    assert lake.values(silver, "id", "n") == expected
    assert sorted(json.loads(row.record)["id"] for row in lake.control("quarantine", silver)) == [
        "negative",
        "new",
        "new",
    ]


def test_rival_runs_load_each_file_once(lake):
    lake.deploy("tables:\n" + TABLE % ("raced", 0, "") + TABLE % ("beside", 0, ""))
    tables = ["bronze.tb_src_raced", "bronze.tb_src_beside"]
    for table in tables:
        lake.run(table)
        deliver(lake, table.rpartition("_")[2], 0)
    with ThreadPoolExecutor() as pool:
        list(pool.map(lake.run, [tables[0], *tables]))
    for table in tables:
        assert [len(lake.rows(table)), *(len(lake.control(name, table)) for name in ("quarantine", "runs"))] == [
            4,
            1,
            1,
        ]
