"""What a UAV in trouble does before anything else: leave a zone, or get down to a base.

The search sees only the state in which that leaves it, and so always has a feasible route.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from uav_scheduler.model.fleet import Base
from uav_scheduler.model.plan import Start, Stop, StopKind
from uav_scheduler.model.position import Position
from uav_scheduler.solvers.flight import leg_m
from uav_scheduler.solvers.routing.kernels.layout import NONE, SAME_SPOT_M, TOLERANCE, Problem
from uav_scheduler.solvers.routing.kernels.legs import find_ways_home
from uav_scheduler.solvers.routing.waypoints import turns_between, waypoints
from uav_scheduler.solvers.routing.zones import ZoneMap


@dataclass(frozen=True)
class Opening:
    """Stops that are not open to choice, their energy, and the state after them."""

    start: Start
    stops: tuple[Stop, ...] = ()
    energy: float = 0.0


def leave_zones(starts: Sequence[Start], zones: ZoneMap) -> list[Opening]:
    x, y, _ = np.array([start.position.xyz for start in starts]).T
    return [
        _leave_zone(start, zones) if inside and start.airborne else Opening(start)
        for start, inside in zip(starts, zones.encloses(x, y), strict=True)
    ]


def open_routes(
    openings: Sequence[Opening], arrays: Problem, bases: Sequence[Base], zones: ZoneMap
) -> list[Opening]:
    """Send to a base each UAV that cannot get to one within the rules."""
    homes, metres = np.empty(len(openings), np.int64), np.empty(len(openings))
    find_ways_home(arrays, homes, metres)
    first_base = len(arrays.tasks) + len(openings)
    opened = list(openings)
    for index, (home, home_m) in enumerate(zip(homes.tolist(), metres.tolist(), strict=True)):
        opening, start = opened[index], opened[index].start
        if not _must_land(start, home_m):
            continue
        if home != NONE:
            turns = turns_between(arrays, zones, len(arrays.tasks) + index, first_base + home)
            opened[index] = _land(opening, turns, bases[home])
        elif bases:  # Zones cut it off from every base, and it cannot stay up for ever.
            here = start.position.xyz
            nearest = min(bases, key=lambda base: math.dist(here, base.position.xyz))
            opened[index] = _land(opening, [], nearest)
        else:
            opened[index] = _grounded(opening)
    return opened


def _must_land(start: Start, home_m: float) -> bool:
    uav = start.uav
    spare = start.battery - uav.reserve
    if not start.airborne:
        return spare < home_m / uav.range_m - TOLERANCE and home_m <= SAME_SPOT_M
    until_s = math.inf if uav.available_until_s is None else uav.available_until_s
    late = start.time_s + home_m / uav.speed_mps > until_s + TOLERANCE / 2
    return uav.end == "base" and (late or home_m / uav.range_m > spare + TOLERANCE / 2)


def _leave_zone(start: Start, zones: ZoneMap) -> Opening:
    x, y = zones.way_out(start.position.x, start.position.y)
    z = max(start.position.z, start.uav.cruise_height_m or -math.inf)
    return _fly(Opening(start), "waypoint", None, Position(x=x, y=y, z=z), 0.0)


def _land(opening: Opening, turns: Sequence[tuple[float, float]], base: Base) -> Opening:
    start = opening.start
    for turn in waypoints(start.uav, start.position, turns, base.position, 0.0, 0.0):
        opening = _fly(opening, "waypoint", None, turn.position, 0.0)
    opening = _fly(opening, "base", base.id, base.position, base.turnaround_s)
    fresh = {"battery": 1.0, "cargo_kg": start.uav.payload_kg, "airborne": False}
    return replace(opening, start=opening.start.model_copy(update=fresh))


def _grounded(opening: Opening) -> Opening:
    """With nowhere to land, a UAV that has to is given nothing to do."""
    return replace(opening, start=opening.start.model_copy(update={"airborne": False}))


def _fly(
    opening: Opening, kind: StopKind, name: str | None, to: Position, stay_s: float
) -> Opening:
    start = opening.start
    metres = leg_m(start.uav, start.position.xyz, to.xyz)
    energy, arrive_s = metres / start.uav.range_m, start.time_s + metres / start.uav.speed_mps
    left, depart_s = start.battery - energy, arrive_s + stay_s
    stop = Stop(kind=kind, id=name, position=to, arrive_s=arrive_s, depart_s=depart_s, battery=left)
    moved = start.model_copy(update={"position": to, "time_s": depart_s, "battery": left})
    return Opening(moved, (*opening.stops, stop), opening.energy + energy)
