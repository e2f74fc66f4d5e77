"""Airspace that no route may cross."""

import math
from itertools import groupby
from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from uav_scheduler.model.base import Frozen, Id
from uav_scheduler.model.position import Origin, Position, locate

_WIDEST_M = 1e6
DRAWN_SIDES = 72

Ring = tuple[Position, ...]


def _on_map(at: Position) -> tuple[float, float]:
    return (at.x, at.y) if at.lat is None or at.lon is None else (at.lon, at.lat)


def _tidied(ring: Ring) -> Ring:
    """Without repeats of a corner, such as the closing one that map formats add."""
    corners = [next(same) for _, same in groupby(ring, _on_map)]
    if len(corners) > 1 and _on_map(corners[0]) == _on_map(corners[-1]):
        corners.pop()
    if 0 < len(corners) < 3:
        raise ValueError(f"has only {len(corners)} of the 3 different corners it needs; add more")
    if corners and _in_line([_on_map(corner) for corner in corners]):
        raise ValueError("has all its corners on one line, so it encloses nothing; move one")
    return tuple(corners)


def _in_line(points: list[tuple[float, float]]) -> bool:
    x0, y0 = points[0]
    offsets = [(x - x0, y - y0) for x, y in points]
    east, north = max(offsets, key=lambda offset: math.hypot(*offset))
    return all(abs(east * y - north * x) <= 1e-9 * (east**2 + north**2) for x, y in offsets)


_Corners = Annotated[Ring, AfterValidator(_tidied)]


class Zone(Frozen):
    """A polygon or a circle that is closed at every height, along with its margin.

    With `inclusion` it is a fence: the outside is closed, and the margin lies inside.
    """

    id: Id
    polygon: _Corners = ()
    holes: tuple[Annotated[_Corners, Field(min_length=3)], ...] = ()
    centre: Position | None = None
    radius_m: Annotated[float, Field(ge=0.1, le=_WIDEST_M)] | None = None
    inclusion: bool = False
    margin_m: Annotated[float, Field(ge=0, le=_WIDEST_M)] = 0.0

    @model_validator(mode="after")
    def _has_one_shape(self) -> Self:
        circle = (self.centre is not None) + (self.radius_m is not None)
        if circle and (self.polygon or self.holes):
            raise ValueError("is both a polygon and a circle; keep one, or make two zones")
        if not self.polygon and circle < 2:
            raise ValueError("has no whole shape; give a `polygon`, or a `centre` and a `radius_m`")
        if self.inclusion and self.radius_m is not None and self.margin_m >= self.radius_m:
            raise ValueError(
                f"has a margin of {self.margin_m:g} m inside a radius of {self.radius_m:g} m, "
                "which leaves nowhere to fly; lower the margin"
            )
        return self

    def __hash__(self) -> int:
        """Zones are keys of caches, and hashing thousands of corners would cost more than a hit."""
        return hash((self.id, self.polygon[:3], self.centre, self.radius_m, self.margin_m))

    @property
    def positions(self) -> tuple[Position, ...]:
        if self.centre is not None:
            return (self.centre,)
        return tuple(corner for ring in (self.polygon, *self.holes) for corner in ring)

    def located(self, origin: Origin | None) -> "Zone":
        """With every position in the mission's frame."""
        if self.centre is not None:
            return self.model_copy(update={"centre": locate(self.centre, origin)})
        polygon, *holes = (
            tuple(locate(corner, origin) for corner in ring) for ring in (self.polygon, *self.holes)
        )
        return self.model_copy(update={"polygon": polygon, "holes": tuple(holes)})

    def outline(self) -> tuple[Ring, ...]:
        """For drawing a located zone: its edge and then its holes, each with its first corner last.

        The corners of a circle have only `x` and `y`.
        """
        if self.centre is None or self.radius_m is None:
            return tuple((*ring, ring[0]) for ring in (self.polygon, *self.holes))
        x, y, radius_m = self.centre.x, self.centre.y, self.radius_m
        angles = (math.tau * side / DRAWN_SIDES for side in (*range(DRAWN_SIDES), 0))
        rim = (Position(x=x + radius_m * math.cos(a), y=y + radius_m * math.sin(a)) for a in angles)
        return (tuple(rim),)
