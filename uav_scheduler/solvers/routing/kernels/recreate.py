"""Putting removed and unserved tasks back, greedily, in one of several orders."""

import math

from uav_scheduler.solvers.jit import inline, step
from uav_scheduler.solvers.routing.kernels.dice import below, uniform
from uav_scheduler.solvers.routing.kernels.insertion import (
    Insertion,
    cheapest_anywhere,
    cheapest_in_route,
    cheapest_nearby,
    insert,
    nowhere,
)
from uav_scheduler.solvers.routing.kernels.layout import NONE, Problem, Routes, Search
from uav_scheduler.solvers.routing.kernels.ruin import add_pending
from uav_scheduler.solvers.routing.kernels.stops import review_stops

# Above this many tasks, only the gaps near a task are tried.
_SCAN_ALL_UP_TO = 300
_UNSERVED_NEARBY = 12
_UNSERVED_DRAWS = 16


@step
def _add_unserved(problem: Problem, routes: Routes, search: Search, seed: int, count: int) -> int:
    """Offer the room just made to tasks near the seed, and to a few from anywhere."""
    most = count + _UNSERVED_NEARBY
    for task in search.neighbours[seed]:
        if routes.visits[task].uav == NONE and not search.hopeless[task] and count < most:
            count = add_pending(search, count, task)
    for _ in range(_UNSERVED_DRAWS):
        task = below(routes.dice, len(problem.tasks))
        if routes.visits[task].uav == NONE and not search.hopeless[task]:
            count = add_pending(search, count, task)
    return count


@inline
def _priority(problem: Problem, task: int, order: float, noise: float) -> float:
    """Tasks with a higher priority go first. `order`, from 0 to 1, picks the rule."""
    work = problem.tasks[task]
    if order < 0.25:
        return noise
    if order < 0.65:
        return float(work.reward * (0.5 + noise))
    if order < 0.85:
        return float(work.reward * (1 + noise) / (1 + work.service_s))
    if order < 0.93:
        return float(problem.sites[task].home_m * (4 + noise))
    return float(noise - min(work.due_s, 1e9))


@step
def _sort_pending(problem: Problem, routes: Routes, search: Search, count: int) -> None:
    pending, keys, tasks = search.pending, search.keys, problem.tasks
    order, emergencies_first = uniform(routes.dice), uniform(routes.dice) < 0.9
    for index in range(count):
        task, place = pending[index], index
        key = _priority(problem, task, order, uniform(routes.dice))
        while place > 0:
            ahead = tasks[pending[place - 1]]
            by_class = emergencies_first and ahead.emergency != tasks[task].emergency
            if ahead.emergency if by_class else keys[place - 1] >= key:
                break
            pending[place], keys[place] = pending[place - 1], keys[place - 1]
            place -= 1
        pending[place], keys[place] = task, key


@step
def _cheapest_in_touched(problem: Problem, routes: Routes, task: int) -> Insertion:
    best = nowhere()
    for uav in problem.uavs:
        if routes.totals[uav.index].touched:
            best = cheapest_in_route(problem, routes, uav, task, best)
    return best


@step
def recreate(problem: Problem, routes: Routes, search: Search, seed: int, removed: int) -> None:
    """Insert the `removed` pending tasks and some unserved ones, wherever they fit."""
    count = _add_unserved(problem, routes, search, seed, removed)
    for task in search.pending[removed:count]:
        search.is_pending[task] = task == seed
    _sort_pending(problem, routes, search, count)
    for task in search.pending[:count]:
        # A task that found no room before can only find some in the routes that changed.
        any_route = search.is_pending[task]
        if len(problem.tasks) > _SCAN_ALL_UP_TO:
            place = cheapest_nearby(problem, routes, search, task, any_route)
        elif any_route:
            place = cheapest_anywhere(problem, routes, task)
        else:
            place = _cheapest_in_touched(problem, routes, task)
        search.is_pending[task] = False
        if place.before != NONE:
            insert(problem, routes, task, place)
    for uav in problem.uavs:
        total = routes.totals[uav.index]
        if total.touched:
            review_stops(problem, routes, uav, total.cost < math.inf)
