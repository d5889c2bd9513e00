"""Auto Loader (`cloudFiles`) as Spark's own file stream."""

import json
import os
from pathlib import Path
from urllib.parse import unquote, urlparse

from .serverless import Node, refusal

_BRIDGED = {"cloudfiles.format", "cloudfiles.allowoverwrites", "cloudfiles.partitioncolumns"}
# Spark's stream skips subfolders, and files a week older than the newest that it has seen. Auto Loader skips neither.
_AS_AUTO_LOADER = {"recursiveFileLookup": "true", "maxFileAge": "36500d"}
_BINARY_FILE = "path string, modificationTime timestamp, length long, content binary"


def is_auto_loader(node: Node) -> bool:
    return bool(node.DESCRIPTOR.name == "DataSource" and node.format.lower() == "cloudfiles")


def allows_overwrites(source: Node) -> bool:
    return _own_options(source).get("cloudfiles.allowoverwrites", "").lower() == "true"


def to_file_stream(source: Node) -> None:
    options = _own_options(source)
    if unknown := sorted(options.keys() - _BRIDGED):
        raise refusal("NOT_SUPPORTED_LOCALLY", f"The option {unknown[0]} is not supported in the local workspace.")
    if "cloudfiles.format" not in options:
        raise refusal("CF_MISSING_FORMAT", "Auto Loader needs the option cloudFiles.format.")
    source.format = options["cloudfiles.format"]
    for key in [key for key in source.options if key.lower() in options]:
        del source.options[key]
    source.options.update(_AS_AUTO_LOADER)
    if source.format.lower() == "binaryfile" and not source.schema:
        source.schema = _BINARY_FILE


def forget_overwritten(checkpoint: str) -> None:
    """Spark's stream knows a file by its path alone, so one that has changed is struck from its record."""
    for log in Path(checkpoint).glob("sources/*/[0-9]*"):
        if log.suffix not in ("", ".compact"):
            continue
        version, *entries = log.read_text(encoding="utf-8").split("\n")
        kept = [entry for entry in entries if not _has_changed(entry)]
        if kept != entries:
            for checksum in (f".{log.name}.crc", f"{log.name}.crc"):
                log.with_name(checksum).unlink(missing_ok=True)
            draft = log.with_name(".draft")
            draft.write_text("\n".join([version, *kept]), encoding="utf-8")
            draft.replace(log)


def _has_changed(entry: str) -> bool:
    try:
        seen = json.loads(entry)
        return bool(os.stat(unquote(urlparse(seen["path"]).path)).st_mtime_ns // 1_000_000 != seen["timestamp"])
    except (OSError, ValueError):
        return False


def _own_options(source: Node) -> dict[str, str]:
    return {key.lower(): value for key, value in source.options.items() if key.lower().startswith("cloudfiles.")}
