"""The launch files, under the real `ros2 launch` wherever that is installed."""

import secrets
import shutil
import signal
import subprocess
from contextlib import closing
from pathlib import Path

import pytest

# Not `launch`: that name also finds this repository's folder of launch files.
pytest.importorskip("launch_ros")

from support.live import mission, task, two_uavs, uav
from uav_scheduler import check, load_mission
from uav_scheduler.dispatch.journal import Journal
from uav_scheduler.dispatch.record import record_of
from uav_scheduler.dispatch.track import UavRecord
from uav_scheduler.files.gazebo.launch_file import LAUNCH_TEXT
from uav_scheduler.resources import share_path
from uav_scheduler.ros.network import dds_settings
from uav_scheduler.solvers.choice import DEFAULT_CHOICE
from uav_scheduler.solvers.warming import warm_up
from uav_scheduler.vehicle.heights import with_layers

pytestmark = pytest.mark.skipif(not shutil.which("ros2"), reason="the ros2 command is absent")


def launch(file, folder, **arguments):
    warm_up(DEFAULT_CHOICE, None)
    arguments |= {"namespace": f"test_{secrets.token_hex(4)}", "journal": folder / "journal"}
    command = ["ros2", "launch", "uav_scheduler", file]
    command += [f"{name}:={value}" for name, value in arguments.items()]
    output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    return subprocess.Popen(command, cwd=folder, text=True, **output)


def test_the_fake_fleet_flies_a_mission_through_a_crash_and_ends(tmp_path):
    path = Path(__file__).with_name("crash.yaml")
    with launch("fleet.launch.py", tmp_path, mission=path, speed=100) as launched:
        shown = launched.stdout.read()
    assert launched.returncode == 0
    assert "Resumed from the journal" in shown
    assert "Traceback" not in shown
    with closing(Journal(tmp_path / "journal")) as journal:
        record = record_of(journal, load_mission(path))
    assert record.metrics["reward"] == 10
    assert check(record.mission, record) == []


def test_gazebos_launch_file_keeps_the_bridge_on_loopback(tmp_path, monkeypatch):
    from launch import LaunchContext
    from launch.actions import SetEnvironmentVariable

    expected = dds_settings({}) | {"GZ_IP": "127.0.0.1"}
    for name in expected:
        monkeypatch.setenv(name, "")  # So that it is put back afterwards.
        monkeypatch.delenv(name)
    file, context = {"__file__": str(tmp_path / "gazebo.launch.py")}, LaunchContext()
    exec(LAUNCH_TEXT, file)
    context.launch_configurations.update(gui="false", namespace="")
    for action in file["processes"](context):
        if isinstance(action, SetEnvironmentVariable):
            action.execute(context)
    assert {name: context.environment.get(name) for name in expected} == expected


def test_a_fleet_with_two_clocks_is_refused(tmp_path):
    (tmp_path / "vehicles.yaml").write_text("uavs: {b: {backend: gazebo}}")
    (tmp_path / "two.json").write_text(two_uavs([]).model_dump_json(exclude_none=True))
    arguments = {"mission": "two.json", "backend": "mavlink", "vehicles": "vehicles.yaml"}
    with launch("fleet.launch.py", tmp_path, **arguments) as launched:
        shown = launched.stdout.read()
    assert launched.returncode == 1
    assert "cannot share a fleet" in shown


def test_a_fake_uav_beside_a_real_one_flies_on_the_real_clock_and_in_its_layer(tmp_path):
    (tmp_path / "vehicles.yaml").write_text("uavs: {a: {backend: fake}, b: {companion: true}}")
    flown = mission([task("t", 10)], [uav("a", climb_mps=100), uav("b")])
    (tmp_path / "two.json").write_text(flown.model_dump_json(exclude_none=True))
    arguments = {"mission": "two.json", "backend": "mavlink", "vehicles": "vehicles.yaml"}
    with launch("fleet.launch.py", tmp_path, **arguments) as launched:
        assert any("a landed at home" in line for line in launched.stdout)
        launched.send_signal(signal.SIGINT)
        assert "Traceback" not in launched.stdout.read()
    with closing(Journal(tmp_path / "journal")) as journal:
        record = record_of(journal, with_layers(flown))
        assert journal.read("uav", UavRecord)["a"].uav.cruise_height_m == 30
    assert record.metrics["tasks_served"] == 1
    (_, landing) = [stop for stop in record.routes[0].stops if stop.id]
    assert landing.battery == pytest.approx(1 - (20 + 4 * 30 * 10 / 100) / 5000)


def test_the_scheduler_alone_takes_its_missions_tasks_and_stops_on_ctrl_c(tmp_path):
    path = share_path("examples", "small.yaml")
    with launch("scheduler.launch.py", tmp_path, mission=path) as launched:
        assert any("Ready" in line for line in launched.stdout)
        with pytest.raises(subprocess.TimeoutExpired):
            launched.wait(2)
        launched.send_signal(signal.SIGINT)
        shown = launched.stdout.read()
    assert "finished cleanly" in shown
    assert "Traceback" not in shown
    with closing(Journal(tmp_path / "journal")) as journal:
        record = record_of(journal, load_mission(path).model_copy(update={"tasks": ()}))
    assert {left.task for left in record.unassigned} == {"east", "corner", "west"}
