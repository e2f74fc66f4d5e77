"""Tells a solver that knows only fixed links what the routes did to its last answer."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from uav_scheduler.solvers.computing import fuzzy
from uav_scheduler.solvers.computing.placing import Obstacle, Slot
from uav_scheduler.solvers.computing.retiming import Retimed
from uav_scheduler.solvers.jobs.problem import JobProblem, OpenJob


def steer(problem: JobProblem, retimed: Retimed) -> JobProblem:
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

    worked_s = dict.fromkeys(drained, 0.0)
    for slots in retimed.slots.values():
        for slot in slots:
            if slot.node in drained:
                worked_s[slot.node] += slot.duration_s[2]
    return replace(
        problem,
        jobs=[_steered(j, bars[j.job.id], retimed.slots.get(j.job.id, ())) for j in problem.jobs],
        nodes=[replace(n, work_s=worked_s[n.id]) if n.id in drained else n for n in problem.nodes],
    )


def _steered(job: OpenJob, bars: set[tuple[int, str]], slots: Sequence[Slot]) -> OpenJob:
    if slots and any(slots[0].link_wait_s):
        first, likely, last = fuzzy.plus(slots[0].need.ready_s, slots[0].link_wait_s)
        job = replace(job, ready_s=(min(first, likely), likely, max(likely, last)))
    return replace(job, barred_steps=job.barred_steps | bars) if bars else job
