"""Lines of sight among no-fly zones, and the shortest ways round them."""

import math

from uav_scheduler.solvers.jit import inline, kernel, step
from uav_scheduler.solvers.routing.kernels.layout import (
    NONE,
    UNREACHABLE,
    Airspace,
    Floats,
    Record,
    Records,
)

# Wider than the clearance, so that a site between a zone and its corners can still use them.
_BEHIND_M = 0.2


@inline
def _apart_m(one: Record, other: Record) -> float:
    return math.sqrt((one.x - other.x) ** 2 + (one.y - other.y) ** 2)


@inline
def _crosses(wall: Record, start: Record, end: Record) -> bool:
    east, north = end.x - start.x, end.y - start.y
    side1 = east * (wall.y1 - start.y) - north * (wall.x1 - start.x)
    side2 = east * (wall.y2 - start.y) - north * (wall.x2 - start.x)
    if (side1 > 0) == (side2 > 0):
        return False
    east, north = wall.x2 - wall.x1, wall.y2 - wall.y1
    side1 = east * (start.y - wall.y1) - north * (start.x - wall.x1)
    side2 = east * (end.y - wall.y1) - north * (end.x - wall.x1)
    return bool((side1 > 0) != (side2 > 0))


@step
def _is_clear(obstacles: Records, walls: Records, start: Record, end: Record) -> bool:
    west, east = min(start.x, end.x), max(start.x, end.x)
    south, north = min(start.y, end.y), max(start.y, end.y)
    for box in obstacles:
        if (box.west <= east) & (box.east >= west) & (box.south <= north) & (box.north >= south):
            for wall in range(box.first, box.last):
                if _crosses(walls[wall], start, end):
                    return False
    return True


@inline
def _grazes(corner: Record, place: Record) -> bool:
    """Whether the line from a place only brushes the corner, as every shortest path does."""
    east, north = place.x - corner.x, place.y - corner.y
    out1 = east * corner.normal1_x + north * corner.normal1_y
    out2 = east * corner.normal2_x + north * corner.normal2_y
    return bool(min(out1, out2) < _BEHIND_M and max(out1, out2) > -_BEHIND_M)


@kernel
def link_corners(obstacles: Records, walls: Records, corners: Records, metres: Floats) -> None:
    """Write the visibility graph's edges into the lower triangle of `metres`."""
    for one in range(len(corners)):
        for other in range(one):
            start, end = corners[one], corners[other]
            useful = _grazes(start, end) and _grazes(end, start)
            if useful and _is_clear(obstacles, walls, start, end):
                metres[one, other] = _apart_m(start, end)


@step
def _look_around(airspace: Airspace, sites: Records, site: int) -> None:
    count = 1
    for index in range(len(airspace.corners)):
        corner = airspace.corners[index]
        if _grazes(corner, sites[site]) and _is_clear(
            airspace.obstacles, airspace.walls, sites[site], corner
        ):
            airspace.in_sight[site, count] = index
            count += 1
    airspace.in_sight[site, 0] = count


@kernel
def way_round(airspace: Airspace, sites: Records, start: int, end: int) -> tuple[float, int, int]:
    """The length on the map of the shortest way, and its first and last corner if it has any."""
    if airspace.enclosed[start] or airspace.enclosed[end]:
        return UNREACHABLE, NONE, NONE
    if _is_clear(airspace.obstacles, airspace.walls, sites[start], sites[end]):
        return _apart_m(sites[start], sites[end]), NONE, NONE
    in_sight = airspace.in_sight
    for site in (start, end):
        if in_sight[site, 0] == 0:
            _look_around(airspace, sites, site)
    shortest, best_first, best_last = UNREACHABLE, NONE, NONE
    for first in in_sight[start, 1 : in_sight[start, 0]]:
        out_m = _apart_m(sites[start], airspace.corners[first])
        if out_m + _apart_m(sites[end], airspace.corners[first]) >= shortest:
            continue
        for last in in_sight[end, 1 : in_sight[end, 0]]:
            metres = out_m + airspace.between_corners[first, last]
            metres += _apart_m(sites[end], airspace.corners[last])
            if metres < shortest:
                shortest, best_first, best_last = metres, first, last
    return shortest, best_first, best_last


@step
def level_m(airspace: Airspace, sites: Records, start: int, end: int) -> float:
    """The length of `way_round`, remembered in a table whose size is a power of two."""
    low, high = min(start, end), max(start, end)
    key = high * (high + 1) // 2 + low + 1
    detour = airspace.detours[key & (len(airspace.detours) - 1)]
    if detour.key != key:
        detour.key = key
        detour.metres = way_round(airspace, sites, low, high)[0]
    return float(detour.metres)
