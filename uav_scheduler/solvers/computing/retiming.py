"""Makes a schedule for fixed links true to the routes and the batteries."""

import heapq
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce

from uav_scheduler.model.plan import Assignment, UnassignedJob
from uav_scheduler.solvers.budget import Budget
from uav_scheduler.solvers.computing import fuzzy
from uav_scheduler.solvers.computing.links import Links
from uav_scheduler.solvers.computing.placing import Obstacle, Placer, Slot
from uav_scheduler.solvers.computing.reasons import why_unplaced
from uav_scheduler.solvers.jobs.problem import JobProblem, JobResult, OpenJob
from uav_scheduler.solvers.jobs.reasons import late

# A slot that waits, or a node that cannot take the step at all, where the solver saw neither.
Surprise = Slot | Obstacle


@dataclass(frozen=True)
class Retimed:
    # Its `fgm` is still the draft's.
    result: JobResult
    # By job id, for the jobs that run.
    slots: Mapping[str, Sequence[Slot]]
    surprises: Sequence[Surprise]


def retime(problem: JobProblem, links: Links, draft: JobResult, budget: Budget) -> Retimed:
    """Keep the draft's nodes and order where the routes allow, and find other places elsewhere."""
    placer = Placer(problem, links, budget)
    slots, surprises = _follow(placer, problem, draft)
    refusals = {entry.job: entry for entry in draft.unassigned_jobs}
    unassigned: list[UnassignedJob] = []
    for job in sorted(problem.jobs, key=_urgency):
        name = job.job.id
        if not job.open_steps:
            continue
        if name not in slots and not placer.has_nodes_for(job):
            unassigned.append(refusals[name])
            continue
        obstacles: list[Obstacle] = []
        if booked := slots.get(name) or placer.book_job(job, obstacles):
            slots[name] = booked
            if job.due_s is not None and booked[-1].finish_s[2] > job.due_s:
                unassigned.append(late(job, booked[-1].node, booked[-1].finish_s))
        else:
            unassigned.append(why_unplaced(placer, obstacles))
    assignments = tuple(
        Assignment(job=name, step=s.need.step, node=s.node, start_s=s.start_s, finish_s=s.finish_s)
        for name, booked in slots.items()
        for s in booked
    )
    finishes_s = (assignment.finish_s for assignment in assignments)
    result = replace(
        draft,
        assignments=assignments,
        unassigned_jobs=tuple(unassigned),
        makespan_s=reduce(placer.later, finishes_s, fuzzy.three_cases(problem.now_s)),
    )
    return Retimed(result, slots, surprises)


def _follow(
    placer: Placer, problem: JobProblem, draft: JobResult
) -> tuple[dict[str, list[Slot]], list[Surprise]]:
    """Book the draft's steps in its order. A job that gets stuck gives back what it had."""
    drafted = {(step.job, step.step): step for step in draft.assignments}
    slots: dict[str, list[Slot]] = defaultdict(list)
    surprises: list[Surprise] = []
    queue = [
        (_turn(drafted[job.job.id, job.first_step]), index, placer.first_need(job))
        for index, job in enumerate(problem.jobs)
        if (job.job.id, job.first_step) in drafted
    ]
    heapq.heapify(queue)
    while queue:
        _, index, need = heapq.heappop(queue)
        job = need.job.job
        node = drafted[job.id, need.step].node
        duration_s = placer.diaries[node].node.duration_s(job.steps[need.step])
        assert duration_s is not None
        drafted_slot = placer.on(need, node, duration_s)
        if isinstance(drafted_slot, Obstacle) or drafted_slot.waits:
            surprises.append(drafted_slot)
            slot = placer.instead_of(drafted_slot)
        else:
            slot = drafted_slot
        if slot is None:
            for booked in reversed(slots.pop(job.id, [])):
                placer.cancel(booked)
            continue
        placer.book(slot)
        slots[job.id].append(slot)
        if (following := slot.next_need()) is not None:
            heapq.heappush(queue, (_turn(drafted[job.id, following.step]), index, following))
    return dict(slots), surprises


def _urgency(job: OpenJob) -> tuple[float, float]:
    return math.inf if job.due_s is None else job.due_s, fuzzy.three_cases(job.ready_s)[1]


def _turn(step: Assignment) -> tuple[float, float]:
    return fuzzy.expected(step.start_s), fuzzy.expected(step.finish_s)
