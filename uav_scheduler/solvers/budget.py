"""When a solve must end, and how long work is cut into slices so that it can."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace

from uav_scheduler.solvers.effort import Effort, StopSignal

# A kernel cannot be interrupted, so this is how long a stop may go unnoticed.
_SLICE_S = 0.002
_LARGEST_SLICE = 512
# An effort cannot have no time at all.
_LEAST_S = 1e-6


@dataclass(frozen=True)
class Budget:
    """A time on `time.perf_counter`, and a signal that ends the work before it."""

    ends: float = math.inf
    stop: StopSignal | None = None

    @classmethod
    def of(cls, effort: Effort, stop: StopSignal | None = None) -> "Budget":
        """The effort's time limit, counted from now."""
        return cls(time.perf_counter() + (effort.time_limit_s or math.inf), stop)

    def share(self, effort: Effort, share: float = 1.0) -> Effort:
        """The effort for one of several solves: its limit is a share of the time that is left."""
        if self.ends == math.inf:
            return effort
        return effort.model_copy(update={"time_limit_s": max(share * self.left_s(), _LEAST_S)})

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
