"""`find: autoloader` loads what a listing would, whatever becomes of its checkpoint."""

import os
import shutil
from pathlib import Path

import pytest
from lake import counts, name_of
from medallion_runtime import arrivals
from test_crashes import killed_after

PRODUCT = """
tables:
  src.%s: { columns: { n: int }, clusterBy: n }
environments:
  local: { sources: { src: { find: %s } } }
"""


def deploy(lake, table, find):
    lake.deploy(PRODUCT % (table, find))
    return f"bronze.tb_src_{table}"


def checkpoints(lake):
    return Path(f"/Volumes/{lake.catalog}/control/checkpoints")


def numbers(lake, table):
    return sorted(n for (n,) in lake.values(table, "n"))


def test_new_overwritten_and_old_files_load_once_and_the_folder_is_never_listed(lake, monkeypatch):
    bronze = deploy(lake, "watched", "autoloader")
    monkeypatch.setattr(arrivals, "list_deliveries", None)
    awkward = "ano=2024/São [1], 50%+.csv"
    for name, content in {"a.csv": "n\n1\n", awkward: "n\n2\n", "Thumbs.db": "n\n0\n"}.items():
        lake.land("watched", name, content)
    assert counts(lake.run(bronze)) == (2, 2, 0)

    lake.land("watched", awkward, "n\n3\n")
    lake.land("watched", "copied.csv", "n\n4\n")
    os.utime(lake.path("watched", "copied.csv"), (1e9, 1e9))
    looked_at, delivery_at = [], arrivals.delivery_at
    monkeypatch.setattr(arrivals, "delivery_at", lambda path: looked_at.append(path) or delivery_at(path))
    assert counts(lake.run(bronze)) == (2, 2, 0)
    assert sorted(map(name_of, looked_at)) == [name_of(awkward), "copied.csv"]
    origins = [lake.path("watched", name) for name in ("a.csv", awkward, awkward, "copied.csv")]
    assert lake.values(bronze, "n", "nm_file_origin") == list(enumerate(origins, 1))


@pytest.mark.slow
def test_a_kill_a_lost_checkpoint_or_a_switch_loses_and_doubles_nothing(lake):
    bronze = deploy(lake, "switched", "autoloader")
    assert counts(lake.run(bronze)) == (0, 0, 0)
    lake.land("switched", "0.csv", "n\n0\n")
    lake.run(deploy(lake, "switched", "listing"))
    deploy(lake, "switched", "autoloader")

    # After the stream's write, and after the claim. What follows is the same as with a listing.
    for commits in (1, 2):
        lake.land("switched", f"{commits}.csv", f"n\n{commits}\n")
        with killed_after(lake, commits):
            lake.run(bronze)
        if commits == 1:
            for commit in checkpoints(lake).glob("*/commits"):
                shutil.rmtree(commit)
        assert counts(lake.run(bronze)) == (1, 1, 0)

    for checkpoint in checkpoints(lake).iterdir():
        shutil.rmtree(checkpoint)
    lake.land("switched", "3.csv", "n\n3\n")
    lake.run(bronze)
    lake.run(deploy(lake, "switched", "listing"))
    assert numbers(lake, bronze) == [0, 1, 2, 3]
