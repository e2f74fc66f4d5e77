"""No-fly zones as walls to test legs against, and a graph of the corners to turn at."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from uav_scheduler.model.zones import Zone
from uav_scheduler.solvers.routing.kernels.layout import (
    CORNER,
    DETOUR,
    OBSTACLE,
    UNREACHABLE,
    WALL,
    Airspace,
    Flags,
    Floats,
    Records,
)
from uav_scheduler.solvers.routing.kernels.sight import link_corners

CLEARANCE_M = 0.05
# Walls stand this far inside a zone, so that a place on its edge is outside them.
_INSET_M = 1e-7
_MOST_DETOURS = 2**22

Outline = tuple[tuple[float, float], ...]


class ZoneMap:
    """The geometry of a set of zones. It never changes, so solves and threads can share it."""

    def __init__(self, outlines: tuple[Outline, ...]) -> None:
        self.obstacles, self.walls = np.zeros(0, OBSTACLE), np.zeros(0, WALL)
        self.corners, self.between_corners = np.zeros(0, CORNER), np.zeros((0, 0))
        if outlines:
            self._survey(outlines)

    def _survey(self, outlines: tuple[Outline, ...]) -> None:
        import shapely  # Both are slow to import, and most missions have no zones.
        from scipy.sparse.csgraph import shortest_path

        self._shapes = [shapely.make_valid(shapely.Polygon(outline)) for outline in outlines]
        merged = shapely.union_all([shape.buffer(0) for shape in self._shapes])
        self._closed = merged.buffer(-_INSET_M, join_style="mitre")
        self._avoided = merged.buffer(CLEARANCE_M, join_style="mitre", mitre_limit=2)
        self.obstacles, self.walls = _walls_of(self._closed)
        self.corners = _corners_of(self._avoided)
        edges = np.zeros((len(self.corners), len(self.corners)))
        link_corners(self.obstacles, self.walls, self.corners, edges)
        metres, self._previous = shortest_path(edges, directed=False, return_predecessors=True)
        self.between_corners = np.ascontiguousarray(np.minimum(metres, UNREACHABLE))

    def encloses(self, x: Floats, y: Floats) -> Flags:
        if len(self.obstacles) == 0:
            return np.zeros(len(x), np.bool_)
        import shapely

        return np.asarray(shapely.contains_xy(self._closed, x, y))

    def zone_at(self, x: float, y: float) -> int:
        """The index of the zone that a place is in, or nearest to."""
        import shapely

        return int(np.argmin(shapely.distance(self._shapes, shapely.Point(x, y))))

    def way_out(self, x: float, y: float) -> tuple[float, float]:
        """The nearest clear place to one inside a zone."""
        import shapely

        exit_x, exit_y = shapely.shortest_line(self._avoided.boundary, shapely.Point(x, y)).coords[
            0
        ]
        return exit_x, exit_y

    def turns(self, first: int, last: int) -> list[tuple[float, float]]:
        """The corners on the shortest way from one corner to another, both included."""
        path = [last]
        while path[-1] != first:
            path.append(self._previous[first, path[-1]])
        return [(float(self.corners[c]["x"]), float(self.corners[c]["y"])) for c in reversed(path)]

    def airspace(self, sites: Records) -> Airspace:
        """The arrays for one search, which fills in the tables as it goes."""
        count = len(sites) if len(self.obstacles) else 0
        return Airspace(
            self.obstacles,
            self.walls,
            self.corners,
            self.between_corners,
            enclosed=self.encloses(sites["x"], sites["y"]),
            in_sight=np.zeros((count, len(self.corners) + 1), np.int32),
            detours=np.zeros(min(2 ** (count**2 // 2).bit_length(), _MOST_DETOURS), DETOUR),
        )


def zone_map(zones: Sequence[Zone]) -> ZoneMap:
    return _surveyed(tuple(tuple((at.x, at.y) for at in zone.polygon) for zone in zones))


_surveyed = lru_cache(maxsize=4)(ZoneMap)


def _rings(area: Any) -> Iterator[Floats]:
    """Each closed boundary of an area, running with the area on its left."""
    import shapely
    from shapely.geometry.polygon import orient

    for polygon in shapely.get_parts(area):
        if not polygon.is_empty:
            for ring in shapely.get_rings(orient(polygon)):
                yield shapely.get_coordinates(shapely.remove_repeated_points(ring))


def _walls_of(area: Any) -> tuple[Records, Records]:
    obstacles = []
    walls: list[tuple[float, ...]] = []
    for ring in _rings(area):
        first = len(walls)
        walls += map(tuple, np.hstack([ring[:-1], ring[1:]]).tolist())
        obstacles.append((*ring.min(axis=0), *ring.max(axis=0), first, len(walls)))
    return np.array(obstacles, OBSTACLE), np.array(walls, WALL)


def _corners_of(area: Any) -> Records:
    corners: list[tuple[float, ...]] = []
    for ring in _rings(area):
        east, north = np.diff(ring, axis=0).T
        leaving = np.column_stack([north, -east]) / np.hypot(east, north)[:, None]
        arriving = np.roll(leaving, 1, axis=0)
        convex = arriving[:, 0] * leaving[:, 1] > arriving[:, 1] * leaving[:, 0]
        corners += map(tuple, np.hstack([ring[:-1], arriving, leaving])[convex].tolist())
    return np.array(corners, CORNER)
