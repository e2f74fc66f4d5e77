"""Files of each released format, which every later release must read.

A new format version gets new samples beside these. `plan` and `simulate` wrote the plan and the
record from the mission.
"""

import json
from pathlib import Path

import pytest

from uav_scheduler import InputError, check, load_mission, load_plan
from uav_scheduler.cli.main import main
from uav_scheduler.model.mission import MISSION_VERSION
from uav_scheduler.model.plan import PLAN_VERSION

SAMPLES = Path(__file__).with_name("samples")
PLANS = ["plan-1.json", "record-1.json"]


def holds(whole, part):
    """Whether it has every value of `part`. A later release may add keys."""
    if isinstance(part, dict):
        return all(key in whole and holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return len(whole) == len(part) and all(map(holds, whole, part))
    return whole == (pytest.approx(part) if isinstance(part, float) else part)


def stored(name):
    return json.loads((SAMPLES / name).read_text("utf-8"))


def test_the_mission_means_what_it_meant_when_the_plan_was_made():
    mission = load_mission(SAMPLES / "mission-1.yaml")
    assert holds(mission.model_dump(mode="json"), stored("plan-1.json")["mission"])


@pytest.mark.parametrize("name", PLANS)
def test_a_plan_keeps_every_value_and_passes_the_check(name):
    plan = load_plan(SAMPLES / name)
    assert holds(plan.model_dump(mode="json"), stored(name))
    assert check(load_mission(SAMPLES / "mission-1.yaml"), plan) == []


@pytest.mark.parametrize("name", PLANS)
@pytest.mark.parametrize("format_", ["qgc", "csv"])
def test_a_plan_can_still_be_exported(tmp_path, name, format_):
    assert main(["export", str(SAMPLES / name), "--format", format_, "--out", str(tmp_path)]) == 0
    assert any(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("load", "what", "newest"),
    [(load_mission, "mission", MISSION_VERSION), (load_plan, "plan", PLAN_VERSION)],
)
def test_the_newest_format_has_a_sample_and_a_newer_is_refused_by_name(
    tmp_path, load, what, newest
):
    assert any(SAMPLES.glob(f"{what}-{newest}.*"))
    (tmp_path / "next.json").write_text(json.dumps({"warp": 9, "version": newest + 1}))
    message = (
        rf"next\.json, line 1: version: .* {what} format {newest}, not {newest + 1}; upgrade.*"
    )
    with pytest.raises(InputError, match=rf"\A.*{message}\Z"):
        load(tmp_path / "next.json")
