"""Scoring a plan, and keeping or undoing changes to it. Only touched routes are walked."""

from typing import NamedTuple

from uav_scheduler.solvers.jit import inline, step
from uav_scheduler.solvers.routing.kernels.layout import (
    ROUNDING,
    Problem,
    Record,
    Records,
    Routes,
)
from uav_scheduler.solvers.routing.kernels.routes import (
    connect,
    is_task,
    refresh,
    release,
    start_of,
)


class Score(NamedTuple):
    """What a plan achieves, in order of importance."""

    emergency: float
    reward: float
    # Tasks served that have no reward.
    unpaid: float
    # Less the price of a move for each task that is `kept` by the UAV it was promised to.
    cost: float
    kept: float


@inline
def differ(one: float, other: float) -> bool:
    return abs(one - other) > ROUNDING * min(one, other)


@inline
def beats(score: Score, other: Score) -> bool:
    if differ(score.emergency, other.emergency):
        return score.emergency > other.emergency
    if differ(score.reward, other.reward):
        return score.reward > other.reward
    if score.unpaid != other.unpaid:
        return score.unpaid > other.unpaid
    return score.cost < other.cost - ROUNDING


@step
def _tally(problem: Problem, routes: Routes, uav: Record) -> None:
    total = routes.totals[uav.index]
    total.emergency = total.reward = total.unpaid = total.kept = 0.0
    node = routes.visits[start_of(problem, uav)].next
    while is_task(problem, node):
        task = problem.tasks[node]
        total.emergency += task.reward * task.emergency
        total.reward += task.reward
        total.unpaid += task.reward == 0
        total.kept += task.owner == uav.index
        node = routes.visits[node].next


@step
def score_of(problem: Problem, routes: Routes) -> Score:
    emergency = reward = unpaid = cost = kept = 0.0
    for uav in problem.uavs:
        total = routes.totals[uav.index]
        if total.touched:
            _tally(problem, routes, uav)
        emergency += total.emergency
        reward += total.reward
        unpaid += total.unpaid
        cost += total.cost
        kept += total.kept
    return Score(emergency, reward, unpaid, cost - kept * problem.move_price, kept)


@step
def write_links(problem: Problem, routes: Routes, uav: Record, links: Records) -> None:
    node = start_of(problem, uav)
    while True:
        following = routes.visits[node].next
        links[node].next = following
        node = following
        links[node].land, links[node].leave = routes.visits[node].land, routes.visits[node].leave
        if not is_task(problem, node):
            return


@step
def read_links(problem: Problem, routes: Routes, links: Records) -> None:
    """Replace every touched route by its version in `links`."""
    for uav in problem.uavs:
        if routes.totals[uav.index].touched:
            node = routes.visits[start_of(problem, uav)].next
            while is_task(problem, node):
                release(routes, node)
                node = routes.visits[node].next
    for uav in problem.uavs:
        if routes.totals[uav.index].touched:
            _relink(problem, routes, uav, links)
            refresh(problem, routes, uav)


@inline
def _relink(problem: Problem, routes: Routes, uav: Record, links: Records) -> None:
    before = start_of(problem, uav)
    while True:
        node = links[before].next
        visit, link = routes.visits[node], links[node]
        # Most legs are as they were, and need not be measured again.
        if (
            visit.previous == before
            and routes.visits[before].next == node
            and visit.land == link.land
            and visit.leave == link.leave
            and (visit.measured_for == uav.index)
        ):
            visit.uav = uav.index
        else:
            connect(problem, routes, before, node, (link.land, link.leave))
        if not is_task(problem, node):
            return
        before = node


@step
def accept(problem: Problem, routes: Routes) -> None:
    for uav in problem.uavs:
        total = routes.totals[uav.index]
        if total.touched:
            _tally(problem, routes, uav)
            write_links(problem, routes, uav, routes.accepted)
            total.touched, total.unsaved = False, True


@step
def undo(problem: Problem, routes: Routes) -> None:
    """Go back to the plan last accepted."""
    read_links(problem, routes, routes.accepted)
    for uav in problem.uavs:
        if routes.totals[uav.index].touched:
            _tally(problem, routes, uav)
            routes.totals[uav.index].touched = False
