"""`uav-scheduler demo`: whole missions, with every node in a process of its own."""

import io
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

pytest.importorskip("rclpy")

from support.command_line import COMMAND, children_of, is_running, run
from support.console import Operator, address_in, chromium
from uav_scheduler import check, load_plan
from uav_scheduler.resources import share_path
from uav_scheduler.ros.demo import _read_aside

HAWK_AT_HOME = """
bases: [{id: home, position: {x: 0, y: 0}}]
uavs: [{id: hawk, position: {x: 0, y: 0}, speed_mps: 10, range_m: 9000}]
"""


def flown(tmp_path, *arguments):
    result = run("demo", *arguments, "--speed", 200, "--out", tmp_path / "flown.json")
    assert (result.returncode, result.stderr) == (0, ""), result.stdout
    record = load_plan(tmp_path / "flown.json")
    assert check(record.mission, record) == []
    return record, result.stdout


def test_the_default_demo_tells_the_whole_story(tmp_path):
    record, shown = flown(tmp_path)
    assert [(left.task, left.reason) for left in record.unassigned] == [("generator", "too_heavy")]
    assert [route.uav for route in record.routes if route.lost] == ["stork"]
    assert all(route.stops[-1].kind == "base" for route in record.routes if not route.lost)
    assert any(stop.kind == "base" for route in record.routes for stop in route.stops[:-1])
    assert any(step.node.startswith("phone") for step in record.assignments)
    assert record.unassigned_jobs == ()
    assert "The console is at http://127.0.0.1:" in shown
    assert "moves from stork to" in shown
    assert "map-town runs again" in shown
    assert "Served 16 of 17 tasks" in shown


def test_a_killed_scheduler_finishes_the_mission_and_flies_nothing_twice(tmp_path):
    record, shown = flown(tmp_path, Path(__file__).with_name("crash.yaml"), "--no-console")
    assert "console" not in shown
    assert "Resumed from the journal" in shown
    assert sorted(id_ for route in record.routes for id_ in route.task_ids) == [
        f"t{number}" for number in range(10)
    ]
    assert [(left.task, left.reason) for left in record.unassigned] == [("unwanted", "cancelled")]
    # A second visit is on record as a stay at a waypoint.
    stays = [s for route in record.routes for s in route.stops if s.depart_s > s.arrive_s]
    assert not [stop for stop in stays if stop.kind == "waypoint"]


def test_it_flies_the_nanao_shelter_list_as_published(tmp_path, shared_data):
    shelters = shared_data / "nanao-2024" / "open_shelter_Nanao-shi_2024-01-09-1800.csv"
    fleet = share_path("examples", "shelter-fleet.yaml")
    record, _ = flown(
        tmp_path, fleet, "--tasks", shelters, "--column", "reward=人数", "--no-console"
    )
    assert record.unassigned == ()
    assert record.metrics["reward"] == sum(task.reward for task in record.mission.tasks) > 1000


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_it_ends_quietly_and_leaves_no_process_behind(ending, tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    command = [COMMAND, "demo", str(share_path("examples", "small.yaml")), "--speed", "1"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, **pipes) as demo:
        assert any("new routes" in line for line in demo.stdout)
        nodes = children_of(demo.pid)
        demo.send_signal(ending)
        assert demo.stderr.read() == ""
    assert len(nodes) == 4
    give_up_s = time.monotonic() + 30
    while any(map(is_running, nodes)):
        assert time.monotonic() < give_up_s
        time.sleep(0.05)


def test_kept_open_it_flies_what_the_operator_adds_and_outlives_its_console(tmp_path):
    mission, out = tmp_path / "mission.yaml", tmp_path / "flown.json"
    mission.write_text(HAWK_AT_HOME)
    command = [COMMAND, "demo", mission, "--keep-open", "--out", out]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with chromium() as browser, subprocess.Popen(command, text=True, **pipes) as demo:
        try:
            operator = Operator(browser, address_in(demo.stdout))
            assert any("stays ready" in line for line in demo.stdout)
            operator.press("Add a task")
            operator.click_map(0, 0)
            operator.page.get_by_label("East").fill("900")
            operator.page.get_by_label("North").fill("-400")
            operator.confirm("Add the task")
            (console,) = (
                pid
                for pid in children_of(demo.pid)
                if "__node:=console" in Path(f"/proc/{pid}/cmdline").read_text()
            )
            assert operator.errors == []
            os.kill(console, signal.SIGKILL)
            assert any("hawk landed" in line for line in demo.stdout)
        finally:
            demo.send_signal(signal.SIGINT)
        assert "flying on, though the console node ended" in demo.communicate()[1]
    assert demo.returncode == 0
    (stop,) = (stop for stop in load_plan(out).routes[0].stops if stop.kind == "task")
    assert (stop.id, stop.position.x, stop.position.y) == ("task-1", 900, -400)


def test_a_pipe_that_is_closed_under_its_reader_only_ends_the_lines():
    (pipe := io.StringIO("never read")).close()
    assert _read_aside(pipe).get(timeout=60) is None


def test_ctrl_c_while_a_node_is_being_started_is_neither_printed_nor_lost(tmp_path):
    script = f"""
import os, pathlib, signal
from uav_scheduler.ros.description import NodeSpec
from uav_scheduler.ros.supervisor import Supervisor

os.register_at_fork(after_in_parent=lambda: signal.raise_signal(signal.SIGINT))
try:
    with Supervisor(pathlib.Path({str(tmp_path)!r}), "unused") as supervisor:
        supervisor.start(NodeSpec("names", "brief", {{}}))
except KeyboardInterrupt:
    print("interrupted, having started", *supervisor.processes)
"""
    ended = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert (ended.stdout, ended.stderr) == ("interrupted, having started brief\n", "")


def test_a_record_can_be_piped(tmp_path):
    (mission := tmp_path / "mission.yaml").write_text(HAWK_AT_HOME)
    result = run("demo", mission, "--no-console", "--out", "/dev/stdout")
    assert json.loads(result.stdout)["routes"][0]["uav"] == "hawk"
    assert "Flying mission.yaml" in result.stderr


def test_bad_tiles_are_refused_before_anything_starts(tmp_path):
    result = run("demo", "--tiles", tmp_path / "town.mbtiles")
    assert (result.returncode, result.stdout) == (2, "")
    assert "town.mbtiles: no such file" in result.stderr


def test_an_id_that_cannot_be_a_topic_is_refused_before_anything_starts(tmp_path):
    mission = tmp_path / "mission.yaml"
    mission.write_text("uavs: [{id: my-uav, position: {x: 0, y: 0}, speed_mps: 1, range_m: 1}]")
    result = run("demo", mission)
    assert result.returncode == 2
    assert "uavs[0]: the id 'my-uav' is not a valid ROS name" in result.stderr
