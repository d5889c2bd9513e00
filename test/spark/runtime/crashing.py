"""Kills runs between their writes, and tells what they left."""

from contextlib import contextmanager

import pytest
from lake import name_of

TABLE = "  src.%s: { columns: { trial: int, id: string, n: int }, clusterBy: n, expect: { positive: n > %d }, %s }\n"
HEADER = "trial,id,n\n"
COUNTS = [f"rows_{name}" for name in ("read", "inserted", "updated", "deleted", "superseded", "quarantined")]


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


def commits_of(lake, table):
    before = lake.commits()
    lake.run(table)
    return len(lake.commits() - before)
