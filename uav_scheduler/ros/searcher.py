"""Runs the dispatcher's searches off the executor's thread."""

import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from rclpy.executors import Executor

from uav_scheduler.dispatch.search import Improvement, Repair

Search = Repair | Improvement


def _yield_to_repairs() -> None:
    if sys.platform == "linux":  # Elsewhere a priority belongs to the whole process.
        os.nice(10)


class Searcher:
    """A repair never waits for an improvement: each has a thread of its own."""

    def __init__(self, executor: Executor, done: Callable[[Search, Future[Any]], None]) -> None:
        """`done` is called on the executor's thread."""
        self._executor, self._done = executor, done
        self._repairs = ThreadPoolExecutor(1, "repair")
        self._improvements = ThreadPoolExecutor(1, "improve", _yield_to_repairs)
        self._stop = threading.Event()

    def start(self, search: Search) -> None:
        future: Future[Any]
        if isinstance(search, Repair):
            future = self._repairs.submit(search.run)
        else:
            future = self._improvements.submit(search.run, self._stop)
        future.add_done_callback(lambda _: self._hand_back(search, future))

    def close(self) -> None:
        self._stop.set()
        self._repairs.shutdown()
        self._improvements.shutdown()

    def _hand_back(self, search: Search, future: Future[Any]) -> None:
        if not self._stop.is_set():
            self._executor.create_task(self._done, search, future)
