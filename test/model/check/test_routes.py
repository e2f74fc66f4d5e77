"""Each rule of flying, with a plan that breaks it and no other."""

import pytest

from support.hand_plans import BACK, THERE, at, broken, hawk, mission, route, stop
from uav_scheduler.model.check import check
from uav_scheduler.model.plan import Plan

GOOD = route(THERE, BACK)
LEFT_OUT = [{"task": "a", "reason": "crowded_out"}]


def test_a_plan_exactly_at_every_limit_passes():
    tight = mission(
        {"reserve": 0.78, "available_until_s": 220, "capabilities": ["winch"]},
        {"deadline_s": 120, "release_s": 100, "payload_kg": 2, "requires": ["winch"]},
    )
    assert broken(tight, GOOD, metrics={"reward": 1}) == []


@pytest.mark.parametrize(
    ("rule", "uav", "task"),
    [
        ("reserve", {"reserve": 0.781}, {}),
        ("reserve", {"battery": 0.41}, {}),
        ("availability", {"available_until_s": 219.99}, {}),
        ("deadline", {}, {"deadline_s": 119.99}),
        ("payload", {}, {"payload_kg": 2.01}),
        ("capability", {}, {"requires": ["winch"]}),
    ],
)
def test_a_limit_just_missed(rule, uav, task):
    assert broken(mission(uav, task), GOOD) == [rule]


@pytest.mark.parametrize(
    ("rule", "stops"),
    [
        ("speed", [stop("a", at(1000), 99, 120), BACK]),
        ("service", [stop("a", at(1000), 100, 119), BACK]),
        ("position", [stop("a", at(900), 100, 120), BACK]),
        ("position", [THERE, stop("home", at(0, 0, 50), 220)]),
        ("times", [THERE, stop("home", at(0), 220, 200)]),
        ("end", [THERE]),
        ("landed", [THERE | {"landed": True}, BACK]),
        ("unknown_task", [THERE, stop("b", at(1000), 120), BACK]),
        ("unknown_base", [THERE, BACK | {"id": "away"}]),
        ("repeated_task", [THERE, stop("a", at(1000), 120, 140), stop("home", at(0), 240)]),
        ("turnaround", [THERE, stop("home", at(0), 220, 249), stop("home", at(0), 250)]),
    ],
)
def test_a_wrong_stop(rule, stops):
    assert broken(mission(), route(*stops)) == [rule]


def test_service_waits_for_the_release():
    early = route(THERE, stop("home", at(0), 230))
    assert broken(mission(task={"release_s": 110}), early) == ["release"]


def test_a_violation_reads_as_a_sentence_with_figures():
    [violation] = check(mission(task={"deadline_s": 90}), Plan(routes=[GOOD]))
    assert str(violation) == (
        "hawk finishes task 'a' at 120 s, after its deadline of 90 s (deadline)."
    )


def test_every_uav_and_task_is_accounted_for_once():
    assert broken(mission(), GOOD, route(uav="owl")) == ["unknown_uav"]
    assert broken(mission(), GOOD, route()) == ["repeated_uav"]
    assert broken(mission(), route()) == ["missing_task"]
    assert broken(mission(), GOOD, unassigned=LEFT_OUT) == ["repeated_task"]
    assert broken(mission(), GOOD, unassigned=[{"task": "b", "reason": "x"}]) == ["unknown_task"]
    two = mission(uavs=[hawk(), hawk(id="owl")])
    assert broken(two, GOOD, GOOD | {"uav": "owl"}) == ["repeated_task"]


@pytest.mark.parametrize("reward", [2, "1", True, float("nan"), 10**400])
def test_the_stated_reward_is_recomputed(reward):
    assert broken(mission(), GOOD, metrics={"reward": reward}) == ["reward"]


def test_a_stated_battery_is_not_believed():
    boastful = route(THERE | {"battery": 1}, BACK | {"battery": 1})
    assert broken(mission({"battery": 0.3}), boastful) == ["reserve"]


def test_time_in_the_air_costs_hover_but_time_on_the_ground_is_free():
    tight = mission({"reserve": 0.78})
    later = [stop("a", at(1000), 600, 620), stop("home", at(0), 720, 9000)]
    assert broken(tight, route(*later, start_s=500)) == []
    assert broken(tight, route(*later)) == ["reserve"]


