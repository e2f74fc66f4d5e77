"""Finds the public data sets, which are kept outside the repository."""

import os
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).resolve().parents[2]


def shared_data_folder() -> Path:
    """Return the folder of data sets, or skip the calling test."""
    folder = Path(os.environ.get("UAV_SCHEDULER_DATA") or REPOSITORY.parent / "shared" / "data")
    if not folder.is_dir():
        pytest.skip(f"no data sets at {folder}; set UAV_SCHEDULER_DATA to their folder")
    return folder
