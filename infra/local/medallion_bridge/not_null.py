"""`ALTER COLUMN … SET NOT NULL`, which Databricks runs and open-source Spark always refuses."""

import json
import time
from pathlib import Path

from pyspark.sql.connect.session import SparkSession

from .serverless import refusal
from .storage import Storage
from .tokens import quote_name, scan


def set_not_null(spark: SparkSession, storage: Storage, statement: str) -> bool:
    """Carry the statement out if it is one of these on a three-part name, and tell whether it was."""
    tokens = scan(statement)
    words = [token.word for token in tokens]
    if words[:2] + words[3:5] + words[6:] != ["ALTER", "TABLE", "ALTER", "COLUMN", "SET", "NOT", "NULL"]:
        return False
    if len(tokens[2].parts) != 3 or len(tokens[5].parts) != 1:
        return False
    (catalog, schema, name), [column] = (part.lower() for part in tokens[2].parts), tokens[5].parts
    table = quote_name(catalog, schema, name)

    # Any change of metadata writes all of it, so the newest commit then holds what is to be edited.
    spark.sql(f"ALTER TABLE {table} UNSET TBLPROPERTIES IF EXISTS ('medallion.none')")
    newest = max(Path(storage.tables_folder(catalog, schema), name, "_delta_log").glob(f"{'[0-9]' * 20}.json"))
    if nulls := spark.table(table).where(f"{quote_name(column)} IS NULL").count():
        raise refusal("DELTA_NEW_NOT_NULL_VIOLATION", f"{nulls} rows in {table} violate NOT NULL on {column}.")

    actions = [json.loads(line) for line in newest.read_text(encoding="utf-8").splitlines()]
    metadata = next((action["metaData"] for action in actions if "metaData" in action), None)
    successor = newest.with_name(f"{int(newest.stem) + 1:020}.json")
    conflict = refusal("DELTA_CONCURRENT_WRITE", f"{table} was written meanwhile. Run the statement again.")
    if metadata is None:
        raise conflict
    shape = json.loads(metadata["schemaString"])
    for field in shape["fields"]:
        field["nullable"] = field["nullable"] and field["name"].lower() != column.lower()
    commit = [
        {"commitInfo": {"timestamp": int(time.time() * 1000), "operation": "CHANGE COLUMN", "operationParameters": {}}},
        {"metaData": metadata | {"schemaString": json.dumps(shape)}},
    ]
    draft = successor.with_name(f".{successor.name}.draft")
    draft.write_text("".join(json.dumps(action) + "\n" for action in commit), encoding="utf-8")
    try:
        # A link appears whole, and never over another writer's commit.
        successor.hardlink_to(draft)
    except FileExistsError:
        raise conflict from None
    finally:
        draft.unlink()
    return True
