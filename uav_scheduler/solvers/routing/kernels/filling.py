"""Greedy insertion, and the survey that keeps it from trying every task in every gap."""

import math
from typing import NamedTuple

from uav_scheduler.solvers.jit import inline, kernel, step
from uav_scheduler.solvers.routing.kernels.insertion import (
    cheapest_in_route,
    insert,
    nowhere,
    try_gap,
)
from uav_scheduler.solvers.routing.kernels.layout import (
    NONE,
    SAME_SPOT_M,
    Atlas,
    Flags,
    Ints,
    Problem,
    Record,
    Routes,
)
from uav_scheduler.solvers.routing.kernels.ledger import accept, undo
from uav_scheduler.solvers.routing.kernels.nearness import first_north_of, strip_at
from uav_scheduler.solvers.routing.kernels.routes import can_carry, end_of, is_task, start_of
from uav_scheduler.solvers.routing.kernels.segments import head_at, tail_at


class Easiest(NamedTuple):
    """The latest start and the shortest service among some tasks."""

    due_s: float
    service_s: float


@kernel
def insert_each(problem: Problem, routes: Routes, tasks: Ints, leads: Ints) -> int:
    """Put each task in its cheapest place, and count those that found one.

    A task tries the UAVs in its row of `leads`, which is sorted. One row can stand for all.
    """
    inserted = 0
    for turn in range(len(tasks)):
        task, place, tried = tasks[turn], nowhere(), NONE
        for index in leads[min(turn, len(leads) - 1)]:
            if index != tried:
                place = cheapest_in_route(problem, routes, problem.uavs[index], task, place)
            tried = index
        if place.before == NONE:
            continue
        insert(problem, routes, task, place)
        # Summed in another order, a route within rounding of a limit may come out beyond it.
        if routes.totals[routes.visits[task].uav].cost == math.inf:
            undo(problem, routes)
        else:
            accept(problem, routes)
            inserted += 1
    return inserted


@inline
def _reach(
    problem: Problem, routes: Routes, uav: Record, before: int, easiest: Easiest
) -> tuple[float, float, float]:
    """The centre and radius of a circle round all that a gap has the time to visit."""
    here, after = problem.sites[before], routes.visits[before].next
    leaves_s = head_at(routes.heads, before).time_s
    one_way_m = (min(easiest.due_s, uav.until_s) - leaves_s) / uav.pace + SAME_SPOT_M
    flying_s = tail_at(routes.tails, after).arrive_by_s - leaves_s - easiest.service_s
    both_ways_m = flying_s / uav.pace + SAME_SPOT_M
    if not is_task(problem, after) or one_way_m < both_ways_m / 2:
        return here.x, here.y, one_way_m
    there = problem.sites[after]
    return (here.x + there.x) / 2, (here.y + there.y) / 2, both_ways_m / 2


@step
def _fits(problem: Problem, routes: Routes, uav: Record, task: int, before: int) -> bool:
    if routes.visits[task].uav != NONE or not can_carry(problem, uav, problem.tasks[task]):
        return False
    return try_gap(problem, routes, uav, task, before, nowhere()).before != NONE


@kernel
def mark_fitting(
    problem: Problem, routes: Routes, index: int, atlas: Atlas, easiest: Easiest, fits: Flags
) -> None:
    """Mark the atlas's unserved tasks that fit into one route."""
    uav = problem.uavs[index]
    before = start_of(problem, uav)
    while before != end_of(problem, uav):
        x, y, radius_m = _reach(problem, routes, uav, before, easiest)
        for strip in atlas.strips[strip_at(atlas, x - radius_m) :]:
            if strip.west > x + radius_m:
                break
            for place in atlas.places[first_north_of(atlas, strip, y - radius_m) : strip.last]:
                if place.y > y + radius_m:
                    break
                if not fits[place.site]:
                    fits[place.site] = _fits(problem, routes, uav, place.site, before)
        before = routes.visits[before].next
