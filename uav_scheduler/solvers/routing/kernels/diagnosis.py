"""What keeps each UAV from serving a task, even with nothing else to do."""

import math

import numpy as np

from uav_scheduler.solvers.jit import inline, kernel, step
from uav_scheduler.solvers.routing.kernels.layout import (
    NONE,
    TOLERANCE,
    UNREACHABLE,
    Floats,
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
NOT_EQUIPPED, TOO_HEAVY, WALLED_OFF, OUT_OF_RANGE, MISSES_DEADLINE, OFF_DUTY, POSSIBLE = range(7)

# What the UAV `needs` and `has`: kilograms, batteries or seconds, according to the obstacle.
VERDICT = np.dtype([("obstacle", "i8"), ("uav", "i8"), ("needs", "f8"), ("has", "f8")])


@step
def _soonest_at_bases(problem: Problem, uav: Record, ready_s: Floats) -> None:
    for leave in range(len(ready_s)):
        ready_s[leave] = math.inf
    for land in range(len(ready_s)):
        landing_m = leg_m(problem, uav, start_of(problem, uav), base_site(problem, land))
        for leave in range(len(ready_s)):
            head = then_stop(uav, first_head(uav), landing_m, problem.hops[uav.model, land, leave])
            if head.spent < math.inf:
                ready_s[leave] = min(ready_s[leave], head.time_s)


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
    home_m = way_to_end(problem, uav, task)[1]
    for base in range(NONE, len(ready_s)):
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
def diagnose(problem: Problem, ready_s: Floats, verdicts: Records) -> None:
    """Fill in each task's verdict, which starts as zeros. `ready_s` is scratch, one per base."""
    for uav in problem.uavs:
        _soonest_at_bases(problem, uav, ready_s)
        for task in range(len(problem.tasks)):
            undecided = verdicts[task].obstacle != POSSIBLE
            if undecided and problem.equipped[problem.tasks[task].needs, uav.index]:
                _judge(problem, uav, ready_s, task, verdicts[task])
