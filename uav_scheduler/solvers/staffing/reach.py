"""Placing stations only where some UAV could fly."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from uav_scheduler.model.edge import Station, UnservedDemand
from uav_scheduler.model.fleet import Base, Uav
from uav_scheduler.solvers import stations
from uav_scheduler.solvers.effort import Effort, StopSignal
from uav_scheduler.solvers.stations import StationProblem, StationResult

# What `stations.assign` says of a demand that another station could have served.
_FOR_WANT_OF_A_STATION = ("no_uav", "no_station")


def place_within_reach(
    problem: StationProblem,
    uavs: Sequence[Uav],
    bases: Sequence[Base],
    effort: Effort,
    solver: str,
    stop: StopSignal | None = None,
) -> StationResult:
    """Keeps a crowd that is out of range from taking the stations that others could have."""
    near = _within_reach(problem, uavs, bases)
    if not uavs or near.all():
        return stations.solve(problem, effort, stop=stop, solver=solver)
    within = replace(problem, demands=list(compress(problem.demands, near)))
    placed = stations.solve(within, effort, stop=stop, solver=solver)
    far = [out_of_range(demand.id) for demand in compress(problem.demands, ~near)]
    return reassigned(problem, placed.stations, [*placed.unserved, *far])


def reassigned(
    problem: StationProblem, kept: Sequence[Station], reasons: Iterable[UnservedDemand]
) -> StationResult:
    """All demands shared among the `kept` stations, with the `reasons` why some have none."""
    whole, known = stations.assign(problem, kept), {one.demand: one for one in reasons}
    unserved = (
        known.get(one.demand, one) if one.reason in _FOR_WANT_OF_A_STATION else one
        for one in whole.unserved
    )
    return replace(whole, unserved=tuple(unserved))


def out_of_range(demand: str) -> UnservedDemand:
    detail = "no UAV with an edge server can fly there and back"
    return UnservedDemand(demand=demand, reason="out_of_range", detail=detail)


def _within_reach(
    problem: StationProblem, uavs: Sequence[Uav], bases: Sequence[Base]
) -> np.ndarray:
    """By straight lines, which errs towards trying."""
    spots = np.array([demand.position.xyz[:2] for demand in problem.demands]).reshape(-1, 2)
    near = np.zeros(len(spots), np.bool_)
    full_m = max(((1 - uav.reserve) * uav.range_m for uav in uavs), default=0.0)
    circles = [(base.position, full_m / 2) for base in bases]
    for uav in uavs:
        left_m = (uav.battery - uav.reserve) * uav.range_m
        # Out and on to a base, the shorter way is at most half: this circle or a base's holds it.
        circles.append((uav.position, left_m / 2 if bases else left_m))
    for centre, radius_m in circles:
        near |= np.hypot(*(spots - centre.xyz[:2]).T) <= radius_m + problem.model.cover_m
    return near
