"""The UAV's own last word on a route: it flies nothing that would strand it."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from uav_scheduler.dispatch.forecast import first_sortie, forecast, is_hold
from uav_scheduler.model.check import check_route
from uav_scheduler.model.orders import RouteOrder
from uav_scheduler.model.plan import Route, Start, Stop
from uav_scheduler.solvers.effort import Effort

_ROUNDING = 1e-6


def is_safe(start: Start, stops: Sequence[Stop], order: RouteOrder, takeoff_s: float) -> bool:
    """Whether the next sortie still meets its deadlines and ends in a landing above the reserve."""
    uav = start.uav
    sortie = list(first_sortie(forecast(start, stops, order, takeoff_s)))
    if stops and order.zones and _cuts_a_zone(start, stops[0], order):
        return False
    lands = uav.end == "anywhere" or (bool(sortie) and sortie[-1].stop.kind == "base")
    if not lands:
        return not (start.airborne or sortie) or not order.bases
    if not any(step.stop.kind == "task" or is_hold(step.stop) for step in sortie):
        # Heading straight for a base is the best that a UAV in the air can do.
        stays_put = not sortie or sortie[-1].battery_when_done >= start.battery - _ROUNDING
        if start.airborne or stays_put:
            return True
    for step in sortie:
        due_s = order.tasks[step.stop.id or ""].deadline_s if step.stop.kind == "task" else None
        if due_s is not None and step.done_s > due_s + _ROUNDING:
            return False
    last = sortie[-1]
    in_time = uav.available_until_s is None or last.arrive_s <= uav.available_until_s + _ROUNDING
    enough = last.battery_when_done >= uav.reserve - _ROUNDING and last.cargo_kg >= -_ROUNDING
    return in_time and enough


def _cuts_a_zone(start: Start, stop: Stop, order: RouteOrder) -> bool:
    """The first leg was planned from where the UAV was when it last reported, not from here."""
    leg = Route(uav=start.uav.id, start_s=start.time_s, stops=(stop,))
    violations = check_route(leg, start, order.tasks, order.bases, order.zones)
    return any(violation.rule == "no_fly" for violation in violations)


def replanned(
    start: Start, stops: Sequence[Stop], done: Collection[str], order: RouteOrder
) -> RouteOrder:
    """As much of `stops` as is not done and can be flown, by the ground's own router."""
    # Most flights never need the router, and it is slow to load.
    from uav_scheduler.solvers import routing
    from uav_scheduler.solvers.routing.problem import RoutingProblem

    ids = (stop.id for stop in stops if stop.kind == "task" and stop.id)
    problem = RoutingProblem(
        starts=[start],
        tasks=[order.tasks[id_] for id_ in ids if id_ not in done],
        bases=list(order.bases.values()),
        zones=order.zones,
        warm_start={start.uav.id: stops},
    )
    (route,) = routing.solve(problem, Effort(iterations=0)).routes
    return replace(order, route=route)
