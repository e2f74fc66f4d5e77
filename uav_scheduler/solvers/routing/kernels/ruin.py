"""Taking strings of nearby tasks out of a plan (Christiaens and Vanden Berghe, 2020)."""

from uav_scheduler.solvers.jit import inline, step
from uav_scheduler.solvers.routing.kernels.dice import below, uniform
from uav_scheduler.solvers.routing.kernels.layout import NONE, Problem, Routes, Search
from uav_scheduler.solvers.routing.kernels.mending import mend
from uav_scheduler.solvers.routing.kernels.nearness import find_neighbours
from uav_scheduler.solvers.routing.kernels.routes import is_task, refresh, remove
from uav_scheduler.solvers.routing.kernels.stops import review_stops

_MOST_STRINGS = 3
_LONGEST_STRING = 10
_SPLIT_CHANCE = 0.3
_MERGE_CHANCE = 0.7


@inline
def add_pending(search: Search, count: int, task: int) -> int:
    """Add a task to the `count` that are pending, and return the new count."""
    if search.is_pending[task]:
        return count
    search.pending[count], search.is_pending[task] = task, True
    return count + 1


@step
def remove_string(problem: Problem, routes: Routes, search: Search, task: int, count: int) -> int:
    """Remove a run of tasks round `task`, sometimes sparing a few in its middle."""
    dice = routes.dice
    length = 1 + below(dice, min(_LONGEST_STRING, len(problem.tasks)))
    spared = 1 + below(dice, length) if uniform(dice) < _SPLIT_CHANCE else 0
    spared_from = 1 + below(dice, length)
    for _ in range(below(dice, length + spared)):
        if is_task(problem, routes.visits[task].previous):
            task = routes.visits[task].previous
    for place in range(length + spared):
        if not is_task(problem, task):
            break
        following = routes.visits[task].next
        if not spared_from <= place < spared_from + spared:
            remove(problem, routes, task)
            count = add_pending(search, count, task)
        task = following
    return count


@step
def ruin(problem: Problem, routes: Routes, search: Search, seed: int) -> int:
    """Remove strings near `seed`, and return how many tasks are now pending."""
    count, strings = 0, 1 + below(routes.dice, _MOST_STRINGS)
    # A route of many sorties passes the same place more than once.
    one_per_route = uniform(routes.dice) < 0.5
    find_neighbours(search, problem.sites, seed)
    for task in search.neighbours[seed]:
        owner = routes.visits[task].uav
        if owner != NONE and not (one_per_route and routes.totals[owner].touched):
            count = remove_string(problem, routes, search, task, count)
            strings -= 1
            if strings == 0:
                break
    merge = uniform(routes.dice) < _MERGE_CHANCE
    for uav in problem.uavs:
        if routes.totals[uav.index].touched:
            refresh(problem, routes, uav)
            # Hovering can cost more than the flying that it replaces.
            mend(problem, routes, uav)
            if merge:
                review_stops(problem, routes, uav, merge)
    return count
