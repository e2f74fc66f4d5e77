import runpy
import shutil
from pathlib import Path

import pytest

from support.shared_data import REPOSITORY
from uav_scheduler import resources


def share_path_of_copy(site: Path):
    package = site / "uav_scheduler"
    package.mkdir(parents=True)
    return runpy.run_path(shutil.copy(resources.__file__, package))["share_path"]


def test_files_are_found_in_this_installation():
    found = resources.share_path("msg", "Task.msg")
    assert found.read_text() == (REPOSITORY / "msg/Task.msg").read_text()


@pytest.mark.parametrize("site", ["lib/python3.12/site-packages", "Lib/site-packages", "."])
def test_files_are_found_in_the_nearest_prefix(tmp_path, site):
    prefix = tmp_path / "overlay"
    for share in (tmp_path / "share/uav_scheduler", prefix / "share/uav_scheduler"):
        share.mkdir(parents=True)
        (share / "package.xml").touch()

    share_path = share_path_of_copy(prefix / site)

    assert share_path("config", "a.yaml") == prefix / "share/uav_scheduler/config/a.yaml"


def test_a_package_copied_without_its_files_says_what_to_do(tmp_path):
    with pytest.raises(FileNotFoundError, match="reinstall"):
        share_path_of_copy(tmp_path)("config")
