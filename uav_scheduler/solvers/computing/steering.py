"""Tells a solver that knows only fixed links what the routes did to its last answer."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from uav_scheduler.solvers.computing import fuzzy
from uav_scheduler.solvers.computing.links import Links
from uav_scheduler.solvers.computing.placing import Obstacle, Slot
from uav_scheduler.solvers.computing.retiming import Retimed
from uav_scheduler.solvers.jobs.problem import JobProblem, Node, OpenJob

# A link is offered to the solver if it is there at this share of so many moments.
_MOMENTS, _USUALLY = 8, 0.75


def with_what_is_at_hand(problem: JobProblem, links: Links) -> JobProblem:
    """The problem with only the links and the batteries that are there when the jobs are ready."""
    times_s = [max(fuzzy.three_cases(job.ready_s)[1], problem.now_s) for job in problem.jobs]
    nodes = [
        _capped(node, links.itineraries[node.id].spare, times_s)
        if node.id in links.itineraries
        else node
        for node in problem.nodes
    ]
    return replace(problem, nodes=nodes, rate_bps=_usual_rates(problem, links, times_s, set()))


def steer(problem: JobProblem, links: Links, retimed: Retimed) -> JobProblem:
    """The problem with bars, caps and later starts that lead round the surprises.

    They only guide the solver. Its answer is retimed under the true rules, so a job that they
    shut out still gets a place.
    """
    bars: dict[str, set[tuple[int, str]]] = defaultdict(set)
    drained: set[str] = set()
    for surprise in retimed.surprises:
        job, step, holder, _ = surprise.need
        if isinstance(surprise, Obstacle):
            for_battery, for_link = surprise.reason == "battery", surprise.reason == "no_link"
        else:
            for_battery, for_link = surprise.waits_for_battery, any(surprise.link_wait_s)
        if for_battery:
            drained.add(surprise.node)
        slots = retimed.slots.get(job.job.id)
        if not for_link or not slots:
            continue
        if slots[step - job.first_step].node != surprise.node:
            bars[job.job.id].add((step, surprise.node))
        elif step > job.first_step:
            # No other node was better for this step, so the one before left its data badly.
            bars[job.job.id].add((step - 1, str(holder)))

    every_slot = [slot for slots in retimed.slots.values() for slot in slots]
    worked_s = dict.fromkeys(drained, 0.0)
    for slot in every_slot:
        if slot.node in drained:
            worked_s[slot.node] += slot.duration_s[2]
    used = {(slot.need.holder, slot.node) for slot in every_slot}
    return replace(
        problem,
        warm_start=retimed.result.assignments,
        rate_bps=_usual_rates(problem, links, [s.need.ready_s[1] for s in every_slot], used),
        jobs=[_steered(j, bars[j.job.id], retimed.slots.get(j.job.id, ())) for j in problem.jobs],
        nodes=[replace(n, work_s=worked_s[n.id]) if n.id in drained else n for n in problem.nodes],
    )


def _capped(node: Node, spare: Sequence[tuple[float, float]], times_s: Sequence[float]) -> Node:
    if not spare or not times_s:
        return node
    swaps_s = [until_s for until_s, _ in spare[:-1]]
    first, last = bisect_right(swaps_s, min(times_s)), bisect_right(swaps_s, max(times_s))
    spare_s = sum(max(seconds, 0.0) for _, seconds in spare[first : last + 1])
    limit_s = math.inf if node.work_s is None else node.work_s
    return replace(node, work_s=spare_s) if spare_s < limit_s else node


def _usual_rates(
    problem: JobProblem, links: Links, times_s: list[float], used: set[tuple[str | None, str]]
) -> Mapping[tuple[str, str], float] | None:
    if not problem.rate_bps or not times_s:
        return problem.rate_bps
    names = list(links.itineraries.keys() & {name for pair in problem.rate_bps for name in pair})
    moments_s = sorted(times_s)[:: math.ceil(len(times_s) / _MOMENTS)]
    ways = [links.itineraries[name] for name in names]
    spots = np.array([[complex(*way.line_from(s)[:2]) for way in ways] for s in moments_s])
    in_range = np.abs(spots[:, :, None] - spots[:, None, :]) <= links.radio.range_m
    rare = {(names[a], names[b]) for a, b in np.argwhere(in_range.mean(0) < _USUALLY).tolist()}
    rare = rare.difference(used)
    return {pair: rate_bps for pair, rate_bps in problem.rate_bps.items() if pair not in rare}


def _steered(job: OpenJob, bars: set[tuple[int, str]], slots: Sequence[Slot]) -> OpenJob:
    if slots and any(slots[0].link_wait_s):
        first, likely, last = fuzzy.plus(slots[0].need.ready_s, slots[0].link_wait_s)
        job = replace(job, ready_s=(min(first, likely), likely, max(likely, last)))
    return replace(job, barred_steps=job.barred_steps | bars) if bars else job
