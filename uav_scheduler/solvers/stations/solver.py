"""The one way in to every station solver."""

import math
import threading
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from uav_scheduler.model.edge import Station
from uav_scheduler.model.position import Position
from uav_scheduler.model.work import Demand
from uav_scheduler.solvers.budget import Budget
from uav_scheduler.solvers.choice import NAMES
from uav_scheduler.solvers.effort import Effort, StopSignal
from uav_scheduler.solvers.quick import uncollected
from uav_scheduler.solvers.stations import calm, cover
from uav_scheduler.solvers.stations.answer import answer
from uav_scheduler.solvers.stations.assignment import best_assignment
from uav_scheduler.solvers.stations.draft import Draft, Placement
from uav_scheduler.solvers.stations.extras import worthwhile
from uav_scheduler.solvers.stations.ground import Ground, places_of
from uav_scheduler.solvers.stations.kernels.layout import NONE
from uav_scheduler.solvers.stations.problem import StationProblem, StationResult
from uav_scheduler.solvers.stations.terms import Floats, Indices

# The longest that a solve with no limits takes.
_FITTING_S = 1.0
# Set aside from the search, for the exact assignment and for writing the result.
_FINISH_S, _FINISH_S_PER_DEMAND = 0.01, 6e-5
_CENTRING_ROUNDS = 2
_COMPILING = {name: threading.Lock() for name in NAMES["stations"]}


def solve(
    problem: StationProblem, effort: Effort, stop: StopSignal | None = None, solver: str = "cover"
) -> StationResult:
    """Serve the most demands, then use the least energy.

    With a warm start, `cover` only mends it, unless the search finds a placement that serves more
    or has fewer stations; and `Effort(iterations=0)` mends it alike for every solver. Once `stop`
    is set, the best so far is returned; it is valid and accounts for every demand.
    """
    warm_up(solver)
    mending = problem.warm_start and effort.iterations == 0
    return _solve(problem, effort, "cover" if mending else solver, stop)


def assign(problem: StationProblem, stations: Sequence[Station]) -> StationResult:
    """The best assignment to stations that stay where they are. Empty ones are kept."""
    ground = Ground(problem)
    at = best_assignment(ground.terms, places_of(stations), Budget())
    assert at is not None
    return answer(ground, stations, at, ("no_station", "no station with room is within its reach"))


def warm_up(solver: str = "cover") -> None:
    """Compile the solver's kernels, or load them from the cache. Later calls return at once."""
    if solver not in _COMPILING:
        known = ", ".join(_COMPILING)
        raise ValueError(f"there is no station solver {solver!r}; choose from {known}")
    for needed in ("cover", solver):
        with _COMPILING[needed]:
            _compile(needed)


@cache
def _compile(name: str) -> None:
    problem = StationProblem([Demand(id="d", position=Position(x=0, y=0), cycles=1e9)])
    stations = _solve(problem, Effort(iterations=1), name, None).stations
    _solve(replace(problem, warm_start=stations), Effort(iterations=1), name, None)


def _solve(
    problem: StationProblem, effort: Effort, name: str, stop: StopSignal | None
) -> StationResult:
    unlimited = name == "cover" and effort.time_limit_s is None and effort.iterations is None
    limit_s = _FITTING_S if unlimited else effort.time_limit_s or math.inf
    budget = Budget(stop=stop).at_most(limit_s)
    finish_s = min(_FINISH_S + _FINISH_S_PER_DEMAND * len(problem.demands), limit_s / 2)
    ground = Ground(problem)
    if name == "cover":
        placement = _covered(ground, effort, budget.less(finish_s))
        if unlimited:  # Nobody is waiting on the dot.
            budget = Budget(stop=stop)
        places, were, at = _finished(ground, placement, effort.seed, budget.less(finish_s / 5))
        apart = f"{problem.model.separation_m:g} m"
        otherwise = (
            "crowded",
            f"no place was found in its reach for a station {apart} from the rest",
        )
    else:
        from uav_scheduler.solvers.stations import papers

        places, at = papers.deploy(name, ground, effort, budget.less(finish_s))
        were = calm.recognised(ground, Placement(places, at[ground.rows]))
        otherwise = "no_station", f"'{name}' found it no station; try the solver 'cover'"
    return uncollected(lambda: answer(ground, calm.named(ground, places, were), at, otherwise))


def _covered(ground: Ground, effort: Effort, budget: Budget) -> Placement:
    empty = Placement.empty(ground)
    if not len(ground) or ground.problem.most_stations == 0:
        return empty
    if not ground.problem.warm_start:
        return cover.search(ground, empty, effort, budget)
    mended = calm.mended(ground, effort.seed)
    if effort.iterations == 0:
        return mended
    return min(mended, cover.search(ground, mended, effort, budget), key=lambda found: found.grade)


def _finished(
    ground: Ground, placement: Placement, seed: int, budget: Budget
) -> tuple[Floats, Indices, Indices]:
    """The final places, the warm station that each is, and each demand's station."""
    were = calm.recognised(ground, placement)
    if ground.problem.warm_start:
        placement = calm.taken_home(ground, placement, were, seed)
        at = _assigned(ground, placement, budget)
    else:
        for _ in range(_CENTRING_ROUNDS):
            draft = Draft(ground, placement, seed, most=0)
            places = draft.settle(placement.middles(ground), were != NONE)
            at = _assigned(ground, Placement(places, placement.seats), budget)
            placement = Placement(places, at[ground.rows])
    # After their last moves, some stations may be able to take all of another's users.
    draft = Draft(ground, placement, seed, most=0)
    draft.tidy()
    if len((tidied := draft.present()).places) < len(placement.places):
        kept = draft.survivors()
        placement, were, at = tidied, were[kept], _assigned(ground, tidied, budget)
    more = worthwhile(ground, placement.places, at, budget)
    if not len(more):
        return placement.places, were, at
    placement = Placement(np.vstack([placement.places, more]), placement.seats)
    at = _assigned(ground, placement, budget)
    return placement.places, calm.recognised(ground, placement), at


def _assigned(ground: Ground, placement: Placement, budget: Budget) -> Indices:
    """The best assignment, or if there is no time for that, the one that the search had."""
    at = best_assignment(ground.terms, placement.places, budget)
    if at is None:
        at = np.full(len(ground.terms.heavy), NONE, np.int64)
        at[ground.rows] = placement.seats
    return at
