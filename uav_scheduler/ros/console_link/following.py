"""Which scheduler the console shows, when a namespace has more than one."""

import time
from collections import Counter
from collections.abc import Callable

from uav_scheduler.vehicle.allegiance import ANYONE, Pulses

# A heartbeat, a standby's call or a node's report counts for this long.
_RECENT_S = 5.0


class Following:
    """It follows the scheduler that most nodes obey, even while that one is silent.

    Where no node says, it keeps to the first that it finds at work, until only another is.
    """

    def __init__(self, steady: Callable[[], float] = time.monotonic) -> None:
        self.scheduler: int | None = None
        self.has_rival = False
        self._steady, self._pulses = steady, Pulses()
        self._at_work_s: dict[int, float] = {}
        self._standing_by_s: dict[int, float] = {}
        self._obeyed: dict[str, tuple[int, float]] = {}

    def hear_heartbeat(self, scheduler: int) -> None:
        if self._pulses.beats_again(scheduler, self._steady()):
            self._at_work_s[scheduler] = self._steady()

    def hear_standby(self, scheduler: int) -> None:
        self._standing_by_s[scheduler] = self._steady()

    def hear_report(self, node: str, obeys: int) -> None:
        self._obeyed[node] = (obeys, self._steady())

    def choose(self) -> None:
        since_s = self._steady() - _RECENT_S
        at_work, standing_by = (
            [id_ for id_, heard_s in heard.items() if heard_s >= since_s]
            for heard in (self._at_work_s, self._standing_by_s)
        )
        votes = Counter(
            id_ for id_, heard_s in self._obeyed.values() if heard_s >= since_s and id_ != ANYONE
        )
        # Of equals, `max` takes the first.
        candidates = at_work if self.scheduler is None else [self.scheduler, *at_work]
        self.scheduler = max(candidates, key=lambda id_: (votes[id_], id_ in at_work), default=None)
        others = {*at_work, *standing_by, *votes} - {self.scheduler}
        self.has_rival = self.scheduler is not None and bool(others)
