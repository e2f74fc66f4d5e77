"""Choosing where to stop for a battery and cargo."""

import math

from uav_scheduler.solvers.jit import inline, step
from uav_scheduler.solvers.routing.kernels.dice import blinks
from uav_scheduler.solvers.routing.kernels.layout import NONE, ROUNDING, Problem, Record, Routes
from uav_scheduler.solvers.routing.kernels.legs import base_site, leg_m
from uav_scheduler.solvers.routing.kernels.routes import (
    connect,
    is_task,
    no_stop,
    refresh,
    start_of,
)
from uav_scheduler.solvers.routing.kernels.segments import (
    Head,
    Tail,
    head_at,
    route_cost,
    tail_at,
    then_stop,
)


@step
def cheapest_stop(
    problem: Problem, routes: Routes, uav: Record, head: Head, start: int, end: int, tail: Tail
) -> tuple[float, tuple[int, int]]:
    """The route's cost and the best stop, between a head at `start` and a tail from `end`."""
    least, stop = math.inf, no_stop()
    if head.spent + tail.spent == math.inf:
        return least, stop
    hops = problem.hops[uav.model]
    for land in problem.near_bases[start]:
        landing_m = leg_m(problem, uav, start, base_site(problem, land))
        ready = then_stop(uav, head, landing_m, hops[land, land])
        if ready.spent == math.inf or blinks(routes.dice):
            continue
        onward_m = leg_m(problem, uav, base_site(problem, land), end)
        cost = route_cost(uav, ready, onward_m, tail)
        if cost < least:
            least, stop = cost, (land, land)
        if cost < math.inf:
            continue  # Hopping on only adds to a stop that is enough by itself.
        for leave in problem.near_bases[end]:
            hopped_m = leg_m(problem, uav, base_site(problem, leave), end)
            if hopped_m < onward_m:
                ready = then_stop(uav, head, landing_m, hops[land, leave])
                cost = route_cost(uav, ready, hopped_m, tail)
                if cost < least:
                    least, stop = cost, (land, leave)
    return least, stop


@inline
def _review_stop(problem: Problem, routes: Routes, uav: Record, node: int, move: bool) -> None:
    visit = routes.visits[node]
    before, now = visit.previous, routes.totals[uav.index].cost
    head, tail = head_at(routes.heads, before), tail_at(routes.tails, node)
    cost = route_cost(uav, head, leg_m(problem, uav, before, node), tail)
    stop = no_stop()
    if cost == math.inf or cost > now + ROUNDING:
        if not move or problem.hops.shape[1] == 1:
            return
        cost, stop = cheapest_stop(problem, routes, uav, head, before, node, tail)
        if cost >= now - ROUNDING:
            return
    connect(problem, routes, before, node, stop)
    refresh(problem, routes, uav)


@step
def review_stops(problem: Problem, routes: Routes, uav: Record, move: bool) -> None:
    """Drop the stops that a route does not need, and if asked `move` others to better bases."""
    node = routes.visits[start_of(problem, uav)].next
    while is_task(problem, node):
        if routes.visits[node].leave != NONE:
            _review_stop(problem, routes, uav, node, move)
        node = routes.visits[node].next
