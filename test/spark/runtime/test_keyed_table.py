"""A keyed table through two deliveries, and the models over it."""

import json
from datetime import datetime
from decimal import Decimal
from types import SimpleNamespace

import pytest
from lake import counts, name_of

BRONZE, SILVER = "bronze.tb_src_orders", "silver.tb_src_orders"
GOLD, COPY = "gold.tb_orders", "silver.tb_orders_copy"
HOSTILE = "x'); DROP TABLE t; -- `a` \\ ${env:HOME} /* :p"

PRODUCT = r"""
tables:
  src.orders:
    description: "it's \\ `here` ${env:HOME}"
    columns:
      id: string
      changed: timestamp
      status: { type: string required, clean: "upper(nullif(status, 'none')) -- it's a comment", default: new }
      amount: decimal(9,2)
      units: int required
      order: { type: string, from: "a'b`c\\d ${env:HOME}", default: "it's \\ ${env:HOME}" }
      each: { type: "decimal(9,2)", as: "round(amount / units, 2)" }
      label: { type: string, as: "concat(status, ':', each)" }
      day: { type: date, as: to_date(changed) }
      file: { type: string, as: "substring_index(nm_file_origin, '/', -1)" }
    key: id
    latestBy: changed
    clusterBy: changed
    expect:
      has_units: units != 0
      not_refund: amount >= 0
      cheap: each < 1000
    expectOrWarn:
      not_ahead: changed <= dt_ingestion
    expectOrFail:
      known: status != 'BOOM'
models:
  gold.tb_orders:
    clusterBy: day
    sql: SELECT * FROM silver.tb_src_orders WHERE `order` != 'silver.tb_src_orders' -- it's the end
  silver.tb_orders_copy:
    clusterBy: day
    sql: SELECT * FROM silver.tb_src_orders
  gold.tb_misfit:
    clusterBy: total
    reads: silver.tb_src_orders
    columns: { total: int }
    sql: SELECT avg(units) AS total FROM silver.tb_src_orders
"""

HEADER = "id,changed,status,amount,units,a'b`c\\d ${env:HOME},extra\n"
FIRST = f"""{HEADER}\
padded ,2024-01-15 23:30:00, paid ,10.00,4,{HOSTILE},
offset,2024-01-16T02:30:00Z,none,1,1,,
tie,2024-01-01,first,1,1,,
tie,2024-01-01,second,1,1,,
newer,2024-01-02,kept,1,1,,
newer,2024-01-01,older,1,1,,
moves,2024-01-01,before,1,1,,
undated,,before,1,1,,
future,2999-01-01,paid,1,1,,
zero,2024-01-01,paid,-1,0,,
unknown,2024-01-01,paid,,1,,
dear,2024-01-01,paid,5000,1,,
unitless,2024-01-01,paid,1,,,
,2024-01-01,paid,1,1,,
garbled,2024-02-30,paid,1.234,1,,
short,2024-01-01
last,2024-01-01,paid,1,1,,
"""
SECOND = f"""{HEADER}\
newer,2024-01-01 12:00:00,late,1,1,,
moves,2024-01-03,after,1,1,,
undated,2020-01-01,after,1,1,,
last,,undated,1,1,,
added,2024-01-01,paid,1,1,,
"""


@pytest.fixture(scope="module")
def orders(lake):
    lake.deploy(PRODUCT)
    lake.land("orders", "first's [1].csv", FIRST)
    first = lake.load("orders")
    lake.land("orders", "second.csv", SECOND)
    second = lake.load("orders")
    return SimpleNamespace(
        results=[*first, *second],
        gold=lake.run(GOLD),
        bronze=lake.rows(BRONZE),
        silver={row.id: row for row in lake.rows(SILVER)},
        quarantine=lake.control("quarantine", BRONZE, SILVER),
        runs=lake.control("runs", BRONZE, SILVER),
    )


def test_bronze_keeps_values_as_they_came_and_says_where_from(lake, orders):
    row = orders.bronze[[row.id for row in orders.bronze].index("padded ")]
    assert (row.status, row.order, row.nr_record) == (" paid ", HOSTILE, 1)
    assert (row.source_processing, row.source_table) == ("RAW", "src.orders")
    assert row.nm_file_origin == lake.path("orders", "first's [1].csv")
    assert row.dt_ingestion.timestamp() == pytest.approx(orders.runs[0].batch / 1e6, abs=1e-5)


def test_silver_inherits_the_origin_of_the_row_that_won(orders):
    origins = {(row.id.strip(), row.status.strip().upper()): row for row in orders.bronze}
    for key in ("padded", "newer", "moves"):
        row = orders.silver[key]
        origin = origins[key, row.status]
        assert (row.dt_ingestion, row.nm_file_origin) == (origin.dt_ingestion, origin.nm_file_origin)
        assert (row.source_processing, row.source_table) == ("BRONZE", "tb_src_orders")
        assert row.dt_processing > row.dt_ingestion
        assert row.file == name_of(origin.nm_file_origin)


def test_trim_comes_first_then_clean_then_default_then_each_as(orders):
    padded, offset = orders.silver["padded"], orders.silver["offset"]
    assert (padded.status, padded.each, padded.label) == ("PAID", Decimal("2.50"), "PAID:2.50")
    assert (offset.status, offset.label) == ("new", "new:1.00")


