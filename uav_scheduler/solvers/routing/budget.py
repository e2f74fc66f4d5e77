"""When a solve must end, and how long work is cut into slices so that it can."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from uav_scheduler.solvers.effort import StopSignal

# A kernel cannot be interrupted, so this is how long a stop may go unnoticed.
_SLICE_S = 0.002
_LARGEST_SLICE = 512
_MILESTONES = (0.0, 0.05, 0.2, 0.35, 0.5, 0.65, 0.8, 0.97, 1.0)
# Roughly what an iteration takes.
_ITERATION_S = 2e-5


@dataclass(frozen=True)
class Budget:
    """A time on `time.perf_counter`, and a signal that ends the work before it."""

    ends: float = math.inf
    stop: StopSignal | None = None

    def left_s(self) -> float:
        stopped = self.stop is not None and self.stop.is_set()
        return 0.0 if stopped else max(0.0, self.ends - time.perf_counter())

    def less(self, seconds: float) -> "Budget":
        return replace(self, ends=self.ends - seconds)

    def at_most(self, seconds: float) -> "Budget":
        return replace(self, ends=min(self.ends, time.perf_counter() + seconds))

    def slices(self, count: int, size: int = 8) -> Iterator[tuple[int, int]]:
        """Ranges that cover `count` items, or as many as there is time for."""
        first = 0
        while first < count and self.left_s() > 0:
            last, began = min(count, first + size), time.perf_counter()
            yield first, last
            took_s = max(time.perf_counter() - began, _SLICE_S / 3)
            first, size = last, min(max(1, int(size * _SLICE_S / took_s)), _LARGEST_SLICE)


@dataclass(frozen=True)
class Stage:
    """A part of a search, whose progress runs from 0 to 1."""

    since: float
    until: float
    budget: Budget
    iterations: int | None
    # About how many iterations all stages come to.
    whole_search: float

    @property
    def polishes(self) -> bool:
        return self.until == 1


class Stages:
    """A budget and its iterations, cut into stages. A search takes stock between them."""

    def __init__(self, budget: Budget, iterations: int | None) -> None:
        self._budget, self._iterations, self._seconds = budget, iterations, budget.left_s()

    def __iter__(self) -> Iterator[Stage]:
        total = self._iterations
        expected = self._seconds / _ITERATION_S if total is None else total
        for since, until in pairwise(_MILESTONES):
            spare_s = self._seconds * (1 - until) if self._seconds < math.inf else 0.0
            budget = self._budget.less(spare_s)
            count = None if total is None else round(total * until) - round(total * since)
            if budget.left_s() > 0 and count != 0:
                yield Stage(since, until, budget, count, expected)
