"""Random change feeds and snapshots against a model in plain Python, batch by batch and then replayed."""

import random
from collections import Counter, defaultdict
from itertools import pairwise

import pytest

pytestmark = pytest.mark.slow

PRODUCT = """
tables:
  src.changing_%s:
    columns: { id: string, op: string, day: date, n: int required }
    key: id
    history: true
    clusterBy: n
    %s
"""
KINDS = {
    "ordered": "deleteWhen: op = 'D'\n    latestBy: day",
    "unordered": "deleteWhen: op = 'D'",
    "files": "load: snapshot",
    "dated": "load: { snapshot: day }",
}
KEYS = [f"k{number}" for number in range(80)]


class Model:
    """Each key's timeline is a list of (rank, row), where None for a row is a deletion."""

    def __init__(self):
        self.timelines, self.seen = defaultdict(list), []

    def feed(self, records, ordered):
        for position, (key, op, day, n) in enumerate(records):
            timeline = self.timelines[key]
            self.seen.append(records[position])
            if op != "D" and n is None:
                continue
            rank = (day or 0) if ordered else 0
            if ordered and op == "D" and day is None:
                rank = max(other[2] or 0 for other in self.seen if other[0] == key)
                rank += 0.5 if rank and all(other[0] != key for other in records[position + 1 :]) else 0
            timeline.insert(sum(other <= rank for other, _ in timeline), (rank, None if op == "D" else (op, day, n)))

    def snapshot(self, records):
        listed = {key: (op, day, n) for key, op, day, n in records if n is not None}
        for key, row in listed.items():
            self.timelines[key].append((0, row))
        for key in self.timelines.keys() - {key for key, *_ in records} if listed else ():
            self.timelines[key].append((0, None))

    def silver(self):
        return {key: line[-1][1] for key, line in self.timelines.items() if line and line[-1][1]}

    def history(self, undated):
        """Each version, with whether it still holds."""
        versions = Counter()
        for key, timeline in self.timelines.items():
            rows = [None, *(row for _, row in timeline)]
            plain = [row and (row[0], None if undated else row[1], row[2]) for row in rows]
            changes = [row for row, (before, now) in zip(rows[1:], pairwise(plain), strict=True) if before != now]
            versions.update((key, *row, index == len(changes)) for index, row in enumerate(changes, 1) if row)
        return versions


def changes(chance):
    days, values = [None, 1, 2, 3, 4], [None, 1, 1, 1, 2, 2]
    return [(chance.choice(KEYS), chance.choice("UUD"), chance.choice(days), chance.choice(values)) for _ in range(110)]


def listing(chance, day):
    return [(chance.choice(KEYS), "U", day, chance.choice([None, 1, 1, 1, 1, 2])) for _ in range(90)]


def as_csv(records):
    lines = [f"{key},{op},{f'2024-01-0{day}' if day else ''},{n or ''}" for key, op, day, n in records]
    return "\n".join(["id,op,day,n", *lines])


def deliveries(kind, chance):
    """For each run, its deliveries. Some are sent twice."""
    if kind in ("ordered", "unordered"):
        first = changes(chance)
        return [[first, changes(chance)], [changes(chance), first]]
    if kind == "files":
        first = listing(chance, 1)
        return [[first], [listing(chance, 1)], [first]]
    return [[listing(chance, 1), listing(chance, 2)], [listing(chance, 3), listing(chance, 4)]]


def assert_agreement(lake, silver, model, kind):
    rows = lake.values(silver, "id", "op", "day(day)", "n")
    assert sorted(rows, key=repr) == sorted(((key, *row) for key, row in model.silver().items()), key=repr)
    history = lake.rows(f"{silver}_history", "id", "op", "day(day)", "n", "fl_current", "dt_valid_from", "dt_valid_to")
    assert Counter(tuple(row[:5]) for row in history) == model.history(undated=kind == "dated")
    periods = defaultdict(list)
    for row in history:
        assert row.fl_current == (row.dt_valid_to is None)
        periods[row.id].append((row.dt_valid_from, row.dt_valid_to or row.dt_valid_from.max))
    for key, spans in periods.items():
        edges = [edge for span in sorted(spans) for edge in span]
        assert edges == sorted(edges), f"the periods of {key} overlap"
    return periods


@pytest.mark.parametrize("kind", KINDS)
def test_silver_and_history_agree_with_the_model(lake, kind):
    chance, table, model = random.Random(f"medallion {kind}"), f"changing_{kind}", Model()
    silver = f"silver.tb_src_{table}"
    lake.deploy(PRODUCT % (kind, KINDS[kind]))
    for run, landed in enumerate(deliveries(kind, chance)):
        for number, records in enumerate(landed):
            cut = chance.randrange(len(records)) if kind == "dated" else 0
            for part, share in enumerate(filter(None, [records[:cut], records[cut:]])):
                lake.land(table, f"{run}-{number}-{part}.csv", as_csv(share))
            if kind in ("files", "dated"):
                model.snapshot(records)
            else:
                model.feed(records, ordered=kind == "ordered")
        lake.load(table)
    loaded = assert_agreement(lake, silver, model, kind)

    lake.replay(table)
    replayed = assert_agreement(lake, silver, model, kind)
    assert {key: sorted(spans) for key, spans in replayed.items()} == {
        key: sorted(spans) for key, spans in loaded.items()
    }
