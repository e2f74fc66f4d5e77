"""What one node has left to give: idle stretches, working time and battery."""

import math
from collections.abc import Iterator, Sequence

from uav_scheduler.solvers.computing import fuzzy
from uav_scheduler.solvers.jobs.problem import Node, Times

_FOR_GOOD = (math.inf, math.inf, math.inf)
# Room for floating-point error when a limit is used up exactly.
_ROOM_S = 1e-9


class Diary:
    def __init__(
        self, node: Node, spare: Sequence[tuple[float, float]], now_s: float, later: fuzzy.Later
    ) -> None:
        self.node = node
        self.worked_s = 0.0
        self._later = later
        free_s = fuzzy.later_by_component(fuzzy.three_cases(node.free_s), (now_s, now_s, now_s))
        self._free_s = free_s
        self._busy: list[tuple[Times, Times]] = []
        self._idle: list[tuple[Times, Times]] = [(free_s, _FOR_GOOD)]
        swaps_s = [until_s for until_s, _ in spare[:-1]]
        batteries = zip([-math.inf, *swaps_s], [*swaps_s, math.inf], spare, strict=False)
        # [in_s, out_s, seconds of computing left] for each battery that is still to be used.
        self._batteries = [
            [in_s, out_s, max(seconds, 0.0)]
            for in_s, out_s, (_, seconds) in batteries
            if out_s > free_s[0]
        ]

    @property
    def work_left_s(self) -> float:
        return math.inf if self.node.work_s is None else self.node.work_s - self.worked_s

    @property
    def spare_s(self) -> list[float]:
        return [seconds for _, _, seconds in self._batteries]

    def has_time_for(self, duration_s: Times) -> bool:
        return duration_s[2] <= self.work_left_s + _ROOM_S

    def has_battery_for(self, duration_s: Times) -> bool:
        """A quick test, over all its batteries together."""
        return not self._batteries or duration_s[2] <= sum(self.spare_s) + _ROOM_S

    def first_idle_s(self, ready_s: Times, duration_s: Times) -> Times:
        """The start of the step in the first idle stretch that holds it, whatever the battery."""
        later = self._later
        for from_s, until_s in self._idle[:-1]:
            if until_s[2] >= ready_s[0]:
                start_s = later(ready_s, from_s)
                if later(until_s, fuzzy.plus(start_s, duration_s)) == until_s:
                    return start_s
        return later(ready_s, self._idle[-1][0])

    def first_powered_s(self, start_s: Times, duration_s: Times) -> Times | None:
        """`start_s` if the battery allows, or else a start on the first later one that does."""
        if self._is_powered(start_s, duration_s):
            return start_s
        for in_s, _, _ in self._batteries:
            if in_s > start_s[0]:
                fresh_s = fuzzy.later_by_component(start_s, (in_s, in_s, in_s))
                fresh_s = self.first_idle_s(fresh_s, duration_s)
                if self._is_powered(fresh_s, duration_s):
                    return fresh_s
        return None

    def book(self, start_s: Times, duration_s: Times) -> None:
        later, finish_s = self._later, fuzzy.plus(start_s, duration_s)
        index = next(
            index
            for index, (_, until_s) in enumerate(self._idle)
            if later(until_s, finish_s) == until_s
        )
        from_s, until_s = self._idle[index]
        pieces = (from_s, start_s), (finish_s, until_s)
        self._idle[index : index + 1] = [piece for piece in pieces if piece[0] != piece[1]]
        self._busy.append((start_s, finish_s))
        self._spend(start_s, duration_s, 1)

    def cancel(self, start_s: Times, duration_s: Times) -> None:
        self._busy.remove((start_s, fuzzy.plus(start_s, duration_s)))
        self._busy.sort(key=lambda busy: (fuzzy.rank(busy[0]), fuzzy.rank(busy[1])))
        edges_s = [self._free_s, *(time_s for busy in self._busy for time_s in busy), _FOR_GOOD]
        pieces = zip(edges_s[::2], edges_s[1::2], strict=True)
        self._idle = [piece for piece in pieces if piece[0] != piece[1]]
        self._spend(start_s, duration_s, -1)

    def _spend(self, start_s: Times, duration_s: Times, sign: int) -> None:
        self.worked_s += sign * duration_s[2]
        for battery, seconds in self._draws(start_s, duration_s):
            battery[2] -= sign * seconds

    def _is_powered(self, start_s: Times, duration_s: Times) -> bool:
        draws = self._draws(start_s, duration_s)
        return all(seconds <= battery[2] + _ROOM_S for battery, seconds in draws)

    def _draws(self, start_s: Times, duration_s: Times) -> Iterator[tuple[list[float], float]]:
        """The most that the step can take from each battery, however long the steps turn out."""
        for battery in self._batteries:
            shared_s = min(start_s[2] + duration_s[2], battery[1]) - max(start_s[0], battery[0])
            if shared_s > 0:
                yield battery, min(shared_s, duration_s[2])
