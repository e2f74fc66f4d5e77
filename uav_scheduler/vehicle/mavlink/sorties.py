"""A route cut at its landings, since an autopilot holds one flight at a time."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from uav_scheduler.dispatch.forecast import is_hold
from uav_scheduler.model.errors import InputError
from uav_scheduler.model.fleet import Uav
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Plan, Stop
from uav_scheduler.model.position import Origin, Position
from uav_scheduler.model.work import Task
from uav_scheduler.solvers.flight import SAME_SPOT_M, hover_cost, leg_m
from uav_scheduler.vehicle.heights import ground_levels_m, hover_height_m, with_layers

_ROUNDING = 1e-3


@dataclass(frozen=True)
class Sortie:
    """One flight on the map, which ends in a landing at its last stop.

    It has all that mission items are written from. The agent's own `Sortie` has only the legs.
    """

    # It has a cruise height.
    uav: Uav
    origin: Origin
    start: Position
    stops: tuple[Stop, ...]
    tasks: Mapping[str, Task]
    grounds_m: tuple[float, ...]
    start_s: float = 0.0
    airborne: bool = False
    battery: float = 1.0

    def battery_on_landing(self) -> float:
        """The share left if it is flown at its cruise height, whatever the plan assumed."""
        uav, here, left = self.uav, self.start.xyz, self.battery
        for stop in self.stops:
            x, y, z = stop.position.xyz
            if stop.kind == "task" or is_hold(stop):
                z = hover_height_m(z, uav.cruise_height_m or 0.0, self.grounds_m)
                left -= hover_cost(uav, stop.depart_s - stop.arrive_s)
            elif stop.kind == "waypoint":
                z = max(z, uav.cruise_height_m or 0.0)
            left -= leg_m(uav, here, (x, y, z)) / uav.range_m
            here = (x, y, z)
        return left - leg_m(uav, here, (*here[:2], self.stops[-1].position.z)) / uav.range_m

    def weigh_the_climbs(self, name: str) -> str | None:
        """A warning if they eat into the reserve, or InputError if they empty the battery.

        A plan for a UAV with no cruise height has not counted them. `name` is the sortie's.
        """
        left, reserve = self.battery_on_landing(), self.uav.reserve
        remedy = f"give {self.uav.id} a cruise_height_m, and plan again"
        if left < -_ROUNDING:
            raise InputError(f"with its climbs, {name} empties the battery; {remedy}")
        if left >= reserve - _ROUNDING:
            return None
        shortfall = f"{left:.1%} of its battery, below the reserve of {reserve:.0%}"
        return f"with its climbs, {name} lands with {shortfall}; {remedy}"


def sorties_of(plan: Plan, uav_id: str) -> list[Sortie]:
    """The flights of one UAV, in order. A stay at a base with no flight before it is none."""
    if plan.mission is None:
        raise InputError("the plan holds no copy of its mission; make it with `uav-scheduler plan`")
    mission = with_layers(plan.mission)
    uavs = {uav.id: uav for uav in mission.uavs}
    if uav_id not in uavs:
        raise InputError(f"there is no UAV '{uav_id}'; the plan has {', '.join(uavs) or 'none'}")
    origin = origin_of(mission)
    route = next((route for route in plan.routes if route.uav == uav_id), None)
    if route is None:
        return []
    uav, tasks = uavs[uav_id], {task.id: task for task in mission.tasks}
    grounds_m = tuple(ground_levels_m(mission))
    sortie = Sortie(uav, origin, uav.position, (), tasks, grounds_m, route.start_s)
    sortie, sorties = replace(sortie, battery=uav.battery), []
    for number, stop in enumerate(route.stops, 1):
        sortie = replace(sortie, stops=(*sortie.stops, stop))
        if stop.kind == "base" or stop.landed or number == len(route.stops):
            if _leaves_the_ground(sortie):
                sorties.append(sortie)
            battery = 1.0 if stop.kind == "base" else sortie.battery_on_landing()
            sortie = replace(
                sortie, start=stop.position, stops=(), start_s=stop.depart_s, battery=battery
            )
    return sorties


def origin_of(mission: Mission) -> Origin:
    if mission.origin is None:
        raise InputError(
            "the mission has no origin, so its positions are not on the map; "
            "add `origin: {lat: ..., lon: ...}` to it, and make any plan of it again"
        )
    return mission.origin


def _leaves_the_ground(sortie: Sortie) -> bool:
    return any(
        stop.kind == "task"
        or is_hold(stop)
        or math.dist(stop.position.xyz[:2], sortie.start.xyz[:2]) > SAME_SPOT_M
        for stop in sortie.stops
    )
