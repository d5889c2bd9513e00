"""The files in a table's raw folder."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass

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


def list_deliveries(step: BronzeStep) -> Iterator[Delivery]:
    return _files_under(step["folder"])


def _files_under(folder: str) -> Iterator[Delivery]:
    try:
        with os.scandir(folder) as listing:
            entries = [entry for entry in listing if not _MARKER.fullmatch(entry.name)]
    except FileNotFoundError:
        return  # Nothing has landed yet.
    for entry in entries:
        path = f"{folder}/{entry.name}"
        if entry.is_dir():
            yield from _files_under(path)
        elif delivery := delivery_at(path):
            yield delivery


def delivery_at(path: str) -> Delivery | None:
    try:
        status = os.stat(path)
    except FileNotFoundError:
        return None
    return Delivery(path, status.st_size, status.st_mtime_ns // 1000)
