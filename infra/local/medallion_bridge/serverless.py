"""What open-source Spark allows and serverless compute does not."""

from itertools import pairwise
from typing import Any

from .tokens import Token

# One of some two hundred protobuf classes, told apart by the name in its descriptor.
Node = Any

SETTABLE = {
    "spark.databricks.execution.timeout",
    "spark.sql.ansi.enabled",
    "spark.sql.files.maxPartitionBytes",
    "spark.sql.legacy.timeParserPolicy",
    "spark.sql.session.timeZone",
    "spark.sql.shuffle.partitions",
}

_MISSING_CALLS = {
    "Persist": "cache() or persist()",
    "Unpersist": "unpersist()",
    "CheckpointCommand": "checkpoint()",
    "CacheTable": "CACHE TABLE",
    "UncacheTable": "UNCACHE TABLE",
    "ClearCache": "CLEAR CACHE",
    "RefreshTable": "REFRESH TABLE",
    "RefreshByPath": "REFRESH",
    "DropGlobalTempView": "A global temporary view",
}
_MISSING_STATEMENTS = {
    "CACHE": "CACHE TABLE",
    "UNCACHE": "UNCACHE TABLE",
    "CLEAR": "CLEAR CACHE",
    "REFRESH": "REFRESH TABLE",
}
_DEPLOYED_ONLY = {"CATALOG", "SCHEMA", "DATABASE", "NAMESPACE", "VOLUME"}


def refusal(condition: str, message: str) -> Exception:
    """An error of the type and shape that Spark's own have, so that callers handle both alike."""
    from pyspark.errors.exceptions.connect import AnalysisException

    return AnalysisException(f"[{condition}] {message}", errorClass=condition, messageParameters={})


def check_message(message: Node) -> None:
    """Refuse one node of a Spark Connect request."""
    kind = message.DESCRIPTOR.name
    if kind in _MISSING_CALLS:
        raise _unsupported(_MISSING_CALLS[kind])
    if kind == "CreateDataFrameViewCommand" and message.is_global:
        raise _unsupported("A global temporary view")
    if kind in ("UnresolvedFunction", "CallFunction"):
        _check_function(message.function_name)
    if kind == "Set":
        for pair in message.pairs:
            _check_setting(pair.key)
    if kind == "WriteStreamOperationStart" and message.WhichOneof("trigger") not in ("available_now", "once"):
        raise refusal(
            "INFINITE_STREAMING_TRIGGER_NOT_SUPPORTED",
            "A stream that never ends is not supported on serverless compute. Use trigger(availableNow=True).",
        )


def check_expression(tokens: list[Token]) -> None:
    for token, following in pairwise(tokens):
        if following.word == "(":
            _check_function(token.source.strip("`"))


def check_statement(tokens: list[Token]) -> None:
    first, second, *rest = [token.word for token in tokens[:5]] + ["", ""]
    if first in _MISSING_STATEMENTS:
        raise _unsupported(_MISSING_STATEMENTS[first])
    if first == "CREATE" and {"GLOBAL"} < {second, *rest} & {"GLOBAL", "TEMP", "TEMPORARY"}:
        raise _unsupported("A global temporary view")
    if first == "SET" and second not in ("", "-", "TIME", "VAR", "VARIABLE", "CATALOG") and len(tokens) > 2:
        _check_setting(".".join(tokens[1].parts))
    if first in ("CREATE", "DROP") and second in _DEPLOYED_ONLY:
        raise refusal(
            "NOT_SUPPORTED_LOCALLY",
            f"{first} {second} is not supported in the local workspace. Declare it in the Pulumi program.",
        )


def _check_function(name: str) -> None:
    if name.lower() == "input_file_name":
        raise refusal(
            "UC_COMMAND_NOT_SUPPORTED",
            "input_file_name is not supported in Unity Catalog. Select _metadata.file_path instead.",
        )


def _check_setting(key: str) -> None:
    if key not in SETTABLE:
        raise refusal("CONFIG_NOT_AVAILABLE", f"Configuration {key} is not available on serverless compute.")


def _unsupported(what: str) -> Exception:
    return refusal("NOT_SUPPORTED_WITH_SERVERLESS", f"{what} is not supported on serverless compute.")
