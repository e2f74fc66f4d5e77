"""The quality of plans, and what must hold for any mission."""

import csv
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import count

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numba.extending import is_jitted

from support.routing_brute_force import best_plan, can_fly
from support.routing_missions import (
    base,
    mission_of,
    problem_of,
    random_problem,
    relief_problem,
    stops_of,
    task,
    toptw_problem,
    uav,
    violations,
)
from support.shared_data import shared_data_folder
from uav_scheduler.model.check import check, check_route
from uav_scheduler.model.plan import Plan
from uav_scheduler.sim import generators
from uav_scheduler.solvers import budget
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.routing import RoutingProblem, solve, warm_up
from uav_scheduler.solvers.routing.kernels import (
    anneal,
    diagnosis,
    filling,
    itinerary,
    legs,
    nearness,
    repair,
    sight,
    survey,
)

quick = settings(max_examples=150, deadline=None, derandomize=True, database=None)
seeds = st.integers(0, 10**6)


@pytest.mark.parametrize("seed", range(90))
def test_up_to_eight_tasks_equal_brute_force(seed):
    drawn = (
        random_problem(seed + 1000 * k, 3 + seed % 6, 1 + seed % 5 % 3, live=seed % 4 == 0)
        for k in count()
    )
    problem, best = next((p, best) for p in drawn if (best := best_plan(p)))
    result = solve(replace(problem, hurry=0), Effort(iterations=5000))
    assert violations(problem, result) == []
    assert (result.emergency_reward, result.reward) == best[:2]
    assert result.energy == pytest.approx(best[2], abs=1e-5)


@quick
@given(
    seeds, st.integers(0, 40), st.integers(1, 4), st.sampled_from([0, 0, 5]), st.integers(0, 200)
)
def test_any_plan_passes_the_checker(seed, tasks, uavs, zones, iterations):
    mission = mission_of(random_problem(seed, tasks, uavs, zones))
    result = solve(RoutingProblem.of(mission), Effort(iterations=iterations, seed=seed))
    assert check(mission, Plan(routes=result.routes, unassigned=result.unassigned)) == []


@quick
@given(seeds, st.integers(0, 40), st.sampled_from([0, 0, 5]), st.sampled_from([0, 100]))
def test_from_any_live_start_a_route_is_valid_up_to_a_forced_landing(
    seed, tasks, zones, iterations
):
    problem = random_problem(seed, tasks, 3, zones, live=True)
    stale = solve(random_problem(seed + 1, tasks + 3, 3), Effort(iterations=0))
    result = solve(replace(problem, warm_start=stops_of(stale)), Effort(iterations=iterations))
    idle = solve(replace(problem, tasks=[]), Effort(iterations=0))
    unavoidable = {(v.subject, v.rule) for v in violations(replace(problem, tasks=[]), idle)}
    tasks, bases = {t.id: t for t in problem.tasks}, {b.id: b for b in problem.bases}
    for route, home, start in zip(result.routes, idle.routes, problem.starts, strict=True):
        broken = check_route(route, start, tasks, bases, problem.zones)
        assert {(v.subject, v.rule) for v in broken} <= unavoidable
        if broken:
            assert start.airborne
            assert [s.position for s in route.stops[: len(home.stops)]] == [
                s.position for s in home.stops
            ]


@pytest.mark.parametrize("seed", range(12))
def test_no_unserved_task_fits_into_a_route_as_it_stands(seed):
    problem = random_problem(seed, 40, 2)
    result = solve(problem, Effort(iterations=100))
    tasks, bases = {t.id: t for t in problem.tasks}, {b.id: b for b in problem.bases}
    assert result.unassigned
    for route, start in zip(result.routes, problem.starts, strict=True):
        places = [(tasks if stop.kind == "task" else bases)[stop.id] for stop in route.stops]
        for entry in result.unassigned:
            for gap in range(len(places) + (start.uav.end == "anywhere")):
                longer = [*places[:gap], tasks[entry.task], *places[gap:]]
                assert not can_fly(start, longer)


