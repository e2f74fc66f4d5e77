import errno
import json
import os
from pathlib import Path

import pytest

from support.exported_plans import fleet_mission, fleet_plan, saved
from support.hand_plans import at, hawk, stop
from uav_scheduler.cli.main import main
from uav_scheduler.model.plan import Plan

FORMATS = ("qgc", "waypoints", "geojson", "kml", "csv")


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(format_, out, *more, plan=None):
        saved(tmp_path, plan)
        return main(["export", "plan.json", "--format", format_, "--out", out, *more])

    return run


def files():
    return {str(path) for path in Path().rglob("*") if path.is_file()} - {"plan.json"}


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (("qgc", "out"), {"out/hawk-1.plan", "out/hawk-2.plan", "out/kite-1.plan"}),
        (("qgc", "x.plan"), {"x.plan", "x-hawk-2.plan", "x-kite-1.plan"}),
        (("qgc", "x.plan", "--uav", "kite"), {"x.plan"}),
        (("qgc", "x", "--uav", "hawk", "--sortie", "2"), {"x"}),
        (("waypoints", "a/b/", "--uav", "kite"), {"a/b/kite-1.waypoints"}),
        (("waypoints", ".", "--sortie", "1"), {"hawk-1.waypoints", "kite-1.waypoints"}),
        (("kml", "map.kml"), {"map.kml"}),
        (("csv", "."), {"plan.csv"}),
    ],
)
def test_it_says_what_it_wrote_and_where(run, capsys, arguments, expected):
    assert run(*arguments) == 0
    assert files() == expected
    said = capsys.readouterr().out
    assert all(f"Wrote {name}: " in said for name in expected)


def test_any_id_gives_a_file_of_its_own_inside_the_folder(run):
    ids = ["../up", "a/b", "a:b", "A_B", "..", "はやぶさ", "鷹" * 200]
    stops = [stop("a", at(1000), 100), stop("home", at(0), 200)]
    plan = fleet_plan(
        mission=fleet_mission(uavs=[hawk(id=id_) for id_ in ids]),
        routes=[{"uav": id_, "stops": stops} for id_ in ids],
    )
    assert run("qgc", "out", plan=plan) == 0
    names = ["up", "a_b", "a_b_2", "A_B_3", "uav", "はやぶさ", "鷹" * 40]
    assert files() == {f"out/{name}-1.plan" for name in names}


def test_sorties_of_an_earlier_plan_are_pointed_out(run, caplog):
    run("qgc", "out")
    assert "not of this plan" not in caplog.text
    run("qgc", "out", plan=fleet_plan(routes=fleet_plan().routes[:1]))
    assert "not of this plan: kite-1.plan" in caplog.text


@pytest.mark.parametrize(
    ("range_m", "status", "message"), [(5000, 0, "below the reserve"), (4100, 2, "empties")]
)
def test_climbs_that_the_plan_left_out_are_weighed(run, capsys, caplog, range_m, status, message):
    uavs = [hawk(), hawk(id="kite", range_m=range_m, hover_endurance_s=None)]
    assert run("qgc", "out", plan=fleet_plan(mission=fleet_mission(uavs=uavs))) == status
    said = caplog.text + capsys.readouterr().err
    assert "sortie 1 of kite" in said
    assert message in said
    assert "of hawk" not in said
    assert bool(files()) == (status == 0)


def test_a_waypoint_file_warns_that_it_has_no_fence(run, caplog):
    run("waypoints", "out")
    assert "no place for the no-fly zones" in caplog.text


@pytest.mark.parametrize("format_", FORMATS[:4])
def test_without_an_origin_there_is_no_map(run, capsys, format_):
    assert run(format_, "out", plan=fleet_plan(mission=fleet_mission(origin=None))) == 2
    assert "plan.json: the mission has no origin" in capsys.readouterr().err
    assert not Path("out").exists()


@pytest.mark.parametrize("copy", [None, fleet_mission(origin=None)])
def test_the_mission_file_makes_up_for_the_copy(run, copy):
    Path("mission.json").write_text(json.dumps(fleet_mission()))
    run("qgc", "usual.plan", "--uav", "kite")
    options = ("--uav", "kite", "--mission", "mission.json")
    assert run("qgc", "x.plan", *options, plan=fleet_plan(mission=copy)) == 0
    assert Path("x.plan").read_text() == Path("usual.plan").read_text()


def test_the_mission_file_takes_no_zone_out_of_the_fence(run):
    Path("mission.json").write_text(json.dumps(fleet_mission(no_fly=[])))
    run("qgc", "usual.plan", "--uav", "kite")
    assert run("qgc", "x.plan", "--uav", "kite", "--mission", "mission.json") == 0
    assert Path("x.plan").read_text() == Path("usual.plan").read_text()


def test_a_plan_without_its_mission_exports_what_it_has(run, capsys):
    place = {"x": 0, "y": 0, "lat": 37, "lon": 137}
    routes = [{"uav": "hawk", "stops": [stop("a", place, 5)]}]
    plan = Plan.model_validate({"routes": routes})
    assert [run(format_, "out/", plan=plan) for format_ in FORMATS] == [2, 2, 0, 0, 0]
    assert "--mission" in capsys.readouterr().err
    assert "137.0000000,37.0000000" in Path("out/plan.kml").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("qgc", "x.plan", "--uav", "owl"), "has no UAV 'owl'; give one of: hawk, kite, idle"),
        (("qgc", "x.plan", "--uav", "idle"), "'idle' does not fly"),
        (("qgc", "x.plan", "--uav", "hawk", "--sortie", "3"), "give a number from 1 to 2"),
        (("qgc", "plan.json"), "would overwrite an input"),
        (("csv", "./plan.json"), "would overwrite an input"),
        (("csv", "missing/x.csv"), "cannot be written"),
        (("csv", "x" * 300), "too long"),
        (("qgc", "plan.json/"), "cannot be used"),
        (("qgc", os.devnull), "only one sortie"),
        (("csv", ""), "--out is empty"),
    ],
)
def test_a_refusal_names_its_cause_and_writes_nothing(run, capsys, arguments, message):
    assert run(*arguments) == 2
    assert message in capsys.readouterr().err
    assert not files()
    assert Path("plan.json").read_text() == fleet_plan().to_json()


def test_a_full_disk_leaves_the_old_files(run, monkeypatch, capsys):
    Path("x.plan").write_text("old")
    # The plan itself and the first sortie still fit.
    room = iter(range(2))

    def fsync(_):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    assert run("qgc", "x.plan") == 2
    assert "x-hawk-2.plan: cannot be written: No space" in capsys.readouterr().err
    assert files() == {"x.plan"}
    assert Path("x.plan").read_text() == "old"
