"""Runs assigned steps one after another, each for a time drawn from its triangle."""

import math
import random

from uav_scheduler.model.orders import AssignmentsOrder, StepOrder
from uav_scheduler.model.reports import StepResult


class FakeWorker:
    def __init__(self, node: str, cpu_hz: float | None, seed: int, now_s: float) -> None:
        self.revision = 0
        self.busy_s = 0.0
        self.cpu_slowdown = self.link_slowdown = 1.0
        self._node, self._cpu_hz, self._seed, self._now_s = node, cpu_hz, seed, now_s
        self._steps: tuple[StepOrder, ...] = ()
        self._running: StepResult | None = None
        self._finished: dict[tuple[str, int], StepResult] = {}

    @property
    def results(self) -> tuple[StepResult, ...]:
        return tuple(self._finished.values())

    @property
    def next_finish_s(self) -> float:
        return self._running.finish_s if self._running else math.inf

    def accept(self, order: AssignmentsOrder) -> None:
        if order.revision <= self.revision:
            return
        begun = tuple(step for step in order.steps if step.ready)
        # A step that is listed with other times than before is to be run again.
        listed = {step.key for step in begun if step in self._steps}
        self.revision, self._steps = order.revision, begun
        self._finished = {key: result for key, result in self._finished.items() if key in listed}
        if self._running and (self._running.job, self._running.step) not in listed:
            self._running = None

    def advance(self, until_s: float) -> None:
        while run := self._running or self._next_run(until_s):
            self.busy_s += max(0.0, min(run.finish_s, until_s) - max(run.received_s, self._now_s))
            if run.finish_s > until_s:
                self._running = run
                break
            self._finished[run.job, run.step] = run
            self._now_s, self._running = run.finish_s, None
        self._now_s = max(self._now_s, until_s)

    def _next_run(self, until_s: float) -> StepResult | None:
        order = next((step for step in self._steps if step.key not in self._finished), None)
        if order is None or (start_s := max(self._now_s, order.assignment.start_s[0])) > until_s:
            return None
        job, step = order.key
        received_s = start_s + order.rated_transfer_s * self.link_slowdown
        finish_s = received_s + self._draw(order) * self.cpu_slowdown
        return StepResult(
            job=job, step=step, start_s=start_s, received_s=received_s, finish_s=finish_s
        )

    def _draw(self, order: StepOrder) -> float:
        work, planned = order.step, order.assignment
        if work.duration_s is not None and self._node in work.duration_s:
            least, likely, most = work.duration_s[self._node]
        elif work.cycles is not None and self._cpu_hz is not None:
            least, likely, most = (cycles / self._cpu_hz for cycles in work.cycles)
        else:
            return planned.finish_s[1] - planned.start_s[1]
        draw = random.Random(f"{self._seed}/{self._node}/{order.key}")
        return draw.triangular(least, most, likely)
