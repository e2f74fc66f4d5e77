"""Garbage collection in small doses.

Left to itself, Python collects when many objects are being made, which is in the middle of a
replan, and the pause can be longer than the replan.
"""

import gc
import time

_YOUNG_EVERY_S = 0.1
_ALL_EVERY_S = 60.0


class Collector:
    def __init__(self) -> None:
        # What start-up made lives for good, and need never be walked.
        gc.freeze()
        gc.disable()
        self._young_s = self._all_s = time.monotonic()

    def collect_if_due(self) -> None:
        now_s = time.monotonic()
        if now_s > self._all_s + _ALL_EVERY_S:
            self._young_s = self._all_s = now_s
            gc.collect()
        elif now_s > self._young_s + _YOUNG_EVERY_S:
            self._young_s = now_s
            gc.collect(0)
