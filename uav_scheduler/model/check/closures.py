"""What a zone closes, by its true circle and its true margin."""

import threading
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import shapely

from uav_scheduler.model.zones import Ring, Zone

# A leg that cuts no deeper than this only touches the edge.
_EDGE_M = 0.01
_FAR_M = 1e7


class Closure:
    """A zone as a shape, and the distance from it to which the airspace is closed or open."""

    def __init__(self, zone: Zone) -> None:
        self.zone = zone
        # Threads share closures, and GEOS indexes a prepared shape on first use, without the GIL.
        self._lock = threading.Lock()
        if zone.centre is not None:
            self._shape = shapely.Point(zone.centre.x, zone.centre.y)
        else:
            holes = [_surrounded(hole, wholly=zone.inclusion) for hole in zone.holes]
            outline = _surrounded(zone.polygon, wholly=not zone.inclusion)
            self._shape = outline.difference(shapely.union_all(holes)) if holes else outline
            self._edge = self._shape.boundary
            self._forgiving = self._shape.buffer(_EDGE_M if zone.inclusion else -_EDGE_M)
            shapely.prepare([self._edge, self._forgiving])
        self._reach_m = (zone.radius_m or 0) + (-zone.margin_m if zone.inclusion else zone.margin_m)
        reach_m = np.inf if zone.inclusion else self._reach_m
        # West, south, east and north of all that it closes.
        self.bounds = np.nan_to_num(self._shape.bounds) + reach_m * np.array([-1, -1, 1, 1])

    def meets(self, shapes: Any) -> Any:
        """For each point, line or area, whether any of it is closed."""
        zone = self.zone
        if zone.centre is not None and zone.inclusion:
            return shapely.hausdorff_distance(self._shape, shapes) > self._reach_m + _EDGE_M
        if zone.centre is not None:
            return shapely.distance(self._shape, shapes) < self._reach_m - _EDGE_M
        with self._lock:
            if zone.inclusion:
                closed = ~shapely.covers(self._forgiving, shapes)
            else:
                closed = shapely.intersects(self._forgiving, shapes)
            if zone.margin_m > _EDGE_M:
                closed |= shapely.dwithin(self._edge, shapes, zone.margin_m - _EDGE_M)
        return closed

    def taken_from(self, area: Any) -> Any:
        """What it leaves open of an area. Curves are not exact here."""
        shape = self._shape.buffer(self._reach_m, quad_segs=64)
        return area.intersection(shape) if self.zone.inclusion else area.difference(shape)


@lru_cache(maxsize=4)
def closures_of(zones: tuple[Zone, ...]) -> list[Closure]:
    return [Closure(zone) for zone in zones]


def open_regions(closures: Sequence[Closure]) -> list[Any]:
    """The separate pieces of open airspace."""
    area = shapely.box(-_FAR_M, -_FAR_M, _FAR_M, _FAR_M)
    for closure in closures:
        area = closure.taken_from(area)
    return [part for part in shapely.get_parts(area) if part.area > 0]


def _surrounded(ring: Ring, wholly: bool) -> Any:
    """A ring that crosses itself goes twice round some parts. They count only with `wholly`."""
    polygon = shapely.Polygon([(corner.x, corner.y) for corner in ring])
    if polygon.is_valid:
        return polygon
    pieces = shapely.get_parts(shapely.polygonize([shapely.unary_union(polygon.exterior)]))
    return (shapely.unary_union(pieces) if wholly else shapely.make_valid(polygon)).buffer(0)
