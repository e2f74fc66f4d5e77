"""The one way in to every job solver."""

from uav_scheduler.solvers.effort import Effort, StopSignal
from uav_scheduler.solvers.jobs import earliest_finish
from uav_scheduler.solvers.jobs.problem import JobProblem, JobResult, Objective

NAMES = ("tabu", "asfj", "ga")

_REPAIR = Effort(iterations=0)


def solve(
    problem: JobProblem,
    effort: Effort = _REPAIR,
    stop: StopSignal | None = None,
    solver: str = "tabu",
    objective: Objective = "makespan",
) -> JobResult:
    """Place every job that can run. For now each name gives the list scheduler's answer."""
    warm_up(solver)
    return earliest_finish.solve(problem)


def warm_up(solver: str = "tabu") -> None:
    """Make the solver ready, so that no solve has to wait for it."""
    if solver not in NAMES:
        raise ValueError(f"there is no job solver {solver!r}; choose from {', '.join(NAMES)}")
