"""Incremental models against their own queries, run on all the rows."""

import random

import pytest
from crashing import killed_after

TABLE = """
tables:
  src.%s:
    columns: { symbol: string, at: timestamp required, price: int }
    key: [symbol, at]
    clusterBy: at
"""
CUT = """
models:
  silver.tb_%(table)s_minutes:
    key: [symbol, minute]
    clusterBy: minute
    since: silver.tb_src_%(table)s.at
    sql: |
      SELECT symbol, date_trunc('MINUTE', at) AS minute, sum(price) AS total, count(*) AS ticks
      FROM silver.tb_src_%(table)s WHERE price > 0 AND at >= date_trunc('MINUTE', :since) GROUP BY ALL
"""
# Its period is no truncation, and does not even grow with the time.
UNCUT = """
  gold.tb_slots:
    key: [slot, name]
    clusterBy: slot
    since: silver.tb_src_ticks.at
    sql: |
      WITH recent AS (SELECT * FROM silver.tb_src_ticks WHERE at >= :since)
      SELECT minute(r.at) % 7 AS slot, coalesce(n.name, 'other') AS name, max(price) AS total, count(*) AS ticks
      FROM recent r LEFT JOIN silver.tb_src_names n USING (symbol) WHERE price > 0 GROUP BY ALL
"""
NAMES = "  src.names: { columns: { symbol: string, name: string }, clusterBy: name }\n"
CONTROL = "now(), now(), '', '', ''"


def run_and_compare(lake, model):
    """Run it, hold it against a full rebuild, and return what it says it did."""
    result = lake.run(model)
    step = lake.steps[model][1]
    rebuilt = lake.sql(step["sql"].replace(":since", "TIMESTAMP'1970-01-01'"))
    assert lake.values(model, *step["columns"]) == sorted(map(tuple, rebuilt), key=repr)
    run = lake.control("runs", model)[-1]
    assert result["read"] == result["written"] == run.rows_read == run.rows_inserted
    return run.notes[0], run.rows_inserted


def insert(lake, table, rows, control=CONTROL):
    lake.sql(f"INSERT INTO {lake.catalog}.silver.tb_src_{table} SELECT *, {control} FROM VALUES {rows}")


def tick(minute, second=0):
    return f"('a', TIMESTAMP'2024-01-01 10:{minute:02}:{second:02}Z', 1)"


def test_a_late_row_rebuilds_from_its_minute_on(lake):
    lake.deploy(TABLE % "late" + CUT % {"table": "late"})
    lake.create("silver.tb_src_late")
    insert(lake, "late", ", ".join(tick(minute) for minute in range(4)))
    lake.run("silver.tb_late_minutes")
    insert(lake, "late", tick(2, 30))
    assert run_and_compare(lake, "silver.tb_late_minutes") == ("Rebuilt where minute >= 2024-01-01 07:02:00.", 2)
    assert lake.run("silver.tb_late_minutes")["read"] == 0


@pytest.mark.slow
def test_random_changes_give_what_a_full_rebuild_gives(lake):
    chance = random.Random(6)
    lake.deploy(TABLE % "ticks" + NAMES + CUT % {"table": "ticks"} + UNCUT)
    lake.create("silver.tb_src_names")
    silver, minutes, slots = f"{lake.catalog}.silver.tb_src_ticks", "silver.tb_ticks_minutes", "gold.tb_slots"
    held, files = {}, iter(range(100))

    def deliver(rows):
        held.update(rows)
        lines = [f"{symbol},2024-01-01 10:{at // 60:02}:{at % 60:02},{price}\n" for (symbol, at), price in rows.items()]
        lake.land("ticks", f"{next(files)}.csv", "symbol,at,price\n" + "".join(lines))
        lake.load("ticks")

    def arrivals(count, first):
        return {(chance.choice("abc"), chance.randrange(first, 420)): chance.randint(1, 9) for _ in range(count)}

    def emptying_a_minute(first):
        """Updates that take all of one group out of the query's filter."""
        symbol, at = chance.choice([key for key, price in held.items() if key[1] >= first and price > 0])
        return {key: -1 for key in held if key[0] == symbol and key[1] // 60 == at // 60}

    deliver(arrivals(40, 0))
    for model in (minutes, slots):
        lake.run(model)
    for _ in range(2):
        first = chance.randrange(70, 300)
        deliver({**arrivals(3, first), **emptying_a_minute(first)})
        assert "Rebuilt where" in run_and_compare(lake, minutes)[0]
    assert "Rebuilt where" in run_and_compare(lake, slots)[0]

    insert(lake, "names", "('a', 'Alpha')")
    assert "other inputs" in run_and_compare(lake, slots)[0]

    lake.sql(f"MERGE INTO {silver} USING (SELECT 0 AS m) ON minute(at) = m WHEN MATCHED THEN DELETE")
    assert "deleted or rewritten" in run_and_compare(lake, minutes)[0]

    lake.replay("ticks")
    assert "deleted or rewritten" in run_and_compare(lake, minutes)[0]

    insert(lake, "ticks", tick(30), control=CONTROL.replace("now()", "TIMESTAMP'2000-01-01'"))
    assert "without a new `dt_processing`" in run_and_compare(lake, minutes)[0]

    insert(lake, "ticks", tick(31))
    with killed_after(lake, 1):
        lake.run(minutes)
    assert "no finished build" in run_and_compare(lake, minutes)[0]
