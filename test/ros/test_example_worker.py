"""examples/worker.py, as a real process beside a real scheduler."""

import signal
import subprocess
import sys

import pytest

pytest.importorskip("rclpy")

from support.ros_station import station
from uav_scheduler import msg, srv
from uav_scheduler.resources import share_path
from uav_scheduler.ros import qos


def test_it_runs_registered_functions_and_nothing_else(tmp_path):
    marker = tmp_path / "was-run"
    functions = {"good": "count_primes", "bad": f"touch {marker}"[:200]}
    with station(tmp_path) as probe:
        statuses = probe.listen("job_status", msg.WorkStatus, qos.EVENTS)
        command = [sys.executable, share_path("examples", "worker.py"), "--ros-args"]
        command += ["-r", "__node:=laptop", "-r", f"__ns:={probe.node.get_namespace()}"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as worker:
            try:
                for id_, function in functions.items():
                    steps = [msg.Step(cycles=[1e8] * 3, function=function)] * 2
                    probe.call("submit_job", srv.SubmitJob, job=msg.Job(id=id_, steps=steps))
                ends = {("good", "done"), ("bad", "rejected")}
                probe.until(lambda: ends <= {(status.id, status.state) for status in statuses})
            finally:
                worker.send_signal(signal.SIGINT)
            printed = worker.stdout.read().splitlines()
    assert printed == ["good step 0: 5133 primes", "good step 1: 5133 primes"]
    assert "no function 'touch" in next(s.detail for s in statuses if s.state == "rejected")
    assert not marker.exists()
