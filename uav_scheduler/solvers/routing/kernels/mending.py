"""Making a route feasible again with its order kept: more stops first, then fewer tasks."""

import math

from uav_scheduler.solvers.jit import inline, step
from uav_scheduler.solvers.routing.kernels.layout import Problem, Record, Routes
from uav_scheduler.solvers.routing.kernels.legs import leg_m, way_home, way_to_end
from uav_scheduler.solvers.routing.kernels.routes import (
    connect,
    end_of,
    is_task,
    no_stop,
    past_stop,
    refresh,
    remove,
    start_of,
)
from uav_scheduler.solvers.routing.kernels.segments import (
    first_head,
    head_at,
    last_tail,
    route_cost,
    sortie_cost,
    tail_at,
    task_then,
)
from uav_scheduler.solvers.routing.kernels.stops import cheapest_stop


@step
def _get_through(problem: Problem, routes: Routes, uav: Record, node: int) -> bool:
    """Add a stop before a task if it needs one. False if it cannot be served even so."""
    visit, work = routes.visits[node], problem.tasks[node]
    head = head_at(routes.heads, visit.previous)
    ready = past_stop(problem, uav, head, visit)
    as_last = task_then(uav, work, 0.0, last_tail(uav))
    servable = route_cost(uav, ready, visit.leg_m, as_last) < math.inf
    if servable and sortie_cost(uav, ready, visit.leg_m, tail_at(routes.tails, node)) < math.inf:
        return True
    then_home = task_then(uav, work, way_home(problem, uav, node)[1], last_tail(uav))
    if route_cost(uav, ready, visit.leg_m, then_home) < math.inf:
        return True
    cost, stop = cheapest_stop(problem, routes, uav, head, visit.previous, node, then_home)
    if cost == math.inf and not uav.lands:
        if servable:
            return True
        cost, stop = cheapest_stop(problem, routes, uav, head, visit.previous, node, as_last)
    if cost < math.inf:
        connect(problem, routes, visit.previous, node, stop)
        refresh(problem, routes, uav)
    return cost < math.inf


@step
def _is_beyond(problem: Problem, routes: Routes, uav: Record, node: int) -> bool:
    """Whether dropping other tasks could not save this one."""
    start, head = start_of(problem, uav), first_head(uav)
    alone = task_then(uav, problem.tasks[node], way_to_end(problem, uav, node)[1], last_tail(uav))
    if route_cost(uav, head, leg_m(problem, uav, start, node), alone) < math.inf:
        return False
    return cheapest_stop(problem, routes, uav, head, start, node, alone)[0] == math.inf


@inline
def _least_valuable_up_to(problem: Problem, routes: Routes, node: int) -> int:
    least = node
    while is_task(problem, node):
        work, other = problem.tasks[node], problem.tasks[least]
        same_class = work.emergency == other.emergency
        if work.reward < other.reward if same_class else other.emergency:
            least = node
        node = routes.visits[node].previous
    return least


@step
def mend(problem: Problem, routes: Routes, uav: Record) -> None:
    """Make a route with fresh summaries feasible."""
    total, end = routes.totals[uav.index], end_of(problem, uav)
    while total.cost == math.inf:
        node = routes.visits[start_of(problem, uav)].next
        while node != end and _get_through(problem, routes, uav, node):
            node = routes.visits[node].next
        if node == end:
            node = routes.visits[end].previous
            connect(problem, routes, node, end, no_stop())
            refresh(problem, routes, uav)
            if total.cost < math.inf or not is_task(problem, node):
                return
        if not _is_beyond(problem, routes, uav, node):
            node = _least_valuable_up_to(problem, routes, node)
        remove(problem, routes, node)
        refresh(problem, routes, uav)
