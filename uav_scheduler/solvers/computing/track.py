"""Where a route has its UAV at a given time, and what it leaves of each battery."""

import math
from bisect import bisect_right

from uav_scheduler.model.fleet import Uav
from uav_scheduler.model.plan import Route
from uav_scheduler.model.position import Position
from uav_scheduler.solvers.computing.itinerary import Itinerary
from uav_scheduler.solvers.flight import SAME_SPOT_M, hover_cost, leg_m


def itinerary_of(uav: Uav, route: Route | None) -> Itinerary:
    route = route or Route(uav=uav.id)
    here, left_s = uav.position, route.start_s
    points = [(left_s, here.x, here.y)]
    for stop in route.stops:
        there, leg_s = stop.position, stop.arrive_s - left_s
        climbing, descending = _upright_shares(uav, here, there)
        if climbing:
            points.append((left_s + climbing * leg_s, here.x, here.y))
        points.append((stop.arrive_s - descending * leg_s, there.x, there.y))
        here, left_s = there, stop.depart_s
        points.append((left_s, here.x, here.y))
    return Itinerary(tuple(points), _spare(uav, route))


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


def _spare(uav: Uav, route: Route) -> tuple[tuple[float, float], ...]:
    """A battery is swapped on arrival at each base from which the UAV flies on."""
    endurance_s = uav.compute_endurance_s
    if endurance_s is None:
        return ()
    batteries = []
    here, left_s, battery = uav.position, route.start_s, uav.battery
    for number, stop in enumerate(route.stops, start=1):
        flown_m = leg_m(uav, here.xyz, stop.position.xyz)
        aloft_s = (stop.arrive_s if stop.kind == "base" else stop.depart_s) - left_s
        battery -= flown_m / uav.range_m
        battery -= hover_cost(uav, max(aloft_s - flown_m / uav.speed_mps, 0.0))
        if stop.kind == "base" and number < len(route.stops):
            batteries.append((stop.arrive_s, battery))
            battery = 1.0
        here, left_s = stop.position, stop.depart_s
    batteries.append((math.inf, battery))
    return tuple(
        (until_s, max(left - uav.reserve, 0.0) * endurance_s) for until_s, left in batteries
    )


def _upright_shares(uav: Uav, start: Position, end: Position) -> tuple[float, float]:
    """The shares of a leg's time spent climbing to the cruise height, and descending from it."""
    if uav.cruise_height_m is None or math.hypot(end.x - start.x, end.y - start.y) <= SAME_SPOT_M:
        return 0.0, 0.0
    top = max(start.z, end.z, uav.cruise_height_m)
    share_per_m = uav.speed_mps / uav.climb_mps / leg_m(uav, start.xyz, end.xyz)
    return (top - start.z) * share_per_m, (top - end.z) * share_per_m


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
