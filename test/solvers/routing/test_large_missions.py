"""What stands in for trying every pair, once there are too many."""

import gc
from dataclasses import replace

import numpy as np
import pytest

from support.routing_missions import random_problem, relief_problem, stops_of, violations
from uav_scheduler.model.plan import Stop, Unassigned
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.routing import filling, solve, warm_up
from uav_scheduler.solvers.routing.atlas import atlas_of, nearest
from uav_scheduler.solvers.routing.kernels.layout import SITE


@pytest.mark.parametrize(("count", "grain_m"), [(1, 1), (7, 1), (900, 1), (900, 400)])
def test_the_atlas_finds_the_nearest_sites_even_where_many_coincide(count, grain_m):
    sites = np.zeros(count + 50, SITE)
    for axis, metres in zip(
        "xy", np.random.default_rng(0).normal(0, 500, (2, len(sites))), strict=True
    ):
        sites[axis] = (metres / grain_m).round() * grain_m
    apart = np.hypot(*(sites[axis][:, None] - sites[axis][:count] for axis in "xy"))
    found = nearest(atlas_of(sites, np.arange(count)), sites, 10)
    assert np.array_equal(np.take_along_axis(apart, found, 1), np.sort(apart)[:, :10])


@pytest.mark.parametrize("seed", range(30))
def test_the_shortcuts_leave_out_no_task_that_fits(seed, monkeypatch):
    problem = random_problem(seed, 300, 8, zones=2 * (seed % 3 == 0), live=seed % 2)
    with monkeypatch.context() as patch:
        patch.setattr(filling, "_MOST_PAIRS", 0)
        patch.setattr(filling.Filler, "insert_nearby", lambda *_: None)
        surveyed = solve(problem, Effort(iterations=0))
    again = solve(replace(problem, warm_start=stops_of(surveyed)), Effort(iterations=0))
    assert again.unassigned == surveyed.unassigned


def test_with_no_time_at_all_no_task_is_called_impossible():
    problem = relief_problem(0, 2000, 10)
    result = solve(problem, Effort(time_limit_s=1e-9))
    assert violations(problem, result) == []
    assert {entry.reason for entry in result.unassigned} == {"crowded_out"}


def test_results_are_models_like_any_other():
    result = solve(relief_problem(0, 100, 2), Effort(iterations=0))
    for model, entry in ((Stop, result.routes[0].stops[0]), (Unassigned, result.unassigned[0])):
        assert model.model_validate_json(entry.model_dump_json(exclude_unset=True)) == entry


@pytest.mark.parametrize("collecting", [True, False])
def test_the_garbage_collector_is_left_as_it_was(collecting):
    frozen = gc.get_freeze_count()
    (gc.enable if collecting else gc.disable)()
    try:
        warm_up()
        solve(relief_problem(0, 20, 2), Effort(iterations=10))
        assert gc.isenabled() == collecting
        assert gc.get_freeze_count() <= frozen
    finally:
        gc.enable()


def test_threads_that_share_out_the_map_give_a_better_valid_and_repeatable_plan():
    problem = relief_problem(0, 1500, 16)
    alone, first, again = (solve(problem, Effort(iterations=1500, threads=n)) for n in (1, 2, 2))
    assert violations(problem, first) == []
    assert first == again
    assert first.reward > alone.reward


@pytest.mark.parametrize("seed", range(4))
def test_a_large_mission_with_every_constraint_is_searched_validly(seed):
    problem = random_problem(seed, 900, 12, zones=seed % 2)
    result = solve(problem, Effort(iterations=400, threads=1 + seed % 3))
    assert violations(problem, result) == []