def test_hostile_text_stays_text(lake, orders):
    assert orders.silver["padded"].order == HOSTILE
    assert orders.silver["offset"].order == "it's \\ ${env:HOME}"
    assert lake.sql(f"DESCRIBE DETAIL {lake.catalog}.{SILVER}")[0].description == "it's \\ `here` ${env:HOME}"


def test_a_time_without_an_offset_is_read_at_minus_three_and_days_follow_that_zone(orders):
    for key in ("padded", "offset"):
        assert orders.silver[key].changed == datetime(2024, 1, 16, 2, 30)
        assert str(orders.silver[key].day) == "2024-01-15"


def test_each_key_keeps_its_latest_row(orders):
    assert {key: row.status for key, row in orders.silver.items()} == {
        "padded": "PAID",
        "offset": "new",
        "tie": "SECOND",
        "newer": "KEPT",
        "moves": "AFTER",
        "undated": "AFTER",
        "future": "PAID",
        "last": "PAID",
        "added": "PAID",
    }


def test_unreadable_records_are_quarantined_with_their_text(orders):
    rejects = {row.nr_record: row for row in orders.quarantine if row.table_name == BRONZE}
    assert {number: [reason.split(";")[0] for reason in row.reasons] for number, row in rejects.items()} == {
        14: ["id: has no value, and is part of the key"],
        15: ["changed: is not on the calendar or the clock", "amount: would be rounded as decimal(9,2)"],
        16: ["The record does not have the header's 7 fields"],
    }
    assert [rejects[number].record for number in (14, 15, 16)] == FIRST.splitlines()[14:17]
    assert {name_of(row.nm_file_origin) for row in orders.quarantine} == {"first's [1].csv"}


def test_rows_that_break_a_rule_are_quarantined_before_a_later_as_can_raise(orders):
    rejects = [row for row in orders.quarantine if row.table_name == SILVER]
    assert sorted((json.loads(row.record)["id"], row.nr_record, row.reasons) for row in rejects) == [
        ("dear", 12, ["cheap"]),
        ("unitless", 13, ["units: has no value, and is required", "has_units"]),
        ("unknown", 11, ["not_refund"]),
        ("zero", 10, ["has_units", "not_refund"]),
    ]


def test_a_warning_keeps_the_row_and_counts_null_as_a_failure(orders):
    assert orders.runs[1].failures == {"known": 0, "has_units": 2, "not_refund": 2, "cheap": 1, "not_ahead": 2}
    assert orders.results[1]["warnings"] == ["2 rows failed the expectation `not_ahead`."]


def test_the_run_log_accounts_for_every_record(orders):
    names = ("read", "inserted", "updated", "superseded", "quarantined")
    assert [(run.table_name, run.status, *(run[f"rows_{name}"] for name in names)) for run in orders.runs] == [
        (BRONZE, "succeeded", 17, 14, 0, 0, 3),
        (SILVER, "succeeded", 14, 8, 0, 2, 4),
        (BRONZE, "succeeded", 5, 5, 0, 0, 0),
        (SILVER, "succeeded", 5, 1, 2, 2, 0),
    ]
    assert list(map(counts, orders.results)) == [(17, 14, 3), (14, 8, 4), (5, 5, 0), (5, 3, 0)]


def test_an_undeclared_field_is_logged_each_time_and_reported_once(orders):
    assert [run.undeclared_fields for run in orders.runs[::2]] == [["extra"], ["extra"]]
    assert ["`extra`" in " ".join(result["warnings"]) for result in orders.results[::2]] == [True, False]


def test_a_star_gives_gold_control_fields_of_its_own(lake, orders):
    rows = lake.rows(GOLD)
    assert counts(orders.gold) == (9, 9, 0)
    assert {row.id: row.label for row in rows} == {key: row.label for key, row in orders.silver.items()}
    assert {(row.source_processing, row.source_table) for row in rows} == {("SILVER", "tb_src_orders")}
    assert min(row.dt_processing for row in rows) > max(row.dt_processing for row in orders.silver.values())
    assert lake.sql(f"DESCRIBE DETAIL {lake.catalog}.{GOLD}")[0].clusteringColumns == ["day"]


def test_a_star_keeps_each_rows_origin_in_a_silver_model(lake, orders):
    lake.run(COPY)
    origins = [(key, row.dt_ingestion, row.nm_file_origin) for key, row in orders.silver.items()]
    assert set(lake.values(COPY, "id", "dt_ingestion", "nm_file_origin")) == set(origins)


def test_a_model_whose_type_does_not_fit_fails_and_is_logged(lake, orders):
    with pytest.raises(Exception, match="column `total` is double in the query and int in the table") as caught:
        lake.run("gold.tb_misfit")
    [run] = lake.control("runs", "gold.tb_misfit")
    assert (run.status, run.error) == ("failed", str(caught.value))


def test_a_run_with_nothing_new_commits_nothing(lake, orders):
    before = lake.commits()
    assert [counts(lake.run(table)) for table in (BRONZE, SILVER, GOLD)] == [(0, 0, 0)] * 3
    assert lake.commits() == before
