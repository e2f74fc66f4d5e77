"""Zones as polygons that cover all that is closed, and have few enough corners to search."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import Any

import numpy as np

from uav_scheduler.model.zones import Ring, Zone
from uav_scheduler.solvers.routing.kernels.layout import Floats

# A Shapely geometry. Shapely is slow to import, and most missions have no zones.
Area = Any

# How far a polygon may stand out from the curve that it covers. The table of ways between corners
# grows with the square of their number, so the next is tried while there are too many.
_SLACKS_M = (0.5, 1.0, 2.0, 4.0, 8.0, 16.0)
_MOST_CORNERS = 1200
# A ring with more corners than this is smoothed.
_EXACT_CORNERS, _PIECE = 100, 24
_FEWEST_SIDES, _MOST_SIDES = 12, 72
_FRAME_M = 100.0


def covers_of(zones: Sequence[Zone]) -> tuple[list[Area], Area | None]:
    """What each zone closes, and the box beyond which fences close everything, if there are any."""
    import shapely

    slack_m = _slack_m(zones)
    areas = [_with_margin(zone, slack_m) for zone in zones]
    fences = [zone for zone in zones if zone.inclusion]
    if not fences:
        return areas, None
    # A margin may leave nothing of a fence, so its own positions count too.
    spots = shapely.multipoints([at.xyz[:2] for at in fences[0].positions])
    frame = box_round([spots, areas[zones.index(fences[0])]])
    return [frame - a if z.inclusion else a for z, a in zip(zones, areas, strict=True)], frame


def box_round(areas: Sequence[Area]) -> Area:
    import shapely

    return shapely.box(*shapely.total_bounds(areas) + _FRAME_M * np.array([-1, -1, 1, 1]))


def clearance_m(zone: Zone, x: float, y: float) -> float:
    """How far a place is from the zone's true edge; negative on its closed side."""
    import shapely

    if zone.centre is not None and zone.radius_m is not None:
        outside_m = math.hypot(x - zone.centre.x, y - zone.centre.y) - zone.radius_m
    else:
        drawn, point = _drawn(zone), shapely.Point(x, y)
        edge_m = math.inf if drawn.is_empty else float(drawn.boundary.distance(point))
        outside_m = -edge_m if drawn.contains(point) else edge_m
    return -outside_m if zone.inclusion else outside_m


def rings_of(area: Area) -> Iterator[Floats]:
    """Each closed boundary of an area, running with the area on its left."""
    import shapely
    from shapely.geometry.polygon import orient

    for polygon in shapely.get_parts(area):
        if not polygon.is_empty:
            for ring in shapely.get_rings(orient(polygon)):
                yield shapely.get_coordinates(shapely.remove_repeated_points(ring))


def _slack_m(zones: Sequence[Zone]) -> float:
    import shapely

    # Intricate zones come last, so that a slack is mostly ruled out before they are drawn with it.
    ordered = sorted(zones, key=lambda zone: len(zone.polygon))

    def running_corners(slack_m: float) -> Iterator[int]:
        return accumulate(shapely.get_num_coordinates(_with_margin(z, slack_m)) for z in ordered)

    def fits(slack_m: float, most: float) -> bool:
        return all(corners <= most for corners in running_corners(slack_m))

    for slack_m in _SLACKS_M:
        if fits(slack_m, _MOST_CORNERS):
            return slack_m
    # With so many zones that nothing helps much, keep the closest fit that is about as small.
    fewest = max(running_corners(_SLACKS_M[-1]))
    return next(slack_m for slack_m in _SLACKS_M if fits(slack_m, 1.2 * fewest))


@lru_cache(maxsize=1024)
def _with_margin(zone: Zone, slack_m: float) -> Area:
    """At least what a zone closes, or at most what a fence leaves open."""
    import shapely

    outwards = -1 if zone.inclusion else 1
    if zone.centre is not None and zone.radius_m is not None:
        radius_m = zone.radius_m + outwards * zone.margin_m
        sides = _sides(radius_m, slack_m)
        radius_m /= 1 if zone.inclusion else math.cos(math.pi / sides)
        rim = radius_m * np.exp(1j * np.linspace(0, math.tau, sides, endpoint=False))
        return shapely.Polygon(np.c_[zone.centre.x + rim.real, zone.centre.y + rim.imag])
    area = _drawn(zone)
    if shapely.get_num_coordinates(area) <= _EXACT_CORNERS:
        return _widened(area, outwards * zone.margin_m, slack_m) if zone.margin_m else area
    # Shapely may stray by twice its tolerance where a ring begins.
    area = area.simplify(slack_m / 2)
    if not zone.margin_m:
        return _widened(area, outwards * slack_m, slack_m)
    # Widening a ragged edge by much is slow, with the square of its corners, unless done in pieces.
    pieces = [
        _widened(shapely.LineString(ring[n : n + _PIECE + 1]), zone.margin_m + slack_m, slack_m)
        for ring in rings_of(area)
        for n in range(0, len(ring) - 1, _PIECE)
    ]
    band = shapely.union_all(pieces)
    return area - band if zone.inclusion else area | band


def _widened(shape: Area, reach_m: float, slack_m: float) -> Area:
    """By at least `reach_m` everywhere, which is inwards if it is negative."""
    if abs(reach_m) <= slack_m:
        return shape.buffer(reach_m, join_style="mitre", mitre_limit=2)
    # Shapely's arcs are chords, which span up to one and a half times the angle that is asked for.
    per_quarter = math.ceil(1.5 * _sides(abs(reach_m), slack_m) / 4)
    reach_m /= math.cos(0.75 * math.pi / 2 / per_quarter)
    return shape.buffer(reach_m, quad_segs=per_quarter)


def _sides(radius_m: float, slack_m: float) -> int:
    wanted = math.ceil(math.pi / math.acos(radius_m / (radius_m + slack_m)))
    return min(max(wanted, _FEWEST_SIDES), _MOST_SIDES)


@lru_cache(maxsize=1024)
def _drawn(zone: Zone) -> Area:
    """Where an outline crosses itself, whatever is in doubt is closed."""
    area = _inside(zone.polygon, generous=not zone.inclusion)
    for hole in zone.holes:
        area -= _inside(hole, generous=zone.inclusion)
    return area


def _inside(ring: Ring, generous: bool) -> Area:
    """All that a ring surrounds, or only what it winds round an odd number of times."""
    import shapely

    polygon = shapely.polygons([(corner.x, corner.y) for corner in ring])
    if polygon.is_valid:
        return polygon
    if generous:
        faces = shapely.polygonize([shapely.node(polygon.exterior)])
        return shapely.union_all(shapely.get_parts(faces)).buffer(0)
    return shapely.make_valid(polygon).buffer(0)
