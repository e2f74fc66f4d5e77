import signal
import sys
import time

from uav_scheduler.cli import init
from uav_scheduler.cli.main import main


def test_a_ctrl_c_that_falls_in_a_finaliser_still_ends_the_command_quietly(monkeypatch, capsys):
    class Interrupted:
        def __del__(self):
            signal.raise_signal(signal.SIGINT)

    def run(_):
        Interrupted()
        for _ in range(1000):
            time.sleep(0.01)
        return 0

    monkeypatch.setattr(init, "run", run)
    assert main(["init"]) == 130
    assert capsys.readouterr().err == ""


def test_another_error_in_a_finaliser_is_reported_as_usual(monkeypatch):
    class Faulty:
        def __del__(self):
            raise ValueError("torn")

    def run(_):
        Faulty()
        return 0

    reported = []
    monkeypatch.setattr(sys, "unraisablehook", lambda lost: reported.append(str(lost.exc_value)))
    monkeypatch.setattr(init, "run", run)
    assert main(["init"]) == 0
    assert reported == ["torn"]
