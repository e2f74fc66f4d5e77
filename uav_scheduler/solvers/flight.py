"""The time and battery that a leg takes, for code that handles one leg at a time."""

import math

from uav_scheduler.model.fleet import Uav

Point = tuple[float, float, float]

# Closer than this on the map, two places are one spot, and a UAV does not climb between them.
SAME_SPOT_M = 0.01


def leg_m(uav: Uav, start: Point, end: Point) -> float:
    """The length of level flight that takes as much time and battery as this leg."""
    if uav.cruise_height_m is None:
        return math.dist(start, end)
    level = math.hypot(end[0] - start[0], end[1] - start[1])
    top = max(start[2], end[2], uav.cruise_height_m if level > SAME_SPOT_M else -math.inf)
    return level + (2 * top - start[2] - end[2]) * uav.speed_mps / uav.climb_mps


def hover_cost(uav: Uav, seconds: float) -> float:
    """The share of a battery spent by hovering."""
    return 0.0 if uav.hover_endurance_s is None else seconds / uav.hover_endurance_s
