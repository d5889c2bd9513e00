"""Real public data with expected results, which lies beside the checkout and is no part of it."""

import os
import warnings
from pathlib import Path

import pytest

SHARED = Path(__file__).parents[3] / "shared"


def shared(*parts):
    """The path of a shared file. Without the folder the test skips, and in CI it fails."""
    if not SHARED.is_dir():
        why = f"{SHARED} is missing, so this test of real data cannot run."
        if os.environ.get("CI"):
            pytest.fail(why, pytrace=False)
        warnings.warn(why, stacklevel=2)
        pytest.skip(why)
    return SHARED.joinpath(*parts)
