"""The length of a leg, and the ways to and between bases."""

import math

from uav_scheduler.solvers.jit import inline, kernel, step
from uav_scheduler.solvers.routing.kernels.layout import (
    NONE,
    SAME_SPOT_M,
    TOLERANCE,
    UNREACHABLE,
    Floats,
    Ints,
    Problem,
    Record,
    Records,
)
from uav_scheduler.solvers.routing.kernels.sight import level_m


@inline
def base_site(problem: Problem, base: int) -> int:
    return len(problem.tasks) + len(problem.uavs) + base


@inline
def _with_heights(uav: Record, level_squared: float, start_z: float, end_z: float) -> float:
    """The rule of `solvers.flight.leg_m`."""
    if not uav.climbs:
        return math.sqrt(level_squared + (start_z - end_z) ** 2)
    level = math.sqrt(level_squared)
    top = max(start_z, end_z)
    if level > SAME_SPOT_M:
        top = max(top, uav.cruise_m)
    return float(level + (2 * top - start_z - end_z) * uav.climb_ratio)


@inline
def direct_m(uav: Record, start: Record, end: Record) -> float:
    """The leg between two sites if there were no zones."""
    return _with_heights(uav, (start.x - end.x) ** 2 + (start.y - end.y) ** 2, start.z, end.z)


@inline
def leg_m(problem: Problem, uav: Record, start: int, end: int) -> float:
    sites = problem.sites
    if len(problem.airspace.obstacles) == 0:
        return direct_m(uav, sites[start], sites[end])
    level = level_m(problem.airspace, sites, start, end)
    return _with_heights(uav, level * level, sites[start].z, sites[end].z)


@step
def way_home(problem: Problem, uav: Record, site: int) -> tuple[int, float]:
    """The base that the UAV reaches soonest from a site, and the leg to it."""
    nearest, shortest = NONE, UNREACHABLE
    for base in problem.near_bases[site]:
        metres = leg_m(problem, uav, site, base_site(problem, base))
        if metres < shortest:
            nearest, shortest = base, metres
    return nearest, shortest


@inline
def way_to_end(problem: Problem, uav: Record, site: int) -> tuple[int, float]:
    """The final base and leg of a route whose last node is `site`."""
    stays_put = site >= len(problem.tasks) and not uav.airborne
    if stays_put or not uav.lands:
        return NONE, 0.0
    return way_home(problem, uav, site)


@step
def _chain_hops(hops: Records, turnaround_s: Floats) -> None:
    """Floyd and Warshall's shortest paths, by time."""
    for middle in range(len(hops)):
        for land in range(len(hops)):
            for leave in range(len(hops)):
                first, second, hop = hops[land, middle], hops[middle, leave], hops[land, leave]
                seconds = first.seconds + second.seconds - turnaround_s[middle]
                if seconds < hop.seconds - TOLERANCE and middle != land and middle != leave:
                    hop.seconds, hop.via = seconds, first.via
                    hop.metres = first.metres + second.metres


@kernel
def tabulate_hops(problem: Problem, turnaround_s: Floats, one_of_each_model: Ints) -> None:
    for index in one_of_each_model:
        uav = problem.uavs[index]
        hops = problem.hops[uav.model]
        for land in range(len(hops)):
            for leave in range(len(hops)):
                hop = hops[land, leave]
                metres = leg_m(problem, uav, base_site(problem, land), base_site(problem, leave))
                hop.via = leave
                if land == leave:
                    hop.seconds, hop.metres = turnaround_s[land], 0.0
                elif metres * uav.cost_per_m <= uav.full_charge + TOLERANCE:
                    hop.seconds = turnaround_s[land] + metres * uav.pace + turnaround_s[leave]
                    hop.metres = metres
                else:
                    hop.seconds, hop.metres = UNREACHABLE, math.inf
        _chain_hops(hops, turnaround_s)


@kernel
def find_ways_home(problem: Problem, bases: Ints, metres: Floats) -> None:
    """`way_home` from each UAV's start."""
    for index in range(len(problem.uavs)):
        start = len(problem.tasks) + index
        bases[index], metres[index] = way_home(problem, problem.uavs[index], start)
