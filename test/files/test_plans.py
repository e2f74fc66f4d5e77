"""Plan files."""

import json
import os

import pytest

from support.hand_plans import BACK, THERE, mission, route
from uav_scheduler.files import load_plan, save_plan
from uav_scheduler.model.errors import InputError
from uav_scheduler.model.plan import Plan

PLAN = Plan(
    routes=[route(THERE | {"landed": True}, BACK)],
    metrics={"reward": 1, "exact": True},
    mission=mission(task={"name": "山王小学校", "emergency": True}),
)


def test_a_saved_plan_loads_unchanged(tmp_path):
    save_plan(PLAN, tmp_path / "plan")
    assert load_plan(tmp_path / "plan") == PLAN


def test_a_failed_save_leaves_the_old_plan_and_nothing_else(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "plan.json"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match=r"plan\.json: cannot be written: No space"):
        save_plan(PLAN, path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_saving_keeps_a_link_and_the_permissions(tmp_path):
    real, link = tmp_path / "real.json", tmp_path / "link.json"
    real.touch(mode=0o600)
    link.symlink_to(real)
    save_plan(PLAN, link)
    assert load_plan(real) == PLAN
    assert real.stat().st_mode & 0o777 == 0o600


def test_a_plan_can_go_to_standard_output(capfd):
    save_plan(PLAN, "/dev/stdout")
    assert json.loads(capfd.readouterr().out)["routes"][0]["uav"] == "hawk"


def test_a_bad_plan_names_the_line(tmp_path):
    path = tmp_path / "plan.json"
    path.write_text('{"routes": [\n{"uav": "hawk",\n"start_s": -1}]}')
    with pytest.raises(InputError, match=r"line 3: routes\[0\].start_s"):
        load_plan(path)


def test_a_metric_that_is_no_number_is_refused(tmp_path):
    (tmp_path / "plan.json").write_text('{"metrics": {"front": [[1, NaN]]}}')
    with pytest.raises(InputError, match=r"metrics\.front: holds NaN"):
        load_plan(tmp_path / "plan.json")
