"""JSON in its several shapes."""

import gzip
import json
from datetime import datetime
from decimal import Decimal

import pytest
from lake import counts, name_of

PRODUCT = """
tables:
  src.events:
    files: json
    columns:
      id: bigint
      price: { type: "decimal(30,10)", from: p }
      settle: { type: string, from: P }
      city: { type: string, from: address.city }
      at: timestamp
      tags: array<string>
      size: "struct<w:int,h:int>"
      raw: string
    key: id
    clusterBy: at
  src.pages:
    files: json
    records: data.items
    decimal: ","
    nulls: "-"
    columns: { id: int, price: "decimal(9,2)" }
    clusterBy: price
"""
BRONZE = "bronze.tb_src_events"
PRICE = "12345678901234567890.0123456789"
RECORDS = [
    {
        "ID": 1,
        "p": "price",
        "P": "é",
        "address": {"city": "Belém"},
        "at": "2024-01-16T02:30:00Z",
        "tags": ["a"],
        "size": {"h": 2, "W": 1},
        "raw": {"a": [1]},
    },
    {"ID": 2, "p": None},
]
ROWS = [
    (1, Decimal(PRICE), "é", "Belém", datetime(2024, 1, 16, 2, 30), ["a"], (1, 2), '{"a":[1]}'),
    (2, *[None] * 7),
]


def dumps(value, **options):
    return json.dumps(value, ensure_ascii=False, **options).replace('"price"', PRICE)


JSON_LINES = "".join(dumps(record) + "\r\n\n" for record in RECORDS)
MONGO = {"ID": {"$numberLong": "1"}, "p": {"$numberDecimal": PRICE}, "at": {"$date": {"$numberLong": "1705372200000"}}}
SAVED = {
    "lines.jsonl": JSON_LINES,
    "packed.jsonl.gz": gzip.compress(JSON_LINES.encode()),
    "mongo.json": dumps(RECORDS[0] | MONGO) + "\n" + dumps(RECORDS[1]),
    "array.json": "\ufeff" + dumps(RECORDS),
    "pretty.json": dumps(RECORDS, indent=2),
    "pretty-objects.json": "\n".join(dumps(record, indent=2) for record in RECORDS),
    "powershell.json": dumps(RECORDS, indent=2).encode("utf-16"),
}
BAD_LINES = ['{"ID": 4, "p"', '{"ID":5,"ID":6}', '{"ID":7} junk', "8", '{"other":9}', '{"ID":10,"tags":{"a":1}}']


@pytest.fixture(scope="module")
def loaded(lake):
    lake.deploy(PRODUCT)
    broken = {"bad.jsonl": "\n".join(['{"ID": 3}', *BAD_LINES]), "cut.json": SAVED["pretty.json"][:-9]}
    for name, content in (SAVED | broken).items():
        lake.land("events", name, content)
    return lake.run(BRONZE), lake.rows(BRONZE), lake.control("quarantine", BRONZE)


@pytest.mark.parametrize("name", SAVED)
def test_each_shape_gives_the_same_rows_in_order(loaded, name):
    rows = sorted((row for row in loaded[1] if name_of(row.nm_file_origin) == name), key=lambda row: row.nr_record)
    assert [row[:8] for row in rows] == ROWS


def test_a_bad_line_is_quarantined_alone_and_a_cut_document_whole(loaded):
    result, _, quarantine = loaded
    assert counts(result) == (21, 15, 6)
    assert {row.record: row.reasons[0].split(";")[0] for row in quarantine} == {
        **dict.fromkeys(BAD_LINES[:3], "The record is not valid JSON, or repeats a key"),
        BAD_LINES[3]: "The record is not a JSON object",
        BAD_LINES[4]: "The record has none of the declared fields",
        BAD_LINES[5]: "tags: is not JSON whose every part fits the declared type",
        None: "The file is not valid JSON, or repeats a key",
    }


def test_records_are_found_under_a_path(lake, loaded):
    items = [{"id": 1, "price": 1.5}, {"id": 2, "price": "1.234,50"}, {"id": 3, "price": "-"}]
    lake.land("pages", "full.json", json.dumps({"data": {"items": items}}))
    lake.land("pages", "last.json", json.dumps({"data": {"items": []}}))
    lake.land("pages", "error.json", json.dumps({"error": "denied"}))
    reading = lake.read("pages")
    assert reading.rows == {"full.json": [(1, Decimal("1.5")), (2, Decimal("1234.5")), (3, None)]}
    assert list(reading.refused) == ["error.json"]
