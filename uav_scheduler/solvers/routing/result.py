"""From any router's routes to its result."""

import math
from collections.abc import Sequence

import numpy as np

from uav_scheduler.model.plan import Route
from uav_scheduler.solvers.routing.encoding import Encoded
from uav_scheduler.solvers.routing.kernels.layout import NONE, Ints, Records
from uav_scheduler.solvers.routing.problem import RoutingResult
from uav_scheduler.solvers.routing.reasons import explain


def result_of(
    encoded: Encoded,
    timetables: Sequence[tuple[Route, float]],
    servers: Ints,
    verdicts: Records,
    iterations: int,
) -> RoutingResult:
    """`timetables` has each UAV's route and energy, and `servers` each task's UAV or NONE."""
    problem, tasks, served = encoded.source, encoded.arrays.tasks, servers != NONE
    routes, energies = zip(*timetables, strict=True)
    epoch_s = min(start.time_s for start in problem.starts)
    hours = [(route.stops[-1].depart_s - epoch_s) / 3600 for route in routes if route.stops]
    moves = int(np.sum(served & (tasks["owner"] != NONE) & (tasks["owner"] != servers)))
    energy = math.fsum(energies)
    return RoutingResult(
        routes=routes,
        unassigned=tuple(explain(encoded, verdicts, np.flatnonzero(~served).tolist())),
        emergency_reward=math.fsum(tasks["reward"][served & tasks["emergency"]].tolist()),
        reward=math.fsum(tasks["reward"][served].tolist()),
        energy=energy,
        cost=energy + problem.hurry * sum(h * h for h in hours) + problem.move_price * moves,
        iterations=iterations,
    )
