"""Spark's analyzer judges what infra/sql infers offline. No query is run."""

import json
import subprocess
from pathlib import Path

import pytest
from pyspark.errors import PySparkException

ROOT = Path(__file__).parents[2]
PRODUCT_FOLDERS = [folder for folder in (ROOT / "products", ROOT.parent / "shared" / "products") if folder.is_dir()]


@pytest.fixture(scope="module")
def cases():
    command = ["node", ROOT / "test" / "sql" / "oracle-cases.js", *PRODUCT_FOLDERS]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


@pytest.fixture(scope="module")
def analyze(spark):
    """Spark's names and types for a case, or the error with which it refuses."""
    views = {}

    def analyze(case):
        for name, columns in case["views"].items():
            if views.get(name) != columns:
                views[name] = columns
                nulls = ", ".join(f"CAST(NULL AS {column['type']}) AS `{column['name']}`" for column in columns)
                spark.sql(f"CREATE OR REPLACE TEMPORARY VIEW {name} AS SELECT {nulls}")
        sql = case["sql"].replace(":since", "TIMESTAMP '2024-01-31'")
        try:
            return [(field.name, field.dataType.simpleString()) for field in spark.sql(sql).schema]
        except PySparkException as error:
            return str(error).strip().splitlines()[0]

    yield analyze
    for name in views:
        spark.sql(f"DROP VIEW {name}")


def disagreements(case, theirs):
    if case["problems"] or isinstance(theirs, str) or len(theirs) != len(case["columns"]):
        return [f"{case['sql']}: we give {case['problems'] or case['columns']}, Spark {theirs}"]
    # We give no name to an expression without an alias, and Spark doesn't quote a field's name.
    return [
        f"{case['sql']}: we give {ours}, Spark {name} {kind}"
        for ours, (name, kind) in zip(case["columns"], theirs, strict=True)
        if ours["name"] not in (None, name) or (ours["type"] or kind).replace("`", "") != kind
    ]


@pytest.mark.parametrize("group", ["products", "typed", "untyped"])
def test_inferred_names_and_types_are_those_of_spark(cases, analyze, group):
    assert cases[group]
    assert [fault for case in cases[group] for fault in disagreements(case, analyze(case))] == []
    with_unknown_type = [case for case in cases[group] if not all(column["type"] for column in case["columns"])]
    assert with_unknown_type == (cases[group] if group == "untyped" else [])


def test_what_is_listed_as_past_our_grammar_is_valid(cases, analyze):
    assert [case["sql"] for case in cases["unreadable"] if isinstance(analyze(case), str)] == []


def test_what_we_refuse_spark_refuses(cases, analyze):
    assert [case["sql"] for case in cases["refused"] if not isinstance(analyze(case), str)] == []


@pytest.mark.parametrize("columns", [[("a", "bigint")], [("b", "int")], [("a", "int"), ("b", "int")]])
def test_a_wrong_inference_is_noticed(analyze, columns):
    wrong = [{"name": name, "type": kind} for name, kind in columns]
    case = {"sql": "SELECT 1 AS a", "views": {}, "problems": [], "columns": wrong}
    assert disagreements(case, analyze(case))
