"""Which rows of an incremental model must be made again. Whenever that can't be told for sure, all of them."""

from dataclasses import dataclass, field
from typing import TypedDict

from pyspark.sql import SparkSession

from . import delta
from .commits import Commit, history
from .plan.model import Since
from .quote import quote_name, quote_text

# Most runs find their last position among this many commits.
_RECENT = 20


class Position(TypedDict):
    """How far the input has been read: a commit, and the newest `dt_processing` in it."""

    commit: list[int]
    processed: int | None


@dataclass(frozen=True)
class Scope:
    # On the model's rows.
    condition: str = "true"
    # The literal that stands for `:since`.
    since: str = "NULL"
    position: Position | None = None
    notes: list[str] = field(default_factory=list)


def scope_of(spark: SparkSession, since: Since, before: Position | None) -> Scope | None:
    """None if no row of the input has changed."""
    commits = history(spark, since["table"], _RECENT)
    if not commits:
        return Scope(since=_literal(_least(spark, since, since["table"]), since["type"]))
    if before and len(commits) == _RECENT and commits[-1].version > before["commit"][0]:
        commits = history(spark, since["table"])
    # Every question goes to one version, so that a load at the same time is left whole for the next run.
    table = f"{since['table']} VERSION AS OF {commits[0].version}"

    def whole(reason: str) -> Scope:
        found = _measure(spark, table, {"least": _least_of(since), "processed": "unix_micros(max(dt_processing))"})
        position = Position(commit=commits[0].identity, processed=found["processed"])
        return Scope("true", _literal(found["least"], since["type"]), position, [f"Rebuilt in full: {reason}."])

    if not before:
        return whole("there is no finished build from this definition and these other inputs")
    if not any(commit.identity == before["commit"] for commit in commits):
        return whole("the input's history no longer reaches the last build")
    writes = [_written(commit) for commit in commits if commit.version > before["commit"][0]]
    if None in writes:
        return whole("rows of the input were deleted or rewritten")
    fewest, most = _rows_touched([write for write in writes if write])
    if most == 0:
        return None

    periods = since["periods"]
    values = [f"CAST({period['sql']} AS {period['type']})" for period in periods]
    lacks_period = " OR ".join(f"{value} IS NULL" for value in values)
    measures = {
        "changed": "count(*)",
        "least": _least_of(since),
        "processed": "unix_micros(max(dt_processing))",
        **{f"period_{at}": _portable(f"min({values[at]})", period["type"]) for at, period in enumerate(periods)},
        "unplaced": f"count_if({quote_name(since['column'])} IS NOT NULL AND ({lacks_period}))",
    }
    is_new = "true" if before["processed"] is None else f"dt_processing > timestamp_micros({before['processed']})"
    found = _measure(spark, f"{table} WHERE {is_new}", measures)
    if not fewest <= found["changed"] <= most:
        return whole("the input was written without a new `dt_processing`")
    if found["least"] is None:
        return None  # No query that compares the column sees a row without it.
    if found["unplaced"]:
        return whole("a changed row belongs to no period")

    starts = [_literal(found[f"period_{at}"], period["type"]) for at, period in enumerate(periods)]
    least = found["least"]
    if not since["isCut"]:
        least = _least(spark, since, f"{table} WHERE {_from(values, starts)}")
    names = [period["name"] for period in periods]
    shown = spark.sql(f"SELECT {', '.join(f'CAST({start} AS string)' for start in starts)}").collect()[0]
    return Scope(
        _from([quote_name(name) for name in names], starts),
        _literal(least, since["type"]),
        Position(commit=commits[0].identity, processed=found["processed"]),
        [f"Rebuilt where {_from(names, list(shown))}."],
    )


def _written(commit: Commit) -> tuple[int, int] | None:
    """How many rows a commit inserted and updated; None if it may have done anything else."""
    metrics = commit.metrics
    if commit.is_maintenance:
        return 0, 0
    if commit.operation == "MERGE" and metrics.get("numTargetRowsDeleted") == "0":
        return int(metrics["numTargetRowsInserted"]), int(metrics["numTargetRowsUpdated"])
    if commit.operation == "WRITE" and commit.parameters.get("mode") == "Append" and "numOutputRows" in metrics:
        return int(metrics["numOutputRows"]), 0
    return None


def _rows_touched(newest_first: list[tuple[int, int]]) -> tuple[int, int]:
    """At least and at most: a row may have been written by several commits."""
    fewest = inserted_since = 0
    for inserted, updated in newest_first:
        inserted_since += inserted
        fewest = max(fewest, inserted_since + updated)
    return fewest, sum(map(sum, newest_first))


def _from(values: list[str], starts: list[str]) -> str:
    return " AND ".join(f"{value} >= {start}" for value, start in zip(values, starts, strict=True))


def _measure(spark: SparkSession, rows: str, measures: dict[str, str]) -> delta.Measures:
    return delta.measure(spark.sql(f"SELECT * FROM {rows}"), measures)


def _least(spark: SparkSession, since: Since, rows: str) -> str | None:
    least: str | None = _measure(spark, rows, {"least": _least_of(since)})["least"]
    return least


def _least_of(since: Since) -> str:
    return _portable(f"min({quote_name(since['column'])})", since["type"])


def _portable(value: str, kind: str) -> str:
    """A value as text for `_literal`. A time goes as a number, since a zone may repeat an hour."""
    return f"CAST({f'unix_micros({value})' if kind == 'timestamp' else value} AS string)"


def _literal(text: str | None, kind: str) -> str:
    if text is None:
        return f"CAST(NULL AS {kind})"
    return f"timestamp_micros({int(text)})" if kind == "timestamp" else f"CAST({quote_text(text)} AS {kind})"
