"""Editing routes, and keeping their summaries up to date."""

import math

from uav_scheduler.solvers.jit import inline, step
from uav_scheduler.solvers.routing.kernels.layout import NONE, TOLERANCE, Problem, Record, Routes
from uav_scheduler.solvers.routing.kernels.legs import base_site, leg_m, way_to_end
from uav_scheduler.solvers.routing.kernels.segments import (
    Head,
    first_head,
    head_at,
    last_tail,
    route_cost,
    stop_then,
    store,
    tail_at,
    task_then,
    then_stop,
    then_task,
)
from uav_scheduler.solvers.routing.kernels.sieve import ARRIVE_BY_S, LEAVES_S, note_gap


@inline
def start_of(problem: Problem, uav: Record) -> int:
    return len(problem.tasks) + int(uav.index)


@inline
def end_of(problem: Problem, uav: Record) -> int:
    return len(problem.tasks) + len(problem.uavs) + int(uav.index)


@inline
def is_task(problem: Problem, node: int) -> bool:
    return node < len(problem.tasks)


@inline
def can_carry(problem: Problem, uav: Record, task: Record) -> bool:
    """Whether the UAV has the equipment, and could ever have the cargo."""
    return bool(problem.equipped[task.needs, uav.index]) and bool(
        task.payload_kg <= max(uav.payload_kg, uav.cargo_kg) + TOLERANCE
    )


@step
def connect(
    problem: Problem, routes: Routes, before: int, node: int, stop: tuple[int, int]
) -> None:
    """Make `node` follow `before`, by way of a stop. An end with no base gets the nearest."""
    visit = routes.visits[node]
    uav = problem.uavs[routes.visits[before].uav]
    routes.visits[before].next = node
    routes.totals[uav.index].touched = True
    visit.uav, visit.measured_for, visit.previous = uav.index, uav.index, before
    visit.land, visit.leave = stop
    if visit.leave != NONE:
        visit.landing_m = leg_m(problem, uav, before, base_site(problem, visit.land))
        visit.leg_m = leg_m(problem, uav, base_site(problem, visit.leave), node)
        hop = problem.hops[uav.model, visit.land, visit.leave]
        visit.gap_m = visit.landing_m + hop.metres + visit.leg_m
    elif visit.land == NONE and not is_task(problem, node):
        visit.land, visit.leg_m = way_to_end(problem, uav, before)
        visit.gap_m = visit.leg_m
    else:
        site = node if is_task(problem, node) else base_site(problem, visit.land)
        visit.gap_m = visit.leg_m = leg_m(problem, uav, before, site)
    note_gap(problem, routes.gaps, uav, node, visit)


@inline
def no_stop() -> tuple[int, int]:
    return NONE, NONE


@inline
def release(routes: Routes, task: int) -> None:
    """Mark a task as unserved. Its links are left, for whoever is walking the route."""
    routes.visits[task].uav = NONE
    routes.gaps[ARRIVE_BY_S, task] = -math.inf


@step
def remove(problem: Problem, routes: Routes, task: int) -> None:
    """Take a task out, and merge the stops on either side of it. Summaries are left stale."""
    visit = routes.visits[task]
    after = routes.visits[visit.next]
    land = visit.land if visit.land != NONE else after.land
    leave = after.leave if after.leave != NONE else visit.leave
    stop = (land, leave) if is_task(problem, visit.next) else no_stop()
    connect(problem, routes, visit.previous, visit.next, stop)
    release(routes, task)


@inline
def past_stop(problem: Problem, uav: Record, head: Head, visit: Record) -> Head:
    """The head at the beginning of the last leg to a visit."""
    if visit.leave == NONE:
        return head
    return then_stop(uav, head, visit.landing_m, problem.hops[uav.model, visit.land, visit.leave])


@step
def refresh_heads(problem: Problem, routes: Routes, uav: Record, node: int) -> None:
    """Recompute the heads after `node`, and the route's cost."""
    head = head_at(routes.heads, node)
    node = routes.visits[node].next
    while is_task(problem, node):
        visit = routes.visits[node]
        head = then_task(
            uav, past_stop(problem, uav, head, visit), visit.leg_m, problem.tasks[node]
        )
        store(routes.heads, node, head)
        routes.gaps[LEAVES_S, node] = head.time_s
        node = visit.next
    end, total = routes.visits[node], routes.totals[uav.index]
    unused = end.land == NONE and not is_task(problem, end.previous)
    total.cost = 0.0 if unused else route_cost(uav, head, end.leg_m, last_tail(uav))
    total.waiting = head.waited_s * uav.cost_per_s


@step
def refresh_tails(problem: Problem, routes: Routes, uav: Record, node: int) -> None:
    """Recompute the tails before `node`."""
    tail = tail_at(routes.tails, node)
    visit = routes.visits[node]
    routes.gaps[ARRIVE_BY_S, visit.previous] = tail.arrive_by_s
    while is_task(problem, visit.previous):
        onward_m = visit.leg_m
        if visit.leave != NONE:
            tail = stop_then(uav, problem.hops[uav.model, visit.land, visit.leave], onward_m, tail)
            onward_m = visit.landing_m
        tail = task_then(uav, problem.tasks[visit.previous], onward_m, tail)
        store(routes.tails, visit.previous, tail)
        visit = routes.visits[visit.previous]
        routes.gaps[ARRIVE_BY_S, visit.previous] = tail.arrive_by_s


@step
def refresh(problem: Problem, routes: Routes, uav: Record) -> None:
    store(routes.heads, start_of(problem, uav), first_head(uav))
    routes.gaps[LEAVES_S, start_of(problem, uav)] = uav.start_s
    store(routes.tails, end_of(problem, uav), last_tail(uav))
    refresh_heads(problem, routes, uav, start_of(problem, uav))
    refresh_tails(problem, routes, uav, end_of(problem, uav))