@pytest.mark.parametrize("threads", [1, 3])
def test_a_seed_and_a_count_fix_the_result_even_with_solves_side_by_side(threads):
    problem = relief_problem(0, 120, 4, zones=5)
    efforts = [Effort(iterations=600, seed=seed, threads=threads) for seed in (7, 7, 8)]
    with ThreadPoolExecutor(3) as pool:
        first, same, other = pool.map(lambda effort: solve(problem, effort), efforts)
    assert first == same
    assert first.routes != other.routes
    assert first.iterations == 600 * threads


def test_a_large_tight_mission_gets_a_valid_plan_before_its_clock_runs_out(monkeypatch):
    warm_up()
    problem, readings = relief_problem(0, 3000, 20, horizon_s=1800), count()
    monkeypatch.setattr(budget.time, "perf_counter", lambda: next(readings) * 0.0002)
    monkeypatch.setattr(budget.time, "thread_time", budget.time.perf_counter)
    result = solve(problem, Effort(time_limit_s=0.1))
    assert next(readings) * 0.0002 <= 0.11
    assert result.reward > 0
    assert violations(problem, result) == []


def test_a_stop_ends_an_endless_search_with_a_valid_plan():
    class StopsWhenAskedOften(threading.Event):
        asked = count()

        def is_set(self):
            return next(self.asked) > 100

    problem = relief_problem(0, 60, 3)
    result = solve(problem, Effort(iterations=2**60), StopsWhenAskedOften())
    assert result.iterations > 0
    assert violations(problem, result) == []


def test_warming_up_compiles_the_one_signature_of_every_kernel():
    warm_up()
    modules = (anneal, diagnosis, filling, itinerary, legs, nearness, repair, sight, survey)
    jitted = [value for module in modules for value in vars(module).values() if is_jitted(value)]
    kernels = [f for f in jitted if not f.targetoptions.get("no_cpython_wrapper")]
    assert {len(kernel.signatures) for kernel in kernels} == {1}
    for seed in range(10):
        solve(random_problem(seed, seed, zones=seed % 3, live=True), Effort(iterations=20))
    assert {len(kernel.signatures) for kernel in kernels} == {1}


def test_memory_is_linear_in_tasks():
    warm_up()
    peaks = []
    for problem in (relief_problem(0, 500, 5), relief_problem(0, 5000, 5)):
        tracemalloc.start()
        solve(problem, Effort(iterations=10))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 15 * peaks[0]


@pytest.mark.parametrize(("name", "routes"), [("c101", 2), ("r102", 3), ("rc105", 4)])
def test_team_orienteering_comes_near_the_record(name, routes):
    folder = shared_data_folder() / "toptw"
    records = csv.reader((folder / "best_known.csv").read_text().splitlines())
    record = next(float(row[2]) for row in records if row[:2] == [name, str(routes)])
    problem = toptw_problem(folder / f"{name}.txt", routes)
    result = solve(problem, Effort(iterations=20_000))
    assert violations(problem, result) == []
    assert result.reward >= 0.97 * record


def test_in_flight_a_little_more_reward_does_not_buy_many_moves():
    problem = RoutingProblem.of(generators.li(seed=0))
    problem = replace(
        problem, starts=[start.model_copy(update={"airborne": True}) for start in problem.starts]
    )
    first = solve(problem, Effort(iterations=5000))
    owners = {name: route.uav for route in first.routes for name in route.task_ids}

    def moves(price):
        live = replace(problem, warm_start=stops_of(first), owners=owners, move_price=price)
        result = solve(live, Effort(iterations=15_000))
        assert result.reward >= first.reward
        return sum(owners.get(t, r.uav) != r.uav for r in result.routes for t in r.task_ids)

    assert moves(price=0.02) <= 0.05 * len(owners) < moves(price=0)


def test_tight_windows_far_from_the_origin_survive_the_sieves_rounding():
    east, now = 9e6 + 0.3, 3e7 + 0.7
    home, craft = base(x=east), uav(x=east)
    chain = [
        task(f"t{k}", east + 100 * k, release_s=now + 10 * k, deadline_s=now + 10 * k + 1e-6)
        for k in range(1, 9)
    ]
    decoy = task("decoy", east - 400, release_s=now + 40, deadline_s=now + 41, reward=7)
    result = solve(problem_of([craft], [*chain, decoy], [home]), Effort(iterations=500))
    assert result.reward == 8
