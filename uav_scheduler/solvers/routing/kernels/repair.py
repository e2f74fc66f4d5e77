"""The plan before any search: the warm start, and room for emergencies."""

import math

from uav_scheduler.solvers.jit import inline, kernel, step
from uav_scheduler.solvers.routing.kernels.insertion import (
    Insertion,
    cheapest_in_route,
    insert,
    nowhere,
)
from uav_scheduler.solvers.routing.kernels.layout import (
    NONE,
    TOLERANCE,
    Flags,
    Ints,
    Problem,
    Record,
    Routes,
)
from uav_scheduler.solvers.routing.kernels.ledger import accept, beats, read_links, score_of, undo
from uav_scheduler.solvers.routing.kernels.legs import direct_m
from uav_scheduler.solvers.routing.kernels.mending import mend
from uav_scheduler.solvers.routing.kernels.routes import (
    can_carry,
    is_task,
    no_stop,
    refresh,
    remove,
    start_of,
)
from uav_scheduler.solvers.routing.kernels.segments import head_at
from uav_scheduler.solvers.routing.kernels.stops import review_stops


@kernel
def load_warm_start(problem: Problem, routes: Routes, shortened: Flags) -> None:
    """Build the routes in `routes.accepted`. Only those that had to change lose spare stops."""
    read_links(problem, routes, routes.accepted)
    for uav in problem.uavs:
        changed = shortened[uav.index] or routes.totals[uav.index].cost == math.inf
        if changed:
            mend(problem, routes, uav)
            review_stops(problem, routes, uav, not changed)
    accept(problem, routes)


@step
def _among_emergencies(problem: Problem, routes: Routes, uav: Record, task: int) -> Insertion:
    """Clear a route of ordinary tasks, and find the emergency's place in what is left."""
    node = routes.visits[start_of(problem, uav)].next
    while is_task(problem, node):
        following = routes.visits[node].next
        if not problem.tasks[node].emergency:
            remove(problem, routes, node)
        node = following
    refresh(problem, routes, uav)
    mend(problem, routes, uav)
    return cheapest_in_route(problem, routes, uav, task, nowhere())


@inline
def _closest_gap(problem: Problem, routes: Routes, uav: Record, task: int, before: int) -> int:
    """From `before` to the next emergency, the least detour that reaches the task in time."""
    sites, closest, shortest = problem.sites, before, math.inf
    while True:
        after = routes.visits[before].next
        detour_m = direct_m(uav, sites[before], sites[task])
        arrive_s = head_at(routes.heads, before).time_s + detour_m * uav.pace
        if is_task(problem, after):
            detour_m += direct_m(uav, sites[task], sites[after]) - routes.visits[after].gap_m
        if detour_m < shortest and arrive_s <= problem.tasks[task].due_s + TOLERANCE:
            closest, shortest = before, detour_m
        if not is_task(problem, after) or problem.tasks[after].emergency:
            return closest
        before = after


@step
def _force_in(problem: Problem, routes: Routes, uav: Record, task: int) -> None:
    """Give an emergency to a UAV if ordinary tasks are all that stands in its way."""
    emergency = score_of(problem, routes).emergency
    place = _among_emergencies(problem, routes, uav, task)
    undo(problem, routes)
    if place.before == NONE:
        return
    before = _closest_gap(problem, routes, uav, task, place.before)
    after = routes.visits[routes.visits[before].next]
    stop = (after.land, after.leave) if after.leave != NONE else no_stop()
    insert(problem, routes, task, Insertion(0.0, before, no_stop(), stop))
    mend(problem, routes, uav)
    if score_of(problem, routes).emergency < emergency + problem.tasks[task].reward - TOLERANCE:
        undo(problem, routes)
        insert(problem, routes, task, _among_emergencies(problem, routes, uav, task))


@kernel
def make_room(problem: Problem, routes: Routes, emergencies: Ints) -> int:
    """Let each emergency push out ordinary tasks where least is lost, and count those that did."""
    placed = 0
    for task in emergencies:
        best, chosen = score_of(problem, routes), NONE
        for uav in problem.uavs:
            work, here = problem.tasks[task], problem.sites[start_of(problem, uav)]
            soonest_s = uav.start_s + direct_m(uav, here, problem.sites[task]) * uav.pace
            if can_carry(problem, uav, work) and soonest_s <= work.due_s + TOLERANCE:
                _force_in(problem, routes, uav, task)
                score = score_of(problem, routes)
                if score.cost < math.inf and routes.visits[task].uav != NONE and beats(score, best):
                    best, chosen = score, uav.index
                undo(problem, routes)
        if chosen != NONE:
            _force_in(problem, routes, problem.uavs[chosen], task)
            accept(problem, routes)
            placed += 1
    return placed
