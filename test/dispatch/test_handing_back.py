"""A UAV that a pilot or a failsafe takes is stood down, but only until it is handed back."""

import pytest

from support.live import Live, mission, task
from uav_scheduler.model.reports import Failure


def report(live, kind):
    live.dispatcher.hear_failure(Failure(node="a", id=kind, kind=kind), live.now_s)
    live.run(live.now_s + 2)
    return live.dispatcher.fleet.track("a").record.duty


@pytest.fixture
def live():
    live = Live(mission([task("t", 1000)]))
    live.run(10)
    return live


def test_it_returns_to_work_though_the_scheduler_has_restarted(live):
    assert report(live, "uncontrolled") == "stood_down"
    live.restart_scheduler()
    assert report(live, "handed_back") == "active"
    live.finish()
    assert live.served() == ["t"]


@pytest.mark.parametrize(
    ("before", "meanwhile", "after"),
    [
        ("held", None, "held"),
        ("held", ("active", None), "active"),
        ("active", ("recalled", None), "recalled"),
        ("recalled", ("held", None), "recalled"),
        ("active", ("stood_down", "a"), "stood_down"),
    ],
)
def test_it_comes_back_under_the_operators_last_command(live, before, meanwhile, after):
    live.command(before)
    report(live, "uncontrolled")
    if meanwhile:
        live.command(*meanwhile)
    assert live.dispatcher.fleet.track("a").record.duty == "stood_down"
    assert report(live, "handed_back") == after


def test_one_that_must_land_stays_down(live):
    report(live, "uncontrolled")
    report(live, "must_land")
    assert report(live, "handed_back") == "stood_down"
