"""When to schedule the open steps anew."""

from collections.abc import Sequence
from dataclasses import replace

from uav_scheduler.dispatch.computing.search import JobAnswer, JobSearch
from uav_scheduler.model.plan import Assignment
from uav_scheduler.solvers.choice import DEFAULT_CHOICE
from uav_scheduler.solvers.effort import Effort

# Nodes that move may come within range of each other at any moment.
_RETRY_S = 1.0
# Fitting a schedule to many moving nodes takes several rounds, and the first are the useful ones.
_REPAIR_S = 0.04


class Rescheduler:
    """As with routes: a quick repair after each event, and then a longer search."""

    def __init__(self, least_gain: float) -> None:
        self._least_gain = least_gain
        self.due = self._retry = self._improve = False
        self._repairing: bool | None = None  # While one is out: whether an event caused it.
        self._improving = False
        self._proposal: Sequence[Assignment] | None = None
        self._score = (0, 0, 0.0)
        self._searched_s = float("-inf")

    @property
    def unsettled(self) -> bool:
        """Whether the schedule in force is known to be out of date."""
        return self.due or bool(self._repairing)

    @property
    def wants_search(self) -> bool:
        if self._repairing is not None:
            return False
        return self._wants_repair or (self._improve and not self._improving)

    @property
    def _wants_repair(self) -> bool:
        return self.due or self._retry or self._proposal is not None

    def retry(self, now_s: float) -> None:
        self._retry |= now_s >= self._searched_s + _RETRY_S

    def settle(self) -> None:
        """There is nothing to schedule."""
        self.due = self._retry = self._improve = False
        self._proposal = None

    def start(self, search: JobSearch, in_force: Sequence[Assignment]) -> JobSearch:
        """Make a repair or an improvement of a fresh snapshot, whichever is wanted."""
        problem = replace(search.problem, warm_start=self._proposal or in_force)
        if not self._wants_repair:
            self._improve, self._improving = False, True
            return replace(search, problem=problem, improves=True)
        # The papers' solvers have no quick repair, and no other solver is to improve on them.
        two_stages = search.choice.jobs == DEFAULT_CHOICE.jobs
        steps = sum(len(job.open_steps) for job in problem.jobs)
        self._improve |= self.due and two_stages and steps > 1
        self._repairing, self._searched_s = self.due, problem.now_s
        self.due = self._retry = False
        self._proposal = None
        # A run that is fixed by an iteration count must not depend on the clock.
        limit_s = _REPAIR_S if search.job_effort.iterations is None else None
        quick = Effort(iterations=0, time_limit_s=limit_s)
        job_effort = quick if two_stages else search.job_effort
        return replace(search, problem=problem, job_effort=job_effort)

    def finish(self, search: JobSearch, answer: JobAnswer | None) -> None:
        """`answer` is None if the search ended in an error."""
        if not search.improves:
            self._repairing = None
            self._score = answer.score if answer else self._score
            return
        self._improving = False
        unplaced, late, makespan_s = self._score
        gain_s = self._least_gain * max(0.0, makespan_s - search.problem.now_s)
        if answer and answer.score < (unplaced, late, makespan_s - gain_s):
            self._proposal = answer.assignments
