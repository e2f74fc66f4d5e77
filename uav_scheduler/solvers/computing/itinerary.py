"""Where a node will be, and how much computing its batteries allow on the way."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

Spot = tuple[float, float]


@dataclass(frozen=True)
class Itinerary:
    """Straight lines between `points`, standing still before the first and after the last."""

    # (time_s, x, y), in order of time. There is at least one.
    points: Sequence[tuple[float, float, float]]
    # (until_s, seconds) for each battery in turn: how long the node may compute on it without
    # touching the reserve. The last battery stays in for good. With none, computing is free.
    spare: Sequence[tuple[float, float]] = ()

    @cached_property
    def times_s(self) -> list[float]:
        return [point[0] for point in self.points]

    @cached_property
    def fixed_spot(self) -> Spot | None:
        """Where it stands, if it never moves."""
        _, x, y = self.points[0]
        return (x, y) if all(p[1] == x and p[2] == y for p in self.points) else None

    @cached_property
    def top_speed_mps(self) -> float:
        legs = ((math.dist(a[1:], b[1:]), b[0] - a[0]) for a, b in pairwise(self.points))
        return max((m / s if s > 0 else math.inf for m, s in legs if m), default=0.0)

    def line_from(self, time_s: float) -> tuple[float, float, float, float, float]:
        """Its x and y at that time, its speeds along them, and until when it keeps those."""
        passed = bisect_right(self.times_s, time_s)
        left_s, x, y = self.points[max(passed - 1, 0)]
        if passed in (0, len(self.points)):
            return x, y, 0.0, 0.0, math.inf if passed else left_s
        due_s, to_x, to_y = self.points[passed]
        east_mps, north_mps = (to_x - x) / (due_s - left_s), (to_y - y) / (due_s - left_s)
        gone_s = time_s - left_s
        return x + east_mps * gone_s, y + north_mps * gone_s, east_mps, north_mps, due_s
