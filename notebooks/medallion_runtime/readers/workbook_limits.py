"""Workbooks are read on the driver, so each has a limit, and so has a batch of them."""

import os
import zipfile

from ..listing import Delivery
from ..plan import BronzeStep
from .layout import Unusable

LARGEST_FILE = 20 * 2**20
LARGEST_UNPACKED = 100 * 2**20
# A sparse sheet, or one that repeats a long text, grows far past the size of its XML.
MOST_CELLS = 5_000_000
MOST_CHARACTERS = 100_000_000
MOST_IN_A_BATCH = 200

TOO_LARGE_FIX = "save the sheet as CSV, which has no limit"


def check_size(path: str) -> None:
    if os.stat(path).st_size > LARGEST_FILE:
        raise Unusable(f"is over {LARGEST_FILE >> 20} MiB, the limit for a workbook; {TOO_LARGE_FIX}")
    if _unpacked_size(path) > LARGEST_UNPACKED:
        raise Unusable(f"unpacks to over {LARGEST_UNPACKED >> 20} MiB, the limit for a workbook; {TOO_LARGE_FIX}")


def one_batch(step: BronzeStep, deliveries: list[Delivery]) -> list[Delivery]:
    """As many as can be read together, and at least one. The oldest go first, so that the newest still wins."""
    if step["reading"]["files"] != "xlsx":
        return deliveries
    taken: list[Delivery] = []
    total = 0
    for delivery in sorted(deliveries, key=lambda delivery: (delivery.modified, delivery.path))[:MOST_IN_A_BATCH]:
        size = _unpacked_size(delivery.path) if delivery.size <= LARGEST_FILE else 0
        total += size if size <= LARGEST_UNPACKED else 0
        if total > LARGEST_UNPACKED:
            break
        taken.append(delivery)
    return sorted(taken)


def _unpacked_size(path: str) -> int:
    """As the archive states it, which is as far as zipfile reads. 0 for a file that will not be read anyway."""
    try:
        with zipfile.ZipFile(path) as archive:
            return sum(part.file_size for part in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError, FileNotFoundError):
        return 0
