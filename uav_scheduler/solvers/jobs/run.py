"""One solve from beginning to end. Importing this module imports Numba."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Protocol

from uav_scheduler.solvers.budget import Budget
from uav_scheduler.solvers.effort import Effort, StopSignal
from uav_scheduler.solvers.jobs.answer import answer
from uav_scheduler.solvers.jobs.draft import Draft
from uav_scheduler.solvers.jobs.encoding import encode
from uav_scheduler.solvers.jobs.problem import JobProblem, JobResult, Objective, OpenJob
from uav_scheduler.solvers.quick import uncollected

# The longest that a solve with no limits takes.
_FITTING_S = 1.0
# About what it takes to write one step into the result.
_WRITING_S = 8e-6
_ENDLESS = 2**62


class Method(Protocol):
    """A solver's module."""

    def fitting_iterations(self, steps: int) -> int: ...

    def search(self, draft: Draft, budget: Budget, iterations: int) -> None:
        """Leave a valid schedule on the draft's shelf, even if the budget is spent."""


def run(
    method: Method,
    problem: JobProblem,
    jobs: Sequence[OpenJob],
    effort: Effort,
    stop: StopSignal | None,
    objective: Objective,
) -> JobResult:
    unlimited = effort.time_limit_s is None and effort.iterations is None
    budget = Budget.of(effort, stop)
    if unlimited:
        budget = budget.at_most(_FITTING_S)
    encoded = uncollected(lambda: encode(problem, jobs, objective))
    steps = len(encoded.arrays.steps)
    budget = budget.less(steps * _WRITING_S)
    iterations = method.fitting_iterations(steps) if unlimited else effort.iterations
    if encoded.arrays.jobs["impossible"].all():
        iterations = 0

    def search(thread: int) -> Draft:
        draft = Draft(encoded, seed=hash((effort.seed, thread)) % 2**64)
        if iterations == 0:
            draft.repair(budget)
        else:
            method.search(draft, budget, iterations or _ENDLESS)
        return draft

    if effort.threads == 1 or iterations == 0:
        drafts = [search(0)]
    else:
        with ThreadPoolExecutor(effort.threads) as pool:
            drafts = list(pool.map(search, range(effort.threads)))
    return uncollected(lambda: answer(min(drafts, key=lambda draft: draft.grade)))
