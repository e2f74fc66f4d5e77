"""One time limit, shared among several solves."""

import math
import time

from uav_scheduler.solvers.effort import Effort

# An effort cannot have no time at all.
_LEAST_S = 1e-6


class Budget:
    """The clock starts when it is made."""

    def __init__(self, effort: Effort) -> None:
        self._effort = effort
        self._ends_s = time.perf_counter() + (effort.time_limit_s or math.inf)

    @property
    def left_s(self) -> float:
        return self._ends_s - time.perf_counter()

    def effort(self, share: float = 1.0, keep_s: float = 0.0) -> Effort:
        """The effort, with a share of the time that is left once `keep_s` is set aside."""
        if self._effort.time_limit_s is None:
            return self._effort
        limit_s = max(share * (self.left_s - keep_s), _LEAST_S)
        return self._effort.model_copy(update={"time_limit_s": limit_s})
