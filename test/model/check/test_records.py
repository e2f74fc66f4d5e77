"""What the record of a run may do that a plan may not."""

import pytest

from support.live import at, event, mission, uav
from uav_scheduler.model.check import check
from uav_scheduler.model.plan import Plan


def rules(checked, **plan):
    return [violation.rule for violation in check(checked, Plan.model_validate(plan))]


@pytest.mark.parametrize(
    ("finish_s", "measured", "broken"),
    [
        (3, None, ["duration"]),
        (3, True, []),
        (1, True, ["duration"]),
        ([2, 3, 9], True, ["measured"]),
    ],
)
def test_a_measured_step_takes_at_least_its_least_time(finish_s, measured, broken):
    checked = mission(jobs=[{"id": "j", "steps": [{"duration_s": {"a": [2, 4, 8]}}]}])
    step = {"job": "j", "node": "a", "start_s": 0, "finish_s": finish_s, "measured": measured}
    assert rules(checked, assignments=[step]) == broken


def stop(x, time_s, **fields):
    return {"kind": "waypoint", "position": at(x), "arrive_s": time_s, "depart_s": time_s} | fields


@pytest.mark.parametrize(
    ("factor", "measured", "broken"),
    [(2, True, []), (2, None, ["reserve"]), (1.2, True, ["reserve"])],
)
def test_a_leg_that_an_event_slowed_is_not_charged_as_hovering(factor, measured, broken):
    checked = mission(
        [], [uav(hover_endurance_s=300)], [event(0, "slowdown", uav="a", factor=factor)]
    )
    stops = [stop(1000, 200), stop(0, 400, kind="base", id="home")]
    assert rules(checked, routes=[{"uav": "a", "stops": stops, "measured": measured}]) == broken


@pytest.mark.parametrize(("for_s", "broken"), [(100, []), (20, ["lost"])])
def test_a_uav_may_be_lost_unheard_while_its_link_is_down(for_s, broken):
    events = [event(10, "link_lost", node="a", for_s=for_s), event(90, "uav_lost", uav="a")]
    route = {"uav": "a", "stops": [stop(100, 10)], "lost": True, "measured": True}
    assert rules(mission(events=events), routes=[route]) == broken


@pytest.mark.parametrize(
    ("start_s", "measured", "broken"),
    [(6, True, []), (6, None, ["phone_range"]), (50, True, ["phone_range"])],
)
def test_a_phone_may_start_just_after_the_uav_has_left_its_range(start_s, measured, broken):
    phone = {"id": "p", "kind": "phone", "position": at(0), "cpu_hz": 1e9}
    job = {"id": "j", "source": "a", "qos": "image", "steps": [{"cycles": 1e9}]}
    step = {"job": "j", "node": "p", "start_s": start_s, "finish_s": 60, "measured": measured}
    route = {"uav": "a", "stops": [stop(1000, 100), stop(0, 200, kind="base", id="home")]}
    assert rules(mission(devices=[phone], jobs=[job]), routes=[route], assignments=[step]) == broken
