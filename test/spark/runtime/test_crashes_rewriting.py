"""A kill while rows are deleted, given periods or replayed."""

from collections import Counter

import pytest
from crashing import HEADER, TABLE, commits_of, deliver, die_ever_later, killed_after, outcome

pytestmark = pytest.mark.slow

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
