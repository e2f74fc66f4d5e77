"""The entry point of the papers' methods."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from uav_scheduler.model.plan import Unassigned
from uav_scheduler.solvers.budget import Budget
from uav_scheduler.solvers.effort import Effort, StopSignal
from uav_scheduler.solvers.quick import like
from uav_scheduler.solvers.routing import router
from uav_scheduler.solvers.routing.encoding import encode
from uav_scheduler.solvers.routing.kernels.layout import NONE
from uav_scheduler.solvers.routing.papers import li, rise
from uav_scheduler.solvers.routing.papers.chart import Chart
from uav_scheduler.solvers.routing.papers.flight import Flight
from uav_scheduler.solvers.routing.problem import RoutingProblem, RoutingResult
from uav_scheduler.solvers.routing.reasons import judge_alone
from uav_scheduler.solvers.routing.result import result_of
from uav_scheduler.solvers.routing.zones import zone_map

Method = Callable[[Chart, Budget], Sequence[Flight]]

METHODS: dict[str, Method] = {
    **{name: partial(li.schedule, rule) for name, rule in li.RULES.items()},
    "rise": rise.schedule,
}


def solve(
    name: str, problem: RoutingProblem, effort: Effort, stop: StopSignal | None = None
) -> RoutingResult:
    """Build routes in one pass, with no chance and no search.

    Of the effort only the time limit counts. It and `stop` end the pass with the routes so far.
    """
    if not problem.starts:
        return router.solve(problem, effort)
    router.warm_up()
    zone_map(problem.zones)  # Remembered, and so kept out of the time limit.
    budget = Budget.of(effort, stop)
    chart = Chart(encode(problem))
    verdicts = judge_alone(chart.encoded, budget)
    flights = METHODS[name](chart, budget)
    excuse = f"{name} left it out" if budget.left_s() else f"{name} ran out of time"
    servers = np.full(len(problem.tasks), NONE)
    for flight in flights:
        servers[flight.served] = flight.index
    timetables = [flight.timetable() for flight in flights]
    result = result_of(chart.encoded, timetables, servers, verdicts, iterations=0)
    return replace(result, unassigned=tuple(_excused(one, excuse) for one in result.unassigned))


def _excused(entry: Unassigned, excuse: str) -> Unassigned:
    """The default router advises a longer search, which these methods do not have."""
    if entry.reason != "crowded_out":
        return entry
    return like(entry, detail=f"{excuse}; try the default solver, or add a UAV")
