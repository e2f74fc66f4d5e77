"""Writing a route out leg by leg, hops and take-off times included."""

import numpy as np

from uav_scheduler.solvers.jit import inline, kernel
from uav_scheduler.solvers.routing.kernels.layout import NONE, Problem, Records, Routes
from uav_scheduler.solvers.routing.kernels.legs import base_site, leg_m
from uav_scheduler.solvers.routing.kernels.routes import is_task, past_stop, start_of
from uav_scheduler.solvers.routing.kernels.segments import head_at, tail_at, takeoff_s

# The flight to a site, which leaves the place before it no earlier than `takeoff_s`.
LEG = np.dtype([("uav", "i8"), ("site", "i8"), ("metres", "f8"), ("takeoff_s", "f8")])


@inline
def _add(legs: Records, count: int, uav: int, site: int, metres: float, leave_s: float) -> int:
    if count < len(legs):
        leg = legs[count]
        leg.uav, leg.site, leg.metres, leg.takeoff_s = uav, site, metres, leave_s
    return count + 1


@kernel
def list_legs(problem: Problem, routes: Routes, legs: Records) -> int:
    """Write as many legs as there is room for, route by route, and return how many there are."""
    count = 0
    for uav in problem.uavs:
        node = routes.visits[start_of(problem, uav)].next
        while is_task(problem, node):
            visit, leave_s = routes.visits[node], 0.0
            if visit.leave != NONE:
                base = visit.land
                count = _add(legs, count, uav.index, base_site(problem, base), visit.landing_m, 0.0)
                while base != visit.leave:
                    site = base_site(problem, base)
                    base = problem.hops[uav.model, base, visit.leave].via
                    metres = leg_m(problem, uav, site, base_site(problem, base))
                    count = _add(legs, count, uav.index, base_site(problem, base), metres, 0.0)
            if visit.leave != NONE or not is_task(problem, visit.previous):
                head = past_stop(problem, uav, head_at(routes.heads, visit.previous), visit)
                leave_s = takeoff_s(uav, head, visit.leg_m, tail_at(routes.tails, node))
            count = _add(legs, count, uav.index, node, visit.leg_m, leave_s)
            node = visit.next
        end = routes.visits[node]
        if end.land != NONE:
            count = _add(legs, count, uav.index, base_site(problem, end.land), end.leg_m, 0.0)
    return count
