"""The times at which two nodes are within range of each other."""

import math
from bisect import bisect_left
from collections.abc import Iterator

from uav_scheduler.solvers.computing.itinerary import Itinerary

# Contacts this close together are one, split only by a turn or by floating-point error.
_SEAM_S = 1e-9


class Contacts:
    """Worked out from `from_s` on, and only as far as is asked for."""

    def __init__(self, one: Itinerary, other: Itinerary, range_m: float, from_s: float) -> None:
        self.from_s = from_s
        self._known: list[tuple[float, float]] = []
        self._coming = _in_range(one, other, range_m, from_s)

    def arrival_s(self, from_s: float, seconds: float) -> float | None:
        known = self._known
        index = bisect_left(known, from_s, key=lambda contact: contact[1])
        while True:
            for begins_s, ends_s in known[index:]:
                if (done_s := max(begins_s, from_s) + seconds) <= ends_s:
                    return done_s
            if (piece := next(self._coming, None)) is None:
                return None
            if known and piece[0] <= known[-1][1] + _SEAM_S:
                piece = known.pop()[0], piece[1]
            index = len(known)
            known.append(piece)


def _in_range(
    one: Itinerary, other: Itinerary, range_m: float, time_s: float
) -> Iterator[tuple[float, float]]:
    while time_s < math.inf:
        # Until either turns, each moves in a straight line as seen from the other.
        mine, theirs = one.line_from(time_s), other.line_from(time_s)
        x, y = mine[0] - theirs[0], mine[1] - theirs[1]
        east_mps, north_mps = mine[2] - theirs[2], mine[3] - theirs[3]
        turn_s = min(mine[4], theirs[4])
        if speed_squared := east_mps**2 + north_mps**2:
            nearest_s = -(x * east_mps + y * north_mps) / speed_squared
            nearest_m = math.hypot(x + east_mps * nearest_s, y + north_mps * nearest_s)
            if nearest_m <= range_m:
                half_s = math.sqrt((range_m**2 - nearest_m**2) / speed_squared)
                from_s = time_s + max(nearest_s - half_s, 0.0)
                until_s = min(time_s + nearest_s + half_s, turn_s)
                if from_s <= until_s:
                    yield from_s, until_s
        elif math.hypot(x, y) <= range_m:
            yield time_s, turn_s
        time_s = turn_s
