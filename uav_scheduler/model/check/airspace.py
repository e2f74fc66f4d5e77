"""The rule that no leg crosses a no-fly zone."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from uav_scheduler.model.check.legs import SAME_SPOT_M
from uav_scheduler.model.check.replay import Replay, name_of
from uav_scheduler.model.check.violation import Violation
from uav_scheduler.model.zones import Zone

# A leg that cuts no deeper than this only touches the edge.
_EDGE_M = 0.01


def check_airspace(replay: Replay, zones: Sequence[Zone]) -> list[Violation]:
    stops = replay.route.stops
    if not zones or not stops:
        return []
    import numpy as np
    import shapely  # Slow to import, and most missions have no zones.

    interiors = _interiors(tuple(zones))
    points = np.array(replay.path)[:, :2]
    legs: Any = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1))
    zone_hits, leg_hits = shapely.STRtree(legs).query(interiors, predicate="intersects")
    violations = []
    for leg, zone in sorted(zip(leg_hits.tolist(), zone_hits.tolist(), strict=True)):
        stays_put = math.dist(points[leg], points[leg + 1]) <= SAME_SPOT_M
        if stays_put and stops[leg].kind == "base":
            continue
        if not _is_way_out(replay, leg, legs[leg], interiors[zone]):
            detail = f"enters no-fly zone '{zones[zone].id}' on its way to {name_of(stops[leg])}"
            violations.append(Violation("no_fly", replay.route.uav, detail))
    return violations


@lru_cache(maxsize=4)
def _interiors(zones: tuple[Zone, ...]) -> list[Any]:
    import shapely

    outlines = (shapely.Polygon([(corner.x, corner.y) for corner in z.polygon]) for z in zones)
    return [shapely.make_valid(outline).buffer(-_EDGE_M) for outline in outlines]


def _is_way_out(replay: Replay, leg: int, line: Any, interior: Any) -> bool:
    """Whether the leg belongs to the exit of a UAV that was caught in the air inside the zone."""
    import shapely

    def inside(index: int) -> bool:
        return bool(shapely.intersects_xy(interior, *replay.path[index][:2]))

    if not replay.start.airborne or not all(inside(index) for index in range(leg + 1)):
        return False
    if inside(leg + 1) and replay.route.stops[leg].kind == "task":
        return False
    # More than one piece means that it leaves a concave zone and comes back in.
    return bool(shapely.get_num_geometries(line.intersection(interior)) <= 1)