def test_a_base_gives_a_fresh_battery_and_a_full_payload():
    tasks = [{"id": name, "position": at(1000), "payload_kg": 2} for name in "ab"]
    twice = mission({"reserve": 0.8}, tasks=tasks)
    first = stop("a", at(1000), 100)
    again = [stop("home", at(0), 200, 230), stop("b", at(1000), 330), stop("home", at(0), 430)]
    assert broken(twice, route(first, *again)) == []
    assert broken(twice, route(first, stop("b", at(1000), 100), stop("home", at(0), 200))) == [
        "payload"
    ]


def test_below_its_reserve_a_uav_may_only_stay_or_swap_where_it_stands():
    swap = [stop("home", at(0), 0, 30), stop("a", at(1000), 130, 150), stop("home", at(0), 250)]
    assert broken(mission({"battery": 0.1}), route(), unassigned=LEFT_OUT) == []
    assert broken(mission({"battery": 0.1}), route(*swap)) == []
    away = mission({"battery": 0.1, "position": at(10)})
    assert broken(away, route(stop("home", at(0), 1)), unassigned=LEFT_OUT) == ["reserve"]


def test_landing_makes_the_wait_free_for_a_uav_that_may_end_anywhere():
    free = mission({"end": "anywhere"})
    assert broken(free, route(stop("a", at(1000), 100, 5000, landed=True))) == []
    assert broken(free, route(stop("a", at(1000), 100, 5000))) == ["reserve"]


def hops(flown_s):
    """A hundred legs that each need 1.04 s."""
    return route(*(stop(None, at(10.4 * n), round(flown_s * n, 1)) for n in range(1, 101)))


def test_rounded_times_pass_but_cannot_add_up_to_a_gain():
    wander = mission({"end": "anywhere", "reserve": 1 - 0.104}, tasks=[])
    assert broken(wander, hops(1.04)) == []
    assert set(broken(wander, hops(1.0))) == {"speed"}


def test_a_rounded_take_off_is_not_charged_as_waiting():
    tight = mission({"reserve": 0.78}, {"release_s": 150.04})
    stops = [stop("a", at(1000), 150.0, 170.0), stop("home", at(0), 270.0)]
    assert broken(tight, route(*stops, start_s=50.0)) == []


def test_climbing_to_the_cruise_height_takes_time_and_battery():
    climber = {"cruise_height_m": 30, "climb_mps": 3}
    stops = [stop("a", at(1000), 120, 140), stop("home", at(0), 260)]
    assert broken(mission(climber | {"reserve": 0.74}), route(*stops)) == []
    assert broken(mission(climber | {"reserve": 0.741}), route(*stops)) == ["reserve"]
    assert set(broken(mission(climber), GOOD)) == {"speed"}
    diverted = route(stop(None, at(0, 0, 15), 5), stop(None, at(500, 0, 30), 60), *stops)
    assert broken(mission(climber | {"reserve": 0.74}), diverted) == []


@pytest.mark.parametrize(
    ("event", "expected"),
    [
        ({"kind": "uav_lost", "uav": "hawk", "at_s": 50}, []),
        ({"kind": "battery_drain", "uav": "hawk", "at_s": 0, "factor": 20}, []),
        ({"kind": "uav_lost", "uav": "hawk", "at_s": 500}, ["lost"]),
        ({"kind": "link_lost", "node": "hawk", "at_s": 10, "for_s": 5}, ["lost"]),
        ({"kind": "scheduler_crash", "at_s": 10}, ["lost"]),
    ],
)
def test_a_loss_needs_an_event_that_explains_it(event, expected):
    fallen = route(stop(None, at(500), 50), lost=True)
    assert broken(mission(events=[event]), fallen, unassigned=LEFT_OUT) == expected


def test_geographic_positions_are_checked_too():
    placed = mission(origin={"lat": 37, "lon": 137})
    real = placed.tasks[0].position
    geographic = {"lat": real.lat, "lon": real.lon}
    assert broken(placed, route(THERE | {"position": geographic}, BACK)) == []
    misleading = at(1000) | {"lat": 37.5, "lon": 137}
    assert broken(placed, route(THERE | {"position": misleading}, BACK)) == ["position"]
