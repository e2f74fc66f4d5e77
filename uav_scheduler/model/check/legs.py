"""How a UAV gets from one position to the next."""

import math

from uav_scheduler.model.fleet import Uav

Point = tuple[float, float, float]

# Two places this close on the map are one spot, so the UAV only changes height between them.
SAME_SPOT_M = 0.01


def phases_s(uav: Uav, start: Point, end: Point) -> tuple[float, float, float]:
    """The least time spent climbing, under way and descending."""
    if uav.cruise_height_m is None:
        return 0.0, math.dist(start, end) / uav.speed_mps, 0.0
    across_m = math.dist(start[:2], end[:2])
    ceiling_m = max(start[2], end[2])
    if across_m > SAME_SPOT_M:
        ceiling_m = max(ceiling_m, uav.cruise_height_m)
    return (
        (ceiling_m - start[2]) / uav.climb_mps,
        across_m / uav.speed_mps,
        (ceiling_m - end[2]) / uav.climb_mps,
    )


def map_position(uav: Uav, start: Point, end: Point, share: float) -> tuple[float, float]:
    """Where the UAV is on the map once `share` of the leg's time has passed."""
    climb_s, under_way_s, descent_s = phases_s(uav, start, end)
    if under_way_s == 0:
        return start[:2]
    elapsed_s = share * (climb_s + under_way_s + descent_s)
    covered = min(max((elapsed_s - climb_s) / under_way_s, 0.0), 1.0)
    return start[0] + covered * (end[0] - start[0]), start[1] + covered * (end[1] - start[1])
