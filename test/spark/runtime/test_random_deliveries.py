"""Random deliveries (late, repeated, overwritten, split across files and runs) against a model in plain Python."""

import random
from collections import Counter

import pytest

pytestmark = pytest.mark.slow

PRODUCT = """
tables:
  src.random_%s:
    columns: { id: string required, version: int, n: { type: int, default: "3" } }
    clusterBy: version
    expect: { positive: n > 0 }
    %s
"""
KINDS = {"latest": "key: id\n    latestBy: version", "last": "key: id", "distinct": "", "all": "duplicates: keep"}
RUNS = 3


def random_records(chance):
    """Few enough values that keys, versions and whole rows collide often."""
    return [
        (
            chance.choice(["", f" k{chance.randrange(60)} ", *[f"k{chance.randrange(60)}"] * 8]),
            chance.choice(["", "1", "2", "3"]),
            chance.choice(["1", "2", "3", "", "-1", "x"]),
        )
        for _ in range(chance.randrange(60))
    ]


def as_csv(chance, records):
    order, separator = chance.sample(range(3), 3), chance.choice(",;\t")
    lines = [separator.join(record[index] for index in order) for record in [("id", "version", "n"), *records]]
    return chance.choice(["\n", "\r\n"]).join(lines)


def expected_silver(kind, records):
    """`records` are in the order of run, file name and line. Returns the rows, and how many are rejected."""
    good = [
        (key.strip(), int(version) if version else None, int(n or 3))
        for key, version, n in records
        if key and n not in ("x", "-1")
    ]
    latest = {}
    for row in good:
        if kind == "last" or row[0] not in latest or (row[1] or 0) >= (latest[row[0]][1] or 0):
            latest[row[0]] = row
    return Counter({"all": good, "distinct": set(good)}.get(kind, latest.values())), len(records) - len(good)


@pytest.mark.parametrize("kind", KINDS)
def test_silver_agrees_with_the_model(lake, kind):
    chance, table = random.Random(f"medallion {kind}"), f"random_{kind}"
    bronze, silver = f"bronze.tb_src_{table}", f"silver.tb_src_{table}"
    lake.deploy(PRODUCT % (kind, KINDS[kind]))
    files, history = {}, []
    for run in range(RUNS):
        names = [f"{chance.randrange(10**6)}.csv" for _ in range(chance.randint(2, 3))]
        landed = {name: random_records(chance) for name in names}
        if files:
            landed[f"resent {run}.csv"] = chance.choice(list(files.values()))
            if kind != "all":
                landed[chance.choice(list(files))] = random_records(chance)
        for name, records in sorted(landed.items()):
            lake.land(table, name, as_csv(chance, records))
            history += filter(any, records)  # A row of bare separators is no record.
        files |= landed

        lake.run(bronze)
        # The second run leaves its batch for the third, so silver also meets two at once.
        if run != 1:
            lake.run(silver)
            rows, rejected = expected_silver(kind, history)
            assert Counter(lake.values(silver, "id", "version", "n")) == rows
            assert len(lake.control("quarantine", bronze, silver)) == rejected
    assert sum(run.rows_read for run in lake.control("runs", bronze)) == len(history)
