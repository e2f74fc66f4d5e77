"""`Effort(iterations=0)`: the answer that a live event gets at once."""

from dataclasses import replace

import pytest

from support.routing_missions import (
    at,
    base,
    flying,
    ids,
    problem_of,
    random_problem,
    relief_problem,
    solved,
    stops_of,
    task,
    uav,
)
from uav_scheduler.model.plan import Stop
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.routing import solve


def warm(*names):
    kinds = ["base" if name in ("home", "other") else "task" for name in names]
    return [
        Stop(kind=kind, id=name, position=at(0), arrive_s=0, depart_s=0)
        for kind, name in zip(kinds, names, strict=True)
    ]


def repaired(craft, tasks, names, bases=None):
    result = solved([craft], tasks, bases, iterations=0, warm_start={"hawk": warm(*names)})
    return ids(result.routes[0])


@pytest.mark.parametrize("seed", range(40))
def test_a_finished_plan_comes_back_unchanged_as_nothing_more_fits(seed):
    problem = random_problem(seed, 30, 3, zones=3 * (seed % 3 == 0), live=seed % 2)
    first = solve(problem, Effort(iterations=200))
    again = solve(replace(problem, warm_start=stops_of(first)), Effort(iterations=0))
    assert again.routes == first.routes


def test_a_feasible_route_is_kept_however_poor():
    tasks, names = [task(f"t{k}", 500 * k) for k in (1, 2, 3)], ["t3", "t1", "home", "t2", "other"]
    assert repaired(uav(), tasks, names, [base(), base("other", -900)]) == names


def test_a_stop_made_useless_by_a_cancelled_task_is_dropped():
    tasks = [task("a", 1000), task("c", 1100)]
    assert repaired(uav(), tasks, ["a", "b", "home", "c", "home"]) == ["a", "c", "home"]


def test_a_weak_battery_adds_a_stop_and_keeps_the_order():
    tasks = [task("a", 1000), task("b", 0, 2000), task("c", 0, 1000)]
    route = repaired(uav(battery=0.25), tasks, ["a", "b", "c", "home"])
    assert route == ["a", "home", "b", "c", "home"]


def test_a_route_that_is_too_long_loses_its_least_valuable_task():
    tasks = [task(n, 100, service_s=100, reward=r) for n, r in [("a", 5), ("b", 1), ("c", 3)]]
    assert repaired(uav(available_until_s=250), tasks, ["a", "b", "c", "home"]) == [
        "a",
        "c",
        "home",
    ]


def test_an_emergency_pushes_out_no_more_than_it_must():
    tasks = [task(n, 100, service_s=100, reward=r) for n, r in [("a", 50), ("b", 10), ("c", 30)]]
    tasks.append(task("sos", 100, service_s=100, emergency=True, deadline_s=120))
    route = repaired(uav(available_until_s=350), tasks, ["a", "b", "c", "home"])
    assert route == ["sos", "a", "c", "home"]


def test_an_emergency_waits_for_the_service_under_way():
    busy = flying(uav(), 1000, time_s=300)
    result = solve(problem_of([busy], [task("sos", 2000, emergency=True)]), Effort(iterations=0))
    assert (result.routes[0].start_s, result.routes[0].stops[0].arrive_s) == (300, 400)


def test_a_lost_uavs_delivery_goes_to_one_that_fetches_cargo():
    fleet = [flying(uav("camera"), 990), flying(uav("empty", payload_kg=5), 900, cargo_kg=0)]
    problem = problem_of(
        fleet, [task("water", 1000, payload_kg=2)], warm_start={"lost": warm("water")}
    )
    routes = solve(problem, Effort(iterations=0)).routes
    assert [ids(route) for route in routes] == [["home"], ["home", "water", "home"]]


@pytest.mark.parametrize("iterations", [0, 3000])
def test_when_an_easy_task_joins_forty_the_others_keep_their_uav(iterations):
    problem = relief_problem(1, 40, 4)
    first = solve(problem, Effort(iterations=3000))
    owners = {name: route.uav for route in first.routes for name in route.task_ids}
    home = problem.bases[0].position
    tasks = [*problem.tasks, task("easy", home.x + 50, home.y)]
    problem = replace(
        problem, tasks=tasks, warm_start=stops_of(first), owners=owners, move_price=0.1
    )
    second = solve(problem, Effort(iterations=iterations))
    after = {name: route.uav for route in second.routes for name in route.task_ids}
    assert after.pop("easy")
    assert after == owners
