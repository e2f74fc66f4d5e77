"""Where a route has its UAV at a given time."""

import math
from bisect import bisect_right

from uav_scheduler.model.fleet import Uav
from uav_scheduler.model.plan import Route
from uav_scheduler.model.position import Position
from uav_scheduler.solvers.flight import SAME_SPOT_M, leg_m


def position_at(uav: Uav, route: Route | None, time_s: float) -> Position:
    """A leg that takes longer than it must is taken to be flown evenly slower."""
    if route is None:
        return uav.position
    reached = bisect_right(route.stops, time_s, key=lambda stop: stop.arrive_s)
    last = route.stops[reached - 1] if reached else None
    here, left_s = (last.position, last.depart_s) if last else (uav.position, route.start_s)
    if reached == len(route.stops) or time_s <= left_s:
        return here
    ahead = route.stops[reached]
    return _along(uav, here, ahead.position, (time_s - left_s) / (ahead.arrive_s - left_s))


def _along(uav: Uav, start: Position, end: Position, share: float) -> Position:
    level_m = math.hypot(end.x - start.x, end.y - start.y)
    across, z = share, start.z + share * (end.z - start.z)
    if uav.cruise_height_m is not None and level_m > SAME_SPOT_M:
        top = max(start.z, end.z, uav.cruise_height_m)
        # In metres of level flight, of which a metre of height is worth `stretch`.
        stretch = uav.speed_mps / uav.climb_mps
        whole_m = leg_m(uav, start.xyz, end.xyz)
        flown_m = share * whole_m
        across = min(max((flown_m - (top - start.z) * stretch) / level_m, 0.0), 1.0)
        z = min(top, start.z + flown_m / stretch, end.z + (whole_m - flown_m) / stretch)
    return Position(
        x=start.x + across * (end.x - start.x), y=start.y + across * (end.y - start.y), z=z
    )
