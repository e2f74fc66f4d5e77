"""Letting two UAVs trade the rest of their routes, which insertion alone would rarely find."""

from uav_scheduler.solvers.jit import inline, step
from uav_scheduler.solvers.routing.kernels.layout import Problem, Record, Routes
from uav_scheduler.solvers.routing.kernels.legs import direct_m
from uav_scheduler.solvers.routing.kernels.routes import (
    can_carry,
    connect,
    end_of,
    is_task,
    no_stop,
    refresh,
)
from uav_scheduler.solvers.routing.kernels.segments import head_at, tail_at


@inline
def _could_take_over(problem: Problem, routes: Routes, before: int, node: int) -> bool:
    """Whether the UAV at `before` is in time and equipped for the tasks from `node` on."""
    uav = problem.uavs[routes.visits[before].uav]
    if is_task(problem, node):
        flight_s = direct_m(uav, problem.sites[before], problem.sites[node]) * uav.pace
        if (
            head_at(routes.heads, before).time_s + flight_s
            > tail_at(routes.tails, node).arrive_by_s
        ):
            return False
    while is_task(problem, node) and can_carry(problem, uav, problem.tasks[node]):
        node = routes.visits[node].next
    return not is_task(problem, node)


@inline
def _take_over(problem: Problem, routes: Routes, uav: Record, before: int, node: int) -> None:
    while is_task(problem, node):
        visit = routes.visits[node]
        connect(problem, routes, before, node, (visit.land, visit.leave))
        before, node = node, visit.next
    connect(problem, routes, before, end_of(problem, uav), no_stop())


@step
def cross(problem: Problem, routes: Routes, one: int, other: int) -> None:
    """Trade what follows two nodes of different routes. Either route may then need mending."""
    first, second = routes.visits[one], routes.visits[other]
    if first.uav == second.uav:
        return
    trades = ((one, second.next), (other, first.next))
    for before, node in trades:
        if not _could_take_over(problem, routes, before, node):
            return
    for before, node in trades:
        uav = problem.uavs[routes.visits[before].uav]
        _take_over(problem, routes, uav, before, node)
        refresh(problem, routes, uav)
