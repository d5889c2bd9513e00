"""Each delivery is the whole table. What can't be read removes nothing."""

import pytest
from lake import name_of

pytestmark = pytest.mark.slow

TABLE = """
tables:
  src.%s:
    columns: { id: string, n: int, dt_ref: date }
    key: id
    clusterBy: n
    expect: { positive: n > 0 }
    %s
"""


def ids(lake, table):
    return "".join(key for (key,) in lake.values(f"silver.tb_src_{table}", "id"))


def test_each_file_is_the_whole_table(lake):
    silver = "silver.tb_src_whole"
    lake.deploy(TABLE % ("whole", "load: snapshot"))
    lake.land("whole", "2.csv", "id,n\na,1\nb,1\nc,1\nd,1\ne,1\n", day="2024-01-01")
    lake.land("whole", "old.csv", "code,n\nz,1\n", day="2024-01-02")
    # Bronze rejects b and silver c, but both are named. Only d is absent.
    lake.land("whole", "1.csv", "id,n\na,2\nb,x\nc,-1\ne,1\n", day="2024-01-03")
    lake.land("whole", "0.csv", "id,n\n", day="2024-01-04")
    bronze, report = lake.load("whole")
    assert lake.values(silver, "id", "n") == [("a", 2), ("b", 1), ("c", 1), ("e", 1)]
    assert [(run.rows_read, run.rows_removed) for run in lake.control("runs", silver)] == [(5, 0), (3, 1)]
    assert report["deleted"] == 1
    assert any("0.csv landed after" in warning for warning in bronze["warnings"])

    # The edit makes old.csv readable, but it has been overtaken. History begins with what silver holds.
    lake.deploy(
        TABLE.replace("id: string", "id: { type: string, from: code }") % ("whole", "load: snapshot\n    history: true")
    )
    lake.land("whole", "cut.csv", "id,n,dt_ref\na,3,\nb,1")
    _, report = lake.load("whole")
    assert ids(lake, "whole") == "abce"
    assert any("removed no row" in warning and "cut.csv" in warning for warning in report["warnings"])
    versions = lake.values(f"{silver}_history", "id", "n", "fl_current")
    assert versions == [("a", 2, False), ("a", 3, True), ("b", 1, True), ("c", 1, True), ("e", 1, True)]


def test_a_delivery_in_several_files(lake):
    lake.deploy(TABLE % ("parts", "load: { snapshot: dt_ref }"))

    def land(name, day, keys, more=""):
        lake.land("parts", name, "id,n,dt_ref\n" + "".join(f"{key},1,2024-01-0{day}\n" for key in keys) + more)

    land("z1.csv", 1, "abcd")
    land("a2.csv", 2, "ab", more="x,-1,2099-01-01\ny,1,\n")
    land("b2.csv", 2, "c")
    lake.land("parts", "c3.csv", "something else\n1\n")
    _, report = lake.load("parts")
    assert ids(lake, "parts") == "abcd", "the refused file may be a part"
    assert any("c3.csv" in warning for warning in report["warnings"])

    land("c3.csv", 2, "e")
    land("late.csv", 1, "f")
    _, report = lake.load("parts")
    assert ids(lake, "parts") == "abce"
    assert "Left out 1 row of a snapshot older than the one that silver holds." in report["warnings"]
    rejects = lake.control("quarantine", "silver.tb_src_parts")
    assert sorted((name_of(row.nm_file_origin), *row.reasons) for row in rejects) == [
        ("a2.csv", "dt_ref: has no value, and is required"),
        ("a2.csv", "positive"),
    ]
