"""Whenever a run dies, a plain re-run ends where a clean run would have."""

import json
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest
from lake import counts, name_of

pytestmark = pytest.mark.slow

KINDS = {"keyed": "key: [trial, id], latestBy: n", "keyless": "", "kept": "duplicates: keep"}
TABLE = "  src.%s: { columns: { trial: int, id: string, n: int }, clusterBy: n, expect: { positive: n > %d }, %s }\n"
MODEL = """
models:
  gold.tb_totals: { clusterBy: trial, sql: "SELECT trial, sum(n) AS n FROM silver.tb_src_keyed GROUP BY trial" }
"""
HEADER = "trial,id,n\n"
COUNTS = [f"rows_{name}" for name in ("read", "inserted", "updated", "deleted", "superseded", "quarantined")]
TRIALS = range(10)


class Killed(BaseException):
    """The runtime catches no such thing, so it tidies nothing up."""


@contextmanager
def killed_when(lake, is_due):
    client = lake.spark.client
    execute = client.execute_command

    def execute_then_die(*arguments, **options):
        result = execute(*arguments, **options)
        if is_due():
            raise Killed
        return result

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(client, "execute_command", execute_then_die)
        yield


@contextmanager
def killed_after(lake, commits):
    """Writes are told by the tables' own logs, so a write that the runtime gains later is covered too."""
    limit = len(lake.commits()) + commits
    with pytest.raises(Killed), killed_when(lake, lambda: len(lake.commits()) >= limit):
        yield


def deliver(lake, table, trial, name=None):
    """An update, a duplicate, an unreadable record and one that breaks the rule."""
    records = ["old,2", "new,1", "new,1", "garbled,x", "negative,-1"]
    lake.land(table, name or f"{trial}.csv", HEADER + "".join(f"{trial},{record}\n" for record in records))


def outcome(lake, tables, trial):
    """All that one trial left in the tables, in a form that another trial's can be compared with."""
    batches = {row.batch for row in lake.control("files", tables[0]) if name_of(row.nm_file_origin) == f"{trial}.csv"}
    rejects = [row for row in lake.control("quarantine", *tables) if row.batch in batches]
    runs = [run for run in lake.control("runs", *tables) if run.batch in batches]
    return {
        "rows": [[row[1:] for row in lake.values(table, "trial", "id", "n") if row[0] == trial] for table in tables],
        "quarantine": sorted((row.table_name, row.nr_record or 0, row.reasons) for row in rejects),
        "runs": [(run.table_name, run.status, run.failures, *(run[name] for name in COUNTS)) for run in runs],
    }


def die_ever_later(lake, table):
    """Kill the run after its first write, then its re-run after the next, and so on to the end. Count the kills."""
    before, kills = lake.commits(), 0
    while True:
        # A re-run repeats the writes before, so only a table that no run had reached counts.
        try:
            with killed_when(lake, lambda seen=kills: len({log.parent for log in lake.commits() - before}) > seen):
                lake.run(table)
            return kills
        except Killed:
            kills += 1


def commits_of(lake, table):
    before = lake.commits()
    lake.run(table)
    return len(lake.commits() - before)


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


# The first delivery, then the one that is killed. It updates, deletes, and breaks a rule.
CHANGING = {
    "feed": ("deleteWhen: n = 0", ["old,2", "gone,0", "new,1", "negative,-1"]),
    "snapshot": ("load: snapshot", ["old,2", "new,1", "negative,-1"]),
    # Its commit leaves no row by which to know it.
    "purge": ("deleteWhen: n = 0", ["gone,0"]),
}


@pytest.mark.parametrize("kind", CHANGING)
def test_a_kill_while_rows_are_deleted(lake, kind):
    options, records = CHANGING[kind]
    history = "" if kind == "purge" else ", history: true"
    lake.deploy("tables:\n" + TABLE % (kind, 0, f"key: [trial, id], {options}{history}"))
    bronze, silver = f"bronze.tb_src_{kind}", f"silver.tb_src_{kind}"
    tables = [bronze, silver]
    start = {trial: [f"{trial},old,1", f"{trial},gone,1"] for trial in (0, 1)}
    lake.land(kind, "start.csv", HEADER + "\n".join(start[0] + start[1]))
    lake.load(kind)

    def land(trial):
        others = start[1] if (kind, trial) == ("snapshot", 0) else []
        lake.land(kind, f"{trial}.csv", HEADER + "\n".join([*(f"{trial},{record}" for record in records), *others]))
        lake.run(bronze)

    def found(trial):
        versions = lake.values(f"{silver}_history", "trial", "id", "n", "fl_current") if history else []
        return outcome(lake, tables, trial), [row[1:] for row in versions if row[0] == trial]

    land(0)
    writes = commits_of(lake, silver)
    assert writes == (4 if history else 2)
    clean = found(0)
    assert "gone" not in dict(clean[0]["rows"][1])
    land(1)
    kills = die_ever_later(lake, silver)
    assert kills >= writes - 1
    ours, versions = found(1)
    assert (ours["rows"][1], ours["quarantine"], versions) == (clean[0]["rows"][1], clean[0]["quarantine"], clean[1])
    assert lake.control("runs", silver)[-1]["rows_removed" if kind == "snapshot" else "rows_deleted"] == (
        3 if kind == "snapshot" else 1
    )
    if kind != "snapshot":
        assert ours["runs"] == clean[0]["runs"]


def test_a_plain_run_finishes_a_replay_that_was_killed(lake):
    bronze, silver = tables = ["bronze.tb_src_replayed", "silver.tb_src_replayed"]
    lake.deploy("tables:\n" + TABLE % ("replayed", 0, "key: [trial, id], history: true"))
    deliver(lake, "replayed", 0)
    lake.load("replayed")
    lake.deploy("tables:\n" + TABLE % ("replayed", -5, "key: [trial, id], history: true, nulls: x"))
    with killed_after(lake, 1):
        lake.run(bronze, "{}")
    deliver(lake, "replayed", 1)
    assert die_ever_later(lake, bronze) >= 2
    assert die_ever_later(lake, silver) >= 3

    expected = [(trial, *row) for trial in (0, 1) for row in [("negative", -1), ("new", 1), ("old", 2)]]
    assert lake.values(silver, "trial", "id", "n") == lake.values(f"{silver}_history", "trial", "id", "n") == expected
    assert Counter(lake.values(bronze, "trial")) == {(0,): 5, (1,): 5}
    assert [(row.table_name, row.reasons) for row in lake.control("quarantine", *tables)] == [
        (silver, ["positive"])
    ] * 2
    assert [run.replay for run in lake.control("runs", bronze)] == [False, True, False]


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
