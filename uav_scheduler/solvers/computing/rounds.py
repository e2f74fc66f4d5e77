"""Rounds of solving and retiming, and the best of them."""

import time
from dataclasses import replace
from typing import NamedTuple

from uav_scheduler.solvers import jobs
from uav_scheduler.solvers.budget import Budget
from uav_scheduler.solvers.computing import fuzzy
from uav_scheduler.solvers.computing.grading import Grader
from uav_scheduler.solvers.computing.links import Links
from uav_scheduler.solvers.computing.retiming import Retimed, retime
from uav_scheduler.solvers.effort import Effort, StopSignal
from uav_scheduler.solvers.jobs.problem import JobProblem, JobResult, Objective

# A retiming may be this many times as slow as the slowest before it.
_MARGIN = 1.3


class Round(NamedTuple):
    # The problem as the solver saw it.
    steered: JobProblem
    retimed: Retimed


class Rounds:
    def __init__(
        self,
        problem: JobProblem,
        links: Links,
        budget: Budget,
        stop: StopSignal | None,
        solver: str,
        objective: Objective,
    ) -> None:
        self.done: list[Round] = []
        self._problem, self._links, self._budget = problem, links, budget
        self._stop, self._solver, self._objective = stop, solver, objective
        self._grader = Grader(problem)
        self._first_solve_s = self._retiming_s = 0.0

    def run(self, steered: JobProblem, effort: Effort, budget: Budget) -> Round:
        began_s = time.perf_counter()
        effort = budget.less(self._after_solving_s).share(effort)
        draft = jobs.solve(steered, effort, self._stop, self._solver, self._objective)
        self._first_solve_s = self._first_solve_s or time.perf_counter() - began_s
        return self.follow(steered, draft)

    def follow(self, steered: JobProblem, draft: JobResult) -> Round:
        began_s = time.perf_counter()
        self.done.append(Round(steered, retime(self._problem, self._links, draft, self._budget)))
        self._retiming_s = max(self._retiming_s, time.perf_counter() - began_s)
        return self.done[-1]

    def has_time(self, budget: Budget) -> bool:
        """Whether another round fits."""
        stopped = self._stop is not None and self._stop.is_set()
        return not stopped and self._first_solve_s + self._after_solving_s < budget.left_s()

    def best(self) -> Round:
        return min(self.done, key=self._merit)

    def result(self) -> JobResult:
        result = self.best().retimed.result
        return replace(result, fgm=self._grader.fgm(result.assignments))

    @property
    def _after_solving_s(self) -> float:
        # Grading encodes the problem, which is most of what a quick solve does.
        return _MARGIN * self._retiming_s + self._first_solve_s / 2

    def _merit(self, entry: Round) -> tuple[int, int, tuple[float, ...]]:
        result = entry.retimed.result
        by_fgm = self._objective == "fgm"
        cost = (self._grader.fgm(result.assignments),) if by_fgm else fuzzy.rank(result.makespan_s)
        return -len(entry.retimed.slots), len(result.unassigned_jobs), cost
