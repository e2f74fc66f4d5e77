"""`upload` as a user runs it, on real UDP."""

import signal
from contextlib import closing

import pytest

pytest.importorskip("pymavlink")

import uav_scheduler
from support.autopilot_thread import free_port, running
from support.live import task
from support.mavlink_bench import HOME, UAV
from support.mavlink_field import mission
from uav_scheduler.cli.main import main
from uav_scheduler.files import save_plan
from uav_scheduler.sim.autopilot.autopilot import Autopilot
from uav_scheduler.vehicle.mavlink.ports import open_port


def plan_file(folder, tasks, uavs="ab", **sections):
    path = folder / "plan.json"
    save_plan(uav_scheduler.plan(mission(tasks, uavs, **sections), iterations=10), path)
    return path


def upload(path, url, *options, uav="a"):
    return main(["upload", str(path), "--uav", uav, "--connect", url, *options])


def test_it_loads_the_chosen_sortie_signed_and_does_not_arm(tmp_path, capsys):
    tasks = [task("t1", 300, payload_kg=4, deadline_s=50), task("t2", -300, payload_kg=4)]
    path, key, port = plan_file(tmp_path, tasks, "a"), tmp_path / "key", free_port()
    key.write_text("07" * 32)
    with closing(open_port(f"udpout:127.0.0.1:{port}")) as radio:
        autopilot = Autopilot(radio, "ardupilot", UAV, HOME, key=bytes([7] * 32))
        with running(autopilot.advance):
            url = f"udpin:127.0.0.1:{port}"
            assert upload(path, url, "--sortie", "2", "--signing-key-file", str(key)) == 0
    said = capsys.readouterr().out
    assert "Sortie 2 of 2 for a is aboard system 1 (ArduPilot): 10 items" in said
    assert "Tasks: t2" in said
    assert min(item.y for item in autopilot.store.items if item.y) < 1_400_000_000
    assert not autopilot.armed


@pytest.mark.parametrize(
    ("uav", "options", "status", "cause"),
    [
        ("a", ["--wait", "0.1"], 1, "no autopilot's heartbeat"),
        ("b", [], 1, "b has nothing to fly"),
        ("c", [], 2, "plan.json: there is no UAV 'c'"),
        ("a", ["--sortie", "2"], 2, "a flies 1"),
        ("a", ["--connect", "radio"], 2, "is not a link"),
        ("a", ["--signing-key-file", "no-such.key"], 2, "no-such.key: cannot be read"),
    ],
)
def test_what_cannot_be_done_is_explained(tmp_path, capsys, uav, options, status, cause):
    uavs = [{"id": "a", "capabilities": ["x"]}, "b"]
    path = plan_file(tmp_path, [task("t", 300, requires=["x"])], uavs)
    assert upload(path, f"udpin:127.0.0.1:{free_port()}", *options, uav=uav) == status
    assert cause in capsys.readouterr().err


@pytest.mark.parametrize("option", [("--system-id", "0"), ("--sortie", "0"), ("--wait", "nan")])
def test_a_number_out_of_range_is_refused(capsys, option):
    with pytest.raises(SystemExit, match="2"):
        upload("plan.json", "radio", *option)
    assert f"{option[0]}: should be" in capsys.readouterr().err


def test_ctrl_c_in_the_middle_warns_of_what_may_be_aboard(tmp_path, caplog):
    path, port = plan_file(tmp_path, [task("t", 300)], "a"), free_port()
    with closing(open_port(f"udpout:127.0.0.1:{port}")) as radio:
        autopilot = Autopilot(radio, "ardupilot", UAV, HOME)
        hear = autopilot.hear

        def interrupt_at_item_3(message):
            if message.get_type() == "MISSION_ITEM_INT" and message.seq == 3:
                autopilot.hear = lambda _: None
                signal.raise_signal(signal.SIGINT)
            else:
                hear(message)

        autopilot.hear = interrupt_at_item_3
        with running(autopilot.advance):
            assert upload(path, f"udpin:127.0.0.1:{port}") == 130
    assert len(autopilot.store.items) == 3
    assert "half written" in caplog.text


@pytest.mark.parametrize(
    ("range_m", "status", "cause"), [(800, 1, "below the reserve"), (760, 2, "empties")]
)
def test_climbs_that_the_plan_did_not_count_are_weighed(
    tmp_path, capsys, caplog, range_m, status, cause
):
    uav = {"id": "a", "range_m": range_m, "climb_mps": 7}
    path = plan_file(tmp_path, [task("t", 300)], [uav])
    assert upload(path, f"udpin:127.0.0.1:{free_port()}", "--wait", "0.1") == status
    assert cause in capsys.readouterr().err + caplog.text
