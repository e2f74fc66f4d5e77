"""The one way in to every job solver. Each is imported and compiled only once it is chosen."""

import threading
from collections.abc import Collection
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, cast, get_args

from uav_scheduler.model.work import Job, Step
from uav_scheduler.solvers.effort import AT_ONCE, Effort, StopSignal
from uav_scheduler.solvers.jobs.problem import JobProblem, JobResult, Node, Objective, OpenJob

if TYPE_CHECKING:
    from uav_scheduler.solvers.jobs.run import Method

_MODULES = {"tabu": "tabu", "asfj": "papers.asfj", "ga": "papers.ga"}
# One each, so that compiling a paper's solver does not hold up a repair by the default.
_COMPILING = {name: threading.Lock() for name in _MODULES}


def solve(
    problem: JobProblem,
    effort: Effort = AT_ONCE,
    stop: StopSignal | None = None,
    solver: str = "tabu",
    objective: Objective = "makespan",
) -> JobResult:
    """Leave the fewest jobs out, then make the fewest late, then minimise the objective.

    `Effort(iterations=0)` only repairs the warm start, and does so alike for every solver. Once
    `stop` is set, the best schedule so far is returned; it is valid and accounts for every job.
    """
    _choose("job solver", solver, _MODULES)
    _choose("objective", objective, get_args(Objective))
    _choose("maximum", problem.maximum, ("component", "rank"))
    jobs = [job for job in problem.jobs if job.open_steps]
    if not jobs:
        return JobResult((), (), (problem.now_s, problem.now_s, problem.now_s))
    warm_up(solver)
    from uav_scheduler.solvers.jobs.run import run

    return run(_compiled(solver), problem, jobs, effort, stop, objective)


def warm_up(solver: str = "tabu") -> None:
    """Compile the solver's kernels, or load them from the cache. Later calls return at once."""
    _choose("job solver", solver, _MODULES)
    with _COMPILING[solver]:
        _compiled(solver)


def _choose(what: str, name: str, known: Collection[str]) -> None:
    if name not in known:
        raise ValueError(f"there is no {what} {name!r}; choose from {', '.join(known)}")


@cache
def _compiled(solver: str) -> "Method":
    from uav_scheduler.solvers.jobs.run import run

    method = cast("Method", import_module(f"{__package__}.{_MODULES[solver]}"))
    # Only one of the two fits, so that the retry runs too.
    jobs = [OpenJob(Job(id=id_, steps=(Step(cycles=(1, 1, 1)),))) for id_ in "ab"]
    problem = JobProblem(0.0, jobs, [Node("node", 1.0, work_s=1.0)])
    for iterations in (0, 1):
        run(method, problem, jobs, Effort(iterations=iterations), None, "makespan")
    return method
