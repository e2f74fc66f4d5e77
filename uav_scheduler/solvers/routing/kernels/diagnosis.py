"""What keeps each UAV from serving a task, even with nothing else to do."""

import math

import numpy as np

from uav_scheduler.solvers.jit import inline, kernel, step
from uav_scheduler.solvers.routing.kernels.layout import (
    NONE,
    TOLERANCE,
    UNREACHABLE,
    Floats,
    Ints,
    Problem,
    Record,
    Records,
)
from uav_scheduler.solvers.routing.kernels.legs import base_site, leg_m, way_to_end
from uav_scheduler.solvers.routing.kernels.routes import start_of
from uav_scheduler.solvers.routing.kernels.segments import (
    Head,
    first_head,
    fresh_head,
    last_tail,
    sortie_energy,
    then_stop,
    then_task,
)

# In the order in which they are met. A task's verdict is that of the UAV that gets furthest.
UNJUDGED, NOT_EQUIPPED, TOO_HEAVY, WALLED_OFF, OUT_OF_RANGE, MISSES_DEADLINE, OFF_DUTY, POSSIBLE = (
    range(8)
)

# What the UAV `needs` and `has`: kilograms, batteries or seconds, according to the obstacle.
VERDICT = np.dtype([("obstacle", "i8"), ("uav", "i8"), ("needs", "f8"), ("has", "f8")])


@kernel
def soonest_at_bases(problem: Problem, ready_s: Floats) -> None:
    """Lower the times, by UAV and base, to when the UAV could be ready to leave that base."""
    for uav in problem.uavs:
        start, soonest_s = start_of(problem, uav), ready_s[uav.index]
        for land in problem.near_bases[start]:
            landing_m = leg_m(problem, uav, start, base_site(problem, land))
            for leave in range(len(soonest_s)):
                hop = problem.hops[uav.model, land, leave]
                head = then_stop(uav, first_head(uav), landing_m, hop)
                if head.spent < math.inf:
                    soonest_s[leave] = min(soonest_s[leave], head.time_s)


@inline
def _first_obstacle(
    uav: Record, head: Head, out_m: float, work: Record, home_m: float
) -> tuple[int, float, float]:
    """Judge the sortie that flies out to one task and home."""
    if work.payload_kg > head.cargo_kg + TOLERANCE:
        return TOO_HEAVY, work.payload_kg, head.cargo_kg
    if out_m + home_m >= UNREACHABLE / 2:
        return WALLED_OFF, 0.0, 0.0
    energy = (out_m + home_m) * uav.cost_per_m + work.service_s * uav.cost_per_s
    if energy > head.charge_at_takeoff + TOLERANCE:
        return OUT_OF_RANGE, energy, head.charge_at_takeoff
    arrive_s = head.time_s + out_m * uav.pace
    served = then_task(uav, head, out_m, work)
    if arrive_s > work.due_s + TOLERANCE:
        return MISSES_DEADLINE, served.time_s, 0.0
    last_stop_s = served.time_s + home_m * uav.pace if uav.lands else arrive_s
    if last_stop_s > uav.until_s + TOLERANCE:
        return OFF_DUTY, last_stop_s, uav.until_s
    energy = sortie_energy(uav, served, home_m, last_tail(uav))
    if energy > head.charge_at_takeoff + TOLERANCE:
        return OUT_OF_RANGE, energy, head.charge_at_takeoff
    return POSSIBLE, 0.0, 0.0


@step
def _judge(problem: Problem, uav: Record, ready_s: Floats, task: int, verdict: Record) -> None:
    if not problem.equipped[problem.tasks[task].needs, uav.index]:
        return
    home_m = way_to_end(problem, uav, task)[1]
    for rank in range(NONE, problem.near_bases.shape[1]):
        base = NONE if rank == NONE else problem.near_bases[task, rank]
        if base == NONE:
            head, site = first_head(uav), start_of(problem, uav)
        elif ready_s[base] < math.inf:
            head, site = fresh_head(uav, ready_s[base], 0.0, 0.0), base_site(problem, base)
        else:
            continue
        out_m = leg_m(problem, uav, site, task)
        obstacle, needs, has = _first_obstacle(uav, head, out_m, problem.tasks[task], home_m)
        closer = obstacle == verdict.obstacle and needs - has < verdict.needs - verdict.has
        if obstacle > verdict.obstacle or closer:
            verdict.obstacle, verdict.uav = obstacle, uav.index
            verdict.needs, verdict.has = needs, has
        if obstacle == POSSIBLE:
            return


@kernel
def diagnose(problem: Problem, ready_s: Floats, first: int, leads: Ints, verdicts: Records) -> None:
    """Judge the tasks from `first` on. Each asks the UAVs in its row of `leads`, and then all."""
    for task in range(first, first + len(leads)):
        verdict, likely = verdicts[task], leads[task - first]
        verdict.obstacle = NOT_EQUIPPED
        for turn in range(len(likely) + len(problem.uavs)):
            index = likely[turn] if turn < len(likely) else turn - len(likely)
            _judge(problem, problem.uavs[index], ready_s[index], task, verdict)
            if verdict.obstacle == POSSIBLE:
                break
