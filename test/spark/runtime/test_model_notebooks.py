"""Hand-written models, and the key of a model."""

import textwrap

import pytest
from lake import counts
from medallion_runtime.errors import StepError
from medallion_runtime.model_notebook import blaming, run_notebook

PRODUCT = """
tables:
  src.scores: { columns: { team: string, points: int }, clusterBy: team }
models:
  gold.tb_ranking:
    notebook: ranking.py
    reads: silver.tb_src_scores
    columns: { team: string, points: bigint }
    key: team
    clusterBy: team
"""
NOTEBOOK = """# Databricks notebook source
from pyspark.sql import functions as F

# COMMAND ----------

def build(spark, read):
    return %s
"""


def deploy(lake, result):
    (lake._project / "products/ranking.py").write_text(NOTEBOOK % result)
    lake.deploy(PRODUCT)


def test_a_notebooks_rows_are_written_unless_they_break_the_key(lake):
    deploy(lake, 'read("silver.tb_src_scores").groupBy("team").agg(F.sum("points").alias("points")).dropna()')
    lake.create("silver.tb_src_scores")
    lake.sql(
        f"INSERT INTO {lake.catalog}.silver.tb_src_scores SELECT *, now(), now(), '', '', '' "
        "FROM VALUES ('a', 1), ('a', 2), ('b', 5), (NULL, 7)"
    )
    assert counts(lake.run("gold.tb_ranking")) == (2, 2, 0)

    deploy(lake, 'read("silver.tb_src_scores")')
    with pytest.raises(StepError, match=r'repeats 1 value of the key `team`, such as {"team":"a"}.*null in 1 row'):
        lake.run("gold.tb_ranking")
    assert lake.values("gold.tb_ranking", "team", "points") == [("a", 3), ("b", 5)]


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("def half(n):\n  return 1 / n\ndef build(spark, read):\n  half(0)", "m.py:2: ZeroDivisionError: division by"),
        ("import absent\ndef build(spark, read): ...", "m.py:1: ModuleNotFoundError"),
        ("\ndef build(spark, read)\n  pass", "m.py:2: SyntaxError"),
        ("def build(spark, read):\n  raise SystemExit(0)", "m.py:2: SystemExit"),
        ("def build(spark, read):\n  read('gold.tb_y')", r"m.py:2: `gold.tb_y` is not under .* \(`silver.tb_x`\)"),
        ("def build(spark): ...", r"m.py must define `def build\(spark, read\):`"),
        ("def build(spark, read): ...", "`build` returned None"),
        ("def build(spark, read):\n  return spark.range(1).toPandas()", "returned a pandas DataFrame"),
        ("def build(spark, read):\n  spark.range(1).select('x').collect()", r"m.py:2: \[UNRESOLVED_COLUMN[^\n]*$"),
        ("def build(spark, read):\n  return spark.range(1).select('x')", r"DataFrame of products/m.py.*UNRESOLVED"),
        (
            """
            from dataclasses import dataclass
            from pyspark.sql.functions import udf
            @dataclass
            class Rate:
                value: "int"
            def convert(n):
                return Rate(1).value // n
            def build(spark, read):
                return spark.range(0, 1, 1, 1).select(udf(convert, "int")("id"))
            """,
            "m.py:8 failed: ZeroDivisionError",
        ),
    ],
)
def test_a_fault_is_told_with_its_file_and_line(spark, code, message):
    notebook = {"file": "products/m.py", "code": textwrap.dedent(code), "reads": {"silver.tb_x": "x"}}
    with pytest.raises(StepError, match=message), blaming(notebook):
        run_notebook(spark, notebook).collect()
