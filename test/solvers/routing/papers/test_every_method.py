"""What holds of all seven methods, on missions wider than their papers' models."""

import threading
from dataclasses import replace

import pytest

import uav_scheduler
from support.live import REAL_LINKS, Live
from support.live_missions import poor_radio, random_mission
from support.routing_missions import ids, problem_of, random_problem, task, uav, violations
from uav_scheduler.sim import generators
from uav_scheduler.solvers import routing
from uav_scheduler.solvers.choice import NAMES, Choice
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.routing import papers

pytestmark = pytest.mark.parametrize("name", [n for n in NAMES["routing"] if n != "search"])


def solve(name, problem):
    return papers.solve(name, problem, Effort())


@pytest.mark.parametrize("live", [False, True])
def test_every_answer_passes_the_checker(name, live):
    served = 0
    for seed in range(40):
        problem = random_problem(seed, tasks=12, uavs=3, zones=seed % 3, live=live)
        result = solve(name, problem)
        # A UAV that starts in trouble breaks a rule on its way down, whatever it is told.
        grounding = replace(problem, tasks=())
        forced = violations(grounding, routing.solve(grounding, Effort(iterations=0)))
        assert violations(problem, result) == forced, seed
        served += len(problem.tasks) - len(result.unassigned)
    assert served > 160


def test_an_emergency_is_not_given_up_for_a_task_that_the_method_prefers(name):
    tasks = [
        task("easy", 100, deadline_s=20, payload_kg=1, reward=50),
        task("urgent", -1000, deadline_s=100, payload_kg=2, emergency=True),
    ]
    result = solve(name, problem_of([uav(payload_kg=3)], tasks))
    assert ids(result.routes[0]) == ["urgent", "home"]
    assert [(entry.task, entry.reason) for entry in result.unassigned] == [("easy", "crowded_out")]


def test_a_uav_goes_back_for_cargo_and_waits_for_a_release_on_the_ground(name):
    tasks = [
        task("first", 100, deadline_s=50, payload_kg=1),
        task("second", 200, release_s=5000, payload_kg=1),
    ]
    result = solve(name, problem_of([uav(payload_kg=1, hover_endurance_s=600)], tasks))
    assert ids(result.routes[0]) == ["first", "home", "second", "home"]
    assert result.routes[0].stops[1].depart_s == pytest.approx(4980)
    assert result.energy == pytest.approx(0.06)


def test_an_impossible_task_gets_its_reason(name):
    result = solve(name, problem_of([uav()], [task("far", 6000), task("big", 1, payload_kg=1)]))
    assert [entry.reason for entry in result.unassigned] == ["out_of_range", "too_heavy"]


def test_nothing_to_do_and_nobody_to_do_it(name):
    assert solve(name, problem_of([uav()], [])).routes[0].stops == ()
    assert solve(name, problem_of([], [task("t", 1)])).unassigned[0].reason == "no_uav"


def test_a_stop_signal_ends_the_pass(name):
    stop = threading.Event()
    stop.set()
    result = papers.solve(name, problem_of([uav()], [task("t", 1)]), Effort(), stop)
    assert "ran out of time" in result.unassigned[0].detail


def test_a_simulation_flies_the_methods_own_routes(name):
    mission = generators.li(tasks=24, tau_s=5, seed=1)
    planned, flown, searched = (
        [route.task_ids for route in plan.routes]
        for plan in (
            uav_scheduler.plan(mission, solvers=[name]),
            uav_scheduler.simulate(mission, solvers=[name]),
            uav_scheduler.plan(mission, iterations=100),
        )
    )
    assert flown == planned != searched


def test_live_runs_with_mishaps_keep_the_rules_of_dispatch(name):
    first = 8 * NAMES["routing"].index(name)
    for seed in range(first, first + 8):
        links = {"settings": REAL_LINKS, "radio": poor_radio(seed)} if seed % 2 else {}
        Live(random_mission(seed), choice=Choice(routing=name), **links).finish()
