"""`find: autoloader` loads what a listing would, whatever becomes of its checkpoint."""

import os
import shutil
from pathlib import Path

import pytest
from crashing import killed_after
from lake import counts
from medallion_runtime import arrivals

pytestmark = pytest.mark.slow

PRODUCT = """
tables:
  src.watched: { columns: { n: int }, clusterBy: n }
environments:
  local: { sources: { src: { find: %s } } }
"""


def deploy(lake, find):
    lake.deploy(PRODUCT % find)
    return "bronze.tb_src_watched"


def test_each_delivery_loads_once_through_a_switch_a_kill_and_a_lost_checkpoint(lake, monkeypatch):
    awkward = "ano=2024/São [1], 50%+.csv"
    for name, content in {"listed.csv": "n\n1\n", "Thumbs.db": "n\n0\n"}.items():
        lake.land("watched", name, content)
    lake.run(deploy(lake, "listing"))

    bronze = deploy(lake, "autoloader")
    looked_at, delivery_at = [], arrivals.delivery_at
    monkeypatch.setattr(arrivals, "list_deliveries", None)
    monkeypatch.setattr(arrivals, "delivery_at", lambda path: looked_at.append(path) or delivery_at(path))
    lake.land("watched", awkward, "n\n2\n")
    # After the stream's write, when the checkpoint has passed a file that no batch holds.
    with killed_after(lake, 1):
        lake.run(bronze)
    assert counts(lake.run(bronze)) == (1, 1, 0)

    lake.land("watched", awkward, "n\n3\n")
    lake.land("watched", "decades old.csv", "n\n4\n")
    os.utime(lake.path("watched", "decades old.csv"), (1e9, 1e9))
    assert counts(lake.run(bronze)) == (2, 2, 0)

    for checkpoint in Path(f"/Volumes/{lake.catalog}/control/checkpoints").iterdir():
        shutil.rmtree(checkpoint)
    assert counts(lake.run(bronze)) == (0, 0, 0)

    names = ["listed.csv", awkward, awkward, "decades old.csv"]
    assert lake.values(bronze, "n", "nm_file_origin") == [
        (n, lake.path("watched", name)) for n, name in enumerate(names, 1)
    ]
    assert sorted(looked_at) == sorted(lake.path("watched", name) for name in names[1:])
