import shutil

import pytest
from lake import REPOSITORY, RUNTIME, Lake


@pytest.fixture(scope="session")
def lake(spark, storage, make_catalog, run_notebook, tmp_path_factory):
    """One product for the whole session. Each test deploys tables of its own into it."""
    make_catalog(
        Lake.catalog, ["raw", "bronze", "silver", "gold", "control"], ["raw.src", "gold.exports", "control.checkpoints"]
    )
    ignored = shutil.ignore_patterns("__pycache__")
    shutil.copytree(REPOSITORY / "notebooks", storage.on_disk(RUNTIME), ignore=ignored, dirs_exist_ok=True)
    return Lake(spark, storage, run_notebook, tmp_path_factory.mktemp("project"))
