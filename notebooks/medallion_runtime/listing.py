"""The files in a table's raw folder."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from .plan import BronzeStep

# What writers, file managers and version control leave beside data.
_MARKER = re.compile(
    r"_SUCCESS|_(started|committed)_.*|_(common_)?metadata|\..*\.crc|\._.*|\.DS_Store|\.(git)?keep"
    r"|Thumbs\.db|desktop\.ini|~\$.*|\.~lock\..*#|.*_\$folder\$|_temporary"
)


@dataclass(frozen=True, order=True)
class Delivery:
    """A new path, size or time is a new delivery."""

    path: str
    size: int
    modified: int


def watched_folder(step: BronzeStep) -> str:
    """The folder under which all of a table's files land. With `path`, other files may lie there too."""
    return step["folder"]


def source_folder(step: BronzeStep) -> str:
    """Where `path`, `fromPath` and `name=value` folders start."""
    return step.get("source", step["folder"])


def within_source(step: BronzeStep, path: str) -> str:
    return path.removeprefix(source_folder(step) + "/")


def is_delivery(step: BronzeStep, path: str) -> bool:
    """Whether the listing would give this file, which is named as `/Volumes/…`, with no scheme or escapes."""
    if not f"{path}/".startswith(watched_folder(step) + "/"):
        return False
    below = path.removeprefix(watched_folder(step)).split("/")
    return not any(map(_MARKER.fullmatch, below)) and _is_selected(step, "files", path)


def list_deliveries(step: BronzeStep) -> Iterator[Delivery]:
    paths = _files_under(step, watched_folder(step))
    return filter(None, (delivery_at(path) for path in paths if _is_selected(step, "files", path)))


def _is_selected(step: BronzeStep, kind: Literal["files", "folders"], path: str) -> bool:
    return "selection" not in step or bool(re.fullmatch(step["selection"][kind], within_source(step, path), re.DOTALL))


def _files_under(step: BronzeStep, folder: str) -> Iterator[str]:
    try:
        with os.scandir(folder) as listing:
            entries = [entry for entry in listing if not _MARKER.fullmatch(entry.name)]
    except FileNotFoundError:
        return  # Nothing has landed yet.
    except NotADirectoryError:
        if "selection" not in step:
            raise
        yield folder  # A `path` without an extension may name a file.
        return
    for entry in entries:
        path = f"{folder}/{entry.name}"
        if not entry.is_dir():
            yield path
        elif _is_selected(step, "folders", path):
            yield from _files_under(step, path)


def delivery_at(path: str) -> Delivery | None:
    try:
        status = os.stat(path)
    except FileNotFoundError:
        return None
    return Delivery(path, status.st_size, status.st_mtime_ns // 1000)
