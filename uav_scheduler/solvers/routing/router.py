"""The default router: repair the warm start, search, and repair again."""

import threading
import time
from functools import cache

import numpy as np

from uav_scheduler.model.fleet import Base, Uav
from uav_scheduler.model.plan import Start
from uav_scheduler.model.position import Position
from uav_scheduler.model.work import Task
from uav_scheduler.solvers.budget import Budget
from uav_scheduler.solvers.effort import Effort, StopSignal
from uav_scheduler.solvers.quick import uncollected
from uav_scheduler.solvers.routing.encoding import Encoded, encode
from uav_scheduler.solvers.routing.filling import waiting_of
from uav_scheduler.solvers.routing.kernels.layout import Records
from uav_scheduler.solvers.routing.kernels.repair import make_room
from uav_scheduler.solvers.routing.kernels.sight import link_corners, way_round
from uav_scheduler.solvers.routing.kernels.survey import list_fitting
from uav_scheduler.solvers.routing.problem import RoutingProblem, RoutingResult
from uav_scheduler.solvers.routing.reasons import is_hopeless, judge_alone, without_fleet
from uav_scheduler.solvers.routing.result import result_of
from uav_scheduler.solvers.routing.run import Run
from uav_scheduler.solvers.routing.stages import Stages
from uav_scheduler.solvers.routing.teamwork import improve
from uav_scheduler.solvers.routing.timetable import timetables
from uav_scheduler.solvers.routing.zones import zone_map

# Writing the result takes about this many times as long as encoding the problem, on any machine.
_WRITING, _WRITING_ROUND_ZONES = 2.0, 10.0
_COMPILING = threading.Lock()


def solve(problem: RoutingProblem, effort: Effort, stop: StopSignal | None = None) -> RoutingResult:
    """Plan for the most emergency reward, then the most reward, then the least cost.

    `Effort(iterations=0)` only repairs the warm start. Once `stop` is set, the best plan so far is
    returned; it is valid, but tasks that would fit may be missing from it.
    """
    warm_up()
    if problem.zones:
        import_geometry()
    return _solve(problem, effort, stop)


def warm_up() -> None:
    """Compile every kernel, or load it from the cache. Later calls return at once."""
    with _COMPILING:
        _run_every_kernel()


@cache
def _run_every_kernel() -> None:
    home = Position(x=0, y=0)
    uav = Uav(id="uav", position=home, speed_mps=1, range_m=1)
    tasks, bases = [Task(id="task", position=home)], [Base(id="base", position=home)]
    problem = RoutingProblem([Start.of(uav)], tasks, bases)
    _solve(problem, Effort(iterations=1), None)
    # The rest run only for zones, large missions, and emergencies that do not fit.
    run = Run(encode(problem), np.zeros(1, np.bool_), seed=0)
    airspace = run.arrays.airspace
    make_room(run.arrays, run.routes, np.empty(0, np.int64))
    waiting = waiting_of(run.arrays, np.zeros(1, np.int64))
    list_fitting(run.arrays, run.routes, 0, waiting, 1, np.zeros(1, np.int64), np.zeros(1))
    link_corners(airspace.obstacles, airspace.walls, airspace.corners, airspace.between_corners)
    way_round(airspace, run.arrays.sites, 0, 0)


def import_geometry() -> None:
    """Like compiling, this is slow once and must not count against a time limit."""
    import scipy.sparse.csgraph  # noqa: F401
    import shapely  # noqa: F401


def _solve(problem: RoutingProblem, effort: Effort, stop: StopSignal | None) -> RoutingResult:
    if not problem.starts:
        return RoutingResult((), tuple(map(without_fleet, problem.tasks)), 0.0, 0.0, 0.0, 0.0, 0)
    budget = Budget.of(effort, stop)
    zone_map(problem.zones)  # Remembered, and so kept out of the estimate for writing.
    began = time.thread_time()
    encoded = uncollected(lambda: encode(problem))
    encoding_s = time.thread_time() - began
    budget = budget.less(encoding_s * (_WRITING_ROUND_ZONES if problem.zones else _WRITING))
    verdicts = judge_alone(encoded, budget)
    hopeless = is_hopeless(verdicts)

    def new_run(thread: int) -> Run:
        return Run(encoded, hopeless, (effort.seed * 0xD1342543DE82EF95 + thread) % 2**64)

    runs = [best := new_run(0)]
    best.repair(budget)
    # The last repair needs time too.
    searching = budget.less(min(best.filling_s, budget.left_s() / 4))
    if effort.iterations is None and effort.time_limit_s is None:
        searching = searching.at_most(_fitting_time_s(problem))
    if effort.iterations != 0 and searching.left_s() > 0 and not hopeless.all():
        runs += map(new_run, range(1, effort.threads))
        best = improve(runs, Stages(searching, effort.iterations))
        best.repair(budget)
    iterations = sum(run.iterations for run in runs)
    return uncollected(lambda: _result(encoded, verdicts, best, iterations))


def _fitting_time_s(problem: RoutingProblem) -> float:
    return min(0.04 + 0.005 * len(problem.tasks), 3.0)


def _result(encoded: Encoded, verdicts: Records, run: Run, iterations: int) -> RoutingResult:
    flown = timetables(encoded, run.arrays, run.routes)
    servers = run.routes.visits["uav"][: len(verdicts)]
    return result_of(encoded, flown, servers, verdicts, iterations)
