"""Runs assigned steps one after another, each for a time drawn from its triangle."""

import math
import random

from uav_scheduler.model.orders import AssignmentsOrder, StepOrder
from uav_scheduler.model.reports import Handover, StepResult


class FakeWorker:
    def __init__(self, node: str, cpu_hz: float | None, seed: int) -> None:
        self.revision = 0
        self.busy_s = 0.0
        self.cpu_slowdown = self.link_slowdown = 1.0
        self._node, self._cpu_hz, self._seed, self._now_s = node, cpu_hz, seed, 0.0
        self._steps: tuple[StepOrder, ...] = ()
        self._running: StepResult | None = None
        # A job that came straight from a UAV. The scheduler's next step waits for it.
        self._aside: StepResult | None = None
        self._finished: dict[tuple[str, int], StepResult] = {}

    @property
    def results(self) -> tuple[StepResult, ...]:
        return tuple(self._finished.values())

    @property
    def next_finish_s(self) -> float:
        run = self._aside or self._running
        return run.finish_s if run else math.inf

    @property
    def idle(self) -> bool:
        return not self._aside and all(step.key in self._finished for step in self._steps)

    def run_aside(self, handover: Handover) -> StepResult:
        """Begin it now, and return how it will go."""
        assert handover.work.cycles is not None
        assert self._cpu_hz is not None
        least, likely, most = (cycles / self._cpu_hz for cycles in handover.work.cycles)
        computing_s = self._dice((handover.job, 0)).triangular(least, most, likely)
        start_s = max(self._now_s, handover.start_s)
        self._aside = self._run((handover.job, 0), start_s, handover.transfer_s, computing_s)
        return self._aside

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
        while run := self._aside or self._running or self._next_run(until_s):
            self.busy_s += max(0.0, min(run.finish_s, until_s) - max(run.received_s, self._now_s))
            if run.finish_s > until_s:
                self._running = None if self._aside else run
                break
            if not self._aside:
                self._finished[run.job, run.step] = run
            self._now_s, self._running, self._aside = run.finish_s, None, None
        self._now_s = max(self._now_s, until_s)

    def _next_run(self, until_s: float) -> StepResult | None:
        order = next((step for step in self._steps if step.key not in self._finished), None)
        if order is None or (start_s := max(self._now_s, order.assignment.start_s[0])) > until_s:
            return None
        return self._run(order.key, start_s, order.rated_transfer_s, self._draw(order))

    def _run(
        self, key: tuple[str, int], start_s: float, transfer_s: float, computing_s: float
    ) -> StepResult:
        job, step = key
        received_s = start_s + transfer_s * self.link_slowdown
        finish_s = received_s + computing_s * self.cpu_slowdown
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
        return self._dice(order.key).triangular(least, most, likely)

    def _dice(self, key: tuple[str, int]) -> random.Random:
        return random.Random(f"{self._seed}/{self._node}/{key}")
