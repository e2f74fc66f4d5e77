"""Where a node is on the map over time."""

import math
from bisect import bisect_right
from typing import NamedTuple

from uav_scheduler.model.check.legs import phases_s
from uav_scheduler.model.check.replay import Replay
from uav_scheduler.model.check.violation import ROUNDING_S, UNHEARD_S
from uav_scheduler.model.position import Position


class Mark(NamedTuple):
    time_s: float
    # x + iy
    spot: complex
    # How far from its line the node may really be, until the next mark.
    doubt_m: float = 0.0


class Track:
    """Straight lines between marks."""

    def __init__(self, position: Position, replay: Replay | None) -> None:
        has_stops = replay is not None and replay.route.stops
        standing = [Mark(0.0, complex(position.x, position.y))]
        self._marks = _marks(replay) if replay is not None and has_stops else standing

    def at(self, time_s: float) -> Mark:
        index = self._index_after(time_s)
        last = self._marks[max(index - 1, 0)]
        if index in (0, len(self._marks)):
            return last
        ahead = self._marks[index]
        share = (time_s - last.time_s) / (ahead.time_s - last.time_s)
        return Mark(time_s, last.spot + share * (ahead.spot - last.spot), last.doubt_m)

    def next_turn_s(self, time_s: float) -> float:
        index = self._index_after(time_s)
        return self._marks[index].time_s if index < len(self._marks) else math.inf

    def _index_after(self, time_s: float) -> int:
        return bisect_right(self._marks, time_s, key=lambda mark: mark.time_s)


def _marks(replay: Replay) -> list[Mark]:
    uav, route = replay.start.uav, replay.route
    # Both a step's times and the route's may be rounded.
    doubt_m = (2 * ROUNDING_S + (UNHEARD_S if route.measured else 0.0)) * uav.speed_mps
    marks: list[Mark] = []
    left_s = route.start_s
    for stop, start, end in zip(route.stops, replay.path, replay.path[1:], strict=False):
        climb_s, under_way_s, descent_s = phases_s(uav, start, end)
        least_s, leg_s = climb_s + under_way_s + descent_s, max(stop.arrive_s - left_s, 0.0)
        pace = leg_s / least_s if least_s else 0.0
        # A plan flies a slow leg evenly. A real UAV may have lost the time anywhere on it.
        lag_m = max(leg_s - least_s, 0.0) * uav.speed_mps if route.measured else 0.0
        here, there = complex(*start[:2]), complex(*end[:2])
        leg_doubt_m = doubt_m + min(lag_m, abs(there - here))
        marks += [
            Mark(left_s, here, leg_doubt_m),
            Mark(left_s + pace * climb_s, here, leg_doubt_m),
            Mark(left_s + pace * (climb_s + under_way_s), there, leg_doubt_m),
            Mark(left_s + pace * least_s, there, doubt_m),
        ]
        left_s = max(marks[-1].time_s, stop.depart_s)
    return marks
