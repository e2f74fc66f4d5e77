"""Where a UAV is at a given time, and what its route leaves of each battery."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from uav_scheduler.model.fleet import Uav
from uav_scheduler.model.plan import Route
from uav_scheduler.model.position import Position
from uav_scheduler.solvers.computing.itinerary import Itinerary
from uav_scheduler.solvers.flight import SAME_SPOT_M, hover_cost, leg_m


class Leg(NamedTuple):
    leave_s: float
    arrive_s: float
    to: Position


@dataclass(frozen=True)
class Course:
    """A leg that takes longer than it must is taken to be flown evenly slower."""

    uav: Uav
    start: Position
    legs: Sequence[Leg]

    @classmethod
    def of(cls, uav: Uav, route: Route) -> "Course":
        leaves_s = (route.start_s, *(stop.depart_s for stop in route.stops))
        stops = zip(leaves_s, route.stops, strict=False)
        return cls(uav, uav.position, [Leg(s, stop.arrive_s, stop.position) for s, stop in stops])

    def position_at(self, time_s: float) -> Position:
        flown = bisect_right(self.legs, time_s, key=lambda leg: leg.arrive_s)
        here = self.legs[flown - 1].to if flown else self.start
        if flown == len(self.legs) or time_s <= self.legs[flown].leave_s:
            return here
        leave_s, arrive_s, there = self.legs[flown]
        return _along(self.uav, here, there, (time_s - leave_s) / (arrive_s - leave_s))

    def itinerary(self, spare: Sequence[tuple[float, float]]) -> Itinerary:
        """The same course on the map, where a UAV that climbs or descends stands still."""
        here, points = self.start, []
        for leave_s, arrive_s, there in self.legs:
            if math.hypot(there.x - here.x, there.y - here.y) > SAME_SPOT_M:
                climbing, descending = _upright_shares(self.uav, here, there)
                points.append((leave_s + climbing * (arrive_s - leave_s), here.x, here.y))
                points.append((arrive_s - descending * (arrive_s - leave_s), there.x, there.y))
            here = there
        return Itinerary(points or [(0.0, here.x, here.y)], spare)


def spare_along(uav: Uav, route: Route) -> tuple[tuple[float, float], ...]:
    """An itinerary's `spare`. A battery is swapped at each base from which the UAV flies on."""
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
    if uav.cruise_height_m is None:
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
