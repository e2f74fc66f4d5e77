"""Li's rules and bounds, by hand and against his tables."""

import pytest

from support.li_tables import PUBLISHED, TAUS_S, TOLERANCE, measure
from support.routing_missions import problem_of, task, uav
from uav_scheduler.model.mission import Mission
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.routing import papers
from uav_scheduler.solvers.routing.papers.li_bounds import li_bounds


def orders(rule, tasks, fleet=None):
    problem = problem_of(fleet or [uav(payload_kg=100, end="anywhere")], tasks, bases=[])
    return [route.task_ids for route in papers.solve(rule, problem, Effort()).routes]


@pytest.mark.parametrize("rule", PUBLISHED)
def test_each_rule_begins_with_its_own_favourite(rule):
    tasks = [
        task("edf", 900, deadline_s=100, payload_kg=9),
        task("sdf", 100, deadline_s=900, payload_kg=9),
        task("lqf", 900, deadline_s=900, payload_kg=1),
        task("edf-sdf-lqf", 200, deadline_s=200, payload_kg=2),
        task("hrf", 900, deadline_s=900, payload_kg=9, reward=20),
        task("edf-sdf-lqf-hrf", 300, deadline_s=300, payload_kg=3, reward=10),
    ]
    assert orders(rule, tasks)[0][0] == rule


@pytest.mark.parametrize("rule", PUBLISHED)
def test_without_deadlines_or_cargo_the_nearest_task_comes_first(rule):
    tasks = [task("c", 300), task("a", 100), task("b", 200)]
    assert orders(rule, tasks) == [["a", "b", "c"]]


def test_a_task_goes_to_the_best_uav_that_can_serve_it():
    fleet = [uav("near", end="anywhere", range_m=250), uav("far", -500, end="anywhere")]
    assert orders("sdf", [task("a", 200), task("b", 300)], fleet) == [["a"], ["b"]]


def test_the_bounds_of_a_mission_worked_out_by_hand():
    mission = Mission(
        uavs=[uav(range_m=250, payload_kg=5, end="anywhere")],
        tasks=[
            task("a", 100, service_s=10, payload_kg=4, reward=8),
            task("b", 300, service_s=30, payload_kg=2, reward=6),
            task("late", 5000, deadline_s=10, reward=100),
        ],
    )
    # a and b are 100 m and 200 m from their nearest places, and take 20 s and 50 s of the 25 s.
    bounds = li_bounds(mission)
    assert bounds == pytest.approx((2, 1, 1, 8 + 6 * 5 / 50, 8 + 6 * 150 / 200, 6 + 8 * 3 / 4))
    assert (bounds.tasks, bounds.reward) == pytest.approx((1, 8.6))


@pytest.mark.parametrize(("tasks", "tau_s"), [(100, 90), (200, 50)])
def test_a_cell_of_each_table_is_reproduced(tasks, tau_s):
    published = {rule: rows[tasks][TAUS_S.index(tau_s)] for rule, rows in PUBLISHED.items()}
    assert measure(tasks, tau_s, samples=20) == pytest.approx(published, abs=TOLERANCE)
