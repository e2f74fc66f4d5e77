"""The default router's two entry points."""

import math
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np

from uav_scheduler.model.fleet import Base, Uav
from uav_scheduler.model.plan import Start
from uav_scheduler.model.position import Position
from uav_scheduler.model.work import Task
from uav_scheduler.solvers.effort import Effort, StopSignal
from uav_scheduler.solvers.routing.budget import Budget
from uav_scheduler.solvers.routing.encoding import Encoded, encode
from uav_scheduler.solvers.routing.kernels.filling import Easiest, mark_fitting
from uav_scheduler.solvers.routing.kernels.layout import NONE, Records
from uav_scheduler.solvers.routing.kernels.repair import make_room
from uav_scheduler.solvers.routing.kernels.sight import link_corners, way_round
from uav_scheduler.solvers.routing.problem import RoutingProblem, RoutingResult
from uav_scheduler.solvers.routing.quick import uncollected
from uav_scheduler.solvers.routing.reasons import explain, is_hopeless, judge_alone, without_fleet
from uav_scheduler.solvers.routing.run import Run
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
        _import_geometry()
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
    mark_fitting(
        run.arrays, run.routes, 0, run.search.atlas, Easiest(0.0, 0.0), np.zeros(1, np.bool_)
    )
    link_corners(airspace.obstacles, airspace.walls, airspace.corners, airspace.between_corners)
    way_round(airspace, run.arrays.sites, 0, 0)


def _import_geometry() -> None:
    """Like compiling, this is slow once and must not count against a time limit."""
    import scipy.sparse.csgraph  # noqa: F401
    import shapely  # noqa: F401


def _solve(problem: RoutingProblem, effort: Effort, stop: StopSignal | None) -> RoutingResult:
    if not problem.starts:
        return RoutingResult((), tuple(map(without_fleet, problem.tasks)), 0.0, 0.0, 0.0, 0.0, 0)
    budget = Budget(time.perf_counter() + (effort.time_limit_s or math.inf), stop)
    zone_map(problem.zones)  # Remembered, and so kept out of the estimate for writing.
    began = time.thread_time()
    encoded = uncollected(lambda: encode(problem))
    encoding_s = time.thread_time() - began
    budget = budget.less(encoding_s * (_WRITING_ROUND_ZONES if problem.zones else _WRITING))
    verdicts = judge_alone(encoded, budget)

    def search(thread: int) -> Run:
        seed = (effort.seed * 0xD1342543DE82EF95 + thread) % 2**64
        run = Run(encoded, is_hopeless(verdicts), seed)
        run.repair(budget)
        if effort.iterations is None and effort.time_limit_s is None:
            run.improve(budget.at_most(_fitting_time_s(problem)), None, budget)
        elif effort.iterations != 0:
            run.improve(budget, effort.iterations, budget)
        return run

    if effort.threads == 1 or effort.iterations == 0:
        runs = [search(0)]
    else:
        with ThreadPoolExecutor(effort.threads) as pool:
            runs = list(pool.map(search, range(effort.threads)))
    best = max(runs, key=_merit)
    iterations = sum(run.iterations for run in runs)
    return uncollected(lambda: _result(encoded, verdicts, best, iterations))


def _fitting_time_s(problem: RoutingProblem) -> float:
    return min(0.04 + 0.005 * len(problem.tasks), 3.0)


def _merit(run: Run) -> tuple[float, ...]:
    """Rewards are cut to twelve digits, as equal sums may differ by their order of adding."""
    emergency, reward, unpaid, cost = run.score
    return float(f"{emergency:.12g}"), float(f"{reward:.12g}"), unpaid, -cost


def _result(encoded: Encoded, verdicts: Records, run: Run, iterations: int) -> RoutingResult:
    problem = encoded.source
    routes, energies = zip(*timetables(encoded, run.arrays, run.routes), strict=True)
    unserved = np.flatnonzero(run.routes.visits["uav"][: len(problem.tasks)] == NONE).tolist()
    epoch_s = min(start.time_s for start in problem.starts)
    hours = [(route.stops[-1].depart_s - epoch_s) / 3600 for route in routes if route.stops]
    moves = float(run.routes.totals["moves"].sum())
    energy = math.fsum(energies)
    return RoutingResult(
        routes=routes,
        unassigned=tuple(explain(encoded, verdicts, unserved)),
        emergency_reward=run.score.emergency,
        reward=run.score.reward,
        energy=energy,
        cost=energy + problem.hurry * sum(h * h for h in hours) + problem.move_price * moves,
        iterations=iterations,
    )
