"""`autopilots` as a user runs it, on real UDP."""

import signal
import subprocess

import pytest

pytest.importorskip("pymavlink")

from support.autopilot_thread import free_port
from support.command_line import COMMAND
from uav_scheduler.cli.main import main
from uav_scheduler.resources import share_path

EXERCISE = str(share_path("examples", "exercise.yaml"))


def test_they_take_a_sortie_from_upload_and_end_quietly_on_ctrl_c(tmp_path, capsys):
    plan, port = str(tmp_path / "plan.json"), free_port()
    command = [COMMAND, "autopilots", EXERCISE, "--port", str(port), "--autopilot", "ardupilot"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, **pipes) as autopilots:
        try:
            assert main(["plan", EXERCISE, "--iterations", "10", "--out", plan]) == 0
            assert autopilots.stdout.readline() == "alpha is system 1, as ardupilot\n"
            link = ["--connect", f"udpin:127.0.0.1:{port}", "--system-id", "2"]
            assert main(["upload", plan, "--uav", "bravo", *link]) == 0
        finally:
            autopilots.send_signal(signal.SIGINT)
        assert autopilots.stderr.read() == ""
    assert autopilots.returncode == 130
    assert "for bravo is aboard system 2 (ArduPilot)" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("uavs: []", [], "mission.yaml: has 0 UAVs"),
        (
            "uavs: [{id: a, position: {x: 0, y: 0}, speed_mps: 1, range_m: 1}]",
            [],
            "mission.yaml: the mission has no origin",
        ),
        ("uavs: []", ["--loss", "20"], "--loss: should be a share"),
        ("uavs: []", ["--delay", "nan"], "--delay: should be"),
    ],
)
def test_bad_input_is_explained(tmp_path, capsys, text, options, cause):
    (tmp_path / "mission.yaml").write_text(text)
    assert main(["autopilots", str(tmp_path / "mission.yaml"), *options]) == 2
    assert cause in capsys.readouterr().err


def test_a_port_that_cannot_be_is_refused(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["autopilots", EXERCISE, "--port", "70000"])
    assert "--port: should be a whole number from 1 to 65535" in capsys.readouterr().err
