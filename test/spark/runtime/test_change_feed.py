"""A table that AWS DMS fills: a full load, then files of changes, with deletions and a history."""

import pytest
from lake import name_of

PRODUCT = """
tables:
  src.residents:
    columns:
      op: string
      dt_change: timestamp
      id: { type: string, clean: upper(id) }
      nm_city: string required
      nm_label: { type: string, as: "concat(id, assert_true(nm_city IS NOT NULL) IS NULL)" }
    key: id
    latestBy: dt_change
    deleteWhen: op = 'D'
    history: true
    clusterBy: nm_city
    expect: { named: length(nm_city) > 1 }
models:
  gold.tb_stays:
    clusterBy: id
    sql: SELECT id, count(*) AS qt_versions FROM silver.tb_src_residents_history GROUP BY id
"""
BRONZE, SILVER, HISTORY = "bronze.tb_src_residents", "silver.tb_src_residents", "silver.tb_src_residents_history"
CHANGES = "Op,dt_change,id,nm_city\n"


def at(day):
    return f"2024-01-{day:02} 10:00:00.000000"


@pytest.fixture(scope="module")
def reports(lake):
    lake.deploy(PRODUCT)
    full = "".join(f"{at(2)},{key},Rio\n" for key in "abcdef")
    lake.land("residents", "LOAD00000001.csv", "dt_change,id,nm_city\n" + full)
    first = [f"U,{at(5)},a,Natal", f"D,{at(5)},b,", f"U,{at(2)},c,Belém", f"D,{at(5)},nobody,", f"U,{at(5)},f,?"]
    lake.land("residents", "20240105-100000000.csv", CHANGES + "\n".join(first))
    one = lake.load("residents")[1]

    late = [f"U,{at(3)},a,Recife", f"U,{at(4)},b,Recife", f"I,{at(4)},nobody,Recife"]
    lake.land("residents", "20240104-100000000.csv", CHANGES + "\n".join(late))
    lake.land("residents", "20240106-100000000.csv", CHANGES + f"D,{at(6)},d,\nI,{at(7)},d,Palmas\n")
    lake.land("residents", "keys only.csv", "Op,id\n D ,e\n")
    lake.land("residents", "resent.csv", f"dt_change,id,nm_city\n{at(2)},e,Rio\n")
    return one, lake.load("residents")[1]


def periods(lake, key):
    days = (f"day({name})" for name in ("dt_valid_from", "dt_valid_to"))
    rows = lake.rows(HISTORY, "id", "nm_city", *days, "fl_current", "dt_change", "NOT fl_current AS past")
    return [tuple(row[1:5]) for row in sorted(rows, key=lambda row: (row.dt_change, not row.past)) if row.id == key]


def test_silver_holds_what_the_source_does(lake, reports):
    assert lake.values(SILVER, "id", "nm_city") == [("A", "Natal"), ("C", "Belém"), ("D", "Palmas"), ("F", "Rio")]


def test_a_deletion_needs_only_its_key(lake, reports):
    [reject] = lake.control("quarantine", BRONZE, SILVER)
    assert (name_of(reject.nm_file_origin), reject.reasons) == ("20240105-100000000.csv", ["named"])


def test_every_record_is_counted(lake, reports):
    names = [f"rows_{name}" for name in ("read", "inserted", "updated", "deleted", "superseded", "quarantined")]
    assert [[run[name] for name in names] for run in lake.control("runs", SILVER)] == [
        [11, 5, 0, 0, 5, 1],
        [7, 0, 1, 1, 5, 0],
    ]
    assert [report["deleted"] for report in reports] == [0, 1]


def test_a_late_record_takes_its_place_in_history(lake, reports):
    assert periods(lake, "A") == [("Rio", 2, 3, False), ("Recife", 3, 5, False), ("Natal", 5, None, True)]
    assert periods(lake, "B") == [("Rio", 2, 4, False), ("Recife", 4, 5, False)]
    assert periods(lake, "NOBODY") == [("Recife", 4, 5, False)]


def test_a_change_follows_the_full_load_whatever_their_names(lake, reports):
    assert periods(lake, "C") == [("Rio", 2, 2, False), ("Belém", 2, None, True)]


def test_a_deleted_key_may_come_back(lake, reports):
    assert periods(lake, "D") == [("Rio", 2, 6, False), ("Palmas", 7, None, True)]


def test_a_deletion_without_a_time_ends_the_row_when_it_arrives(lake, reports):
    [ended] = [row.ended for row in lake.rows(HISTORY, "id", "unix_micros(dt_valid_to) AS ended") if row.id == "E"]
    assert ended == lake.control("runs", SILVER)[1].batch


def test_a_model_reads_the_history(lake, reports):
    lake.run("gold.tb_stays")
    assert dict(lake.values("gold.tb_stays", "id", "qt_versions"))["A"] == 3
