"""No-fly zones as walls to test legs against, and a graph of the corners to turn at."""

import threading
from collections.abc import Sequence
from functools import lru_cache
from itertools import compress

import numpy as np

from uav_scheduler.model.zones import Zone
from uav_scheduler.solvers.routing.areas import Area, box_round, covers_of, rings_of
from uav_scheduler.solvers.routing.kernels.layout import (
    CORNER,
    DETOUR,
    NONE,
    OBSTACLE,
    SITE,
    UNREACHABLE,
    WALL,
    Airspace,
    Flags,
    Floats,
    Records,
)
from uav_scheduler.solvers.routing.kernels.sight import link_corners, way_round

CLEARANCE_M = 0.05
# Walls stand this far inside a zone, so that a place on its edge is outside them.
_INSET_M = 1e-7
_MOST_DETOURS = 2**22
# Most legs lie within the box round a whole fence, so long rings get several.
_WALLS_IN_A_BOX = 32

Spot = tuple[float, float]


class ZoneMap:
    """The geometry of a set of zones. It never changes, so solves and threads can share it."""

    def __init__(self, zones: tuple[Zone, ...]) -> None:
        self.zones = zones
        self._covers: list[Area] = []
        self._frame: Area | None = None
        # Shapely's `contains_xy` builds an index inside the shape that it is asked about, without
        # the GIL. Two threads that do so at once corrupt the heap, so `_closed` is asked under this
        # lock, and no other shared shape is asked that way.
        self._asking = threading.Lock()
        self.obstacles, self.walls = np.zeros(0, OBSTACLE), np.zeros(0, WALL)
        self.corners, self.between_corners = np.zeros(0, CORNER), np.zeros((0, 0))
        if zones:
            self._survey()

    def _survey(self) -> None:
        import shapely  # Both are slow to import, and most missions have no zones.
        from scipy.sparse import csgraph, csr_array

        self._covers, self._frame = covers_of(self.zones)
        merged = shapely.union_all(self._covers)
        self._closed = merged.buffer(-_INSET_M, join_style="mitre")
        self._avoided = merged.buffer(CLEARANCE_M, join_style="mitre", mitre_limit=2)
        self.obstacles, self.walls = _walls_of(self._closed)
        self.corners = _corners_of(self._avoided)
        edges = np.zeros((len(self.corners), len(self.corners)))
        link_corners(self.obstacles, self.walls, self.corners, edges)
        graph = csr_array(edges)
        metres, self._previous = csgraph.dijkstra(graph + graph.T, return_predecessors=True)
        self.between_corners = np.ascontiguousarray(np.minimum(metres, UNREACHABLE))

    def encloses(self, x: Floats, y: Floats) -> Flags:
        """Whether each place is closed: in a zone or its margin, or outside a fence."""
        if len(self.obstacles) == 0:
            return np.zeros(len(x), np.bool_)
        import shapely

        with self._asking:
            closed = shapely.contains_xy(self._closed, x, y)
        if self._frame is not None:
            west, south, east, north = self._frame.bounds
            closed |= (x < west + 1) | (x > east - 1) | (y < south + 1) | (y > north - 1)
        return np.asarray(closed)

    def zones_at(self, spot: Spot) -> list[Zone]:
        """Those that close a place."""
        import shapely

        point = shapely.Point(spot)
        inside = shapely.intersects(self._covers, point)
        beyond = self._frame is not None and not self._frame.contains(point)
        pairs = zip(self.zones, inside, strict=True)
        return [zone for zone, covered in pairs if covered or (beyond and zone.inclusion)]

    def zones_across(self, line: Area) -> list[Zone]:
        import shapely

        return list(compress(self.zones, shapely.intersects(self._covers, line)))

    def open_regions(self, spots: Sequence[Spot]) -> list[Area]:
        """The separate pieces of open airspace, as far out as the zones and `spots` reach."""
        import shapely

        frame = self._frame or box_round([self._avoided, shapely.multipoints(spots)])
        return [part for part in shapely.get_parts(frame - self._avoided) if not part.is_empty]

    def turns(self, first: int, last: int) -> list[Spot]:
        """The corners on the shortest way from one corner to another, both included."""
        path = [last]
        while path[-1] != first:
            path.append(self._previous[first, path[-1]])
        return [(float(self.corners[c]["x"]), float(self.corners[c]["y"])) for c in reversed(path)]

    def shortest_way(self, start: Spot, ends: Sequence[Spot]) -> list[Spot] | None:
        """The turns on the way to the end that is nearest to fly to, and then that end."""
        sites = np.zeros(1 + len(ends), SITE)
        sites["x"], sites["y"] = np.transpose([start, *ends])
        airspace = self._airspace(sites, len(sites), detours=1)
        ways = ((*way_round(airspace, sites, 0, 1 + n), end) for n, end in enumerate(ends))
        metres, first, last, end = min(ways)
        if metres >= UNREACHABLE:
            return None
        return [end] if first == NONE else [*self.turns(first, last), end]

    def airspace(self, sites: Records) -> Airspace:
        """The arrays for one search, which fills in the tables as it goes."""
        count = len(sites) if len(self.obstacles) else 0
        return self._airspace(sites, count, min(2 ** (count**2 // 2).bit_length(), _MOST_DETOURS))

    def _airspace(self, sites: Records, lookouts: int, detours: int) -> Airspace:
        return Airspace(
            self.obstacles,
            self.walls,
            self.corners,
            self.between_corners,
            enclosed=self.encloses(sites["x"], sites["y"]),
            in_sight=np.zeros((lookouts, len(self.corners) + 1), np.int32),
            detours=np.zeros(detours, DETOUR),
        )


def zone_map(zones: Sequence[Zone]) -> ZoneMap:
    return _surveyed(tuple(zones))


_surveyed = lru_cache(maxsize=4)(ZoneMap)


def _walls_of(area: Area) -> tuple[Records, Records]:
    obstacles = []
    walls: list[tuple[float, ...]] = []
    for ring in rings_of(area):
        for begin in range(0, len(ring) - 1, _WALLS_IN_A_BOX):
            first, stretch = len(walls), ring[begin : begin + _WALLS_IN_A_BOX + 1]
            walls += map(tuple, np.hstack([stretch[:-1], stretch[1:]]).tolist())
            obstacles.append((*stretch.min(axis=0), *stretch.max(axis=0), first, len(walls)))
    return np.array(obstacles, OBSTACLE), np.array(walls, WALL)


def _corners_of(area: Area) -> Records:
    corners: list[tuple[float, ...]] = []
    for ring in rings_of(area):
        east, north = np.diff(ring, axis=0).T
        leaving = np.column_stack([north, -east]) / np.hypot(east, north)[:, None]
        arriving = np.roll(leaving, 1, axis=0)
        convex = arriving[:, 0] * leaving[:, 1] > arriving[:, 1] * leaving[:, 0]
        corners += map(tuple, np.hstack([ring[:-1], arriving, leaving])[convex].tolist())
    return np.array(corners, CORNER)
