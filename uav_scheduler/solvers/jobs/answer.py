"""Reads a result out of the kernels' arrays."""

import numpy as np

from uav_scheduler.model.plan import Assignment, UnassignedJob
from uav_scheduler.solvers.jobs import reasons
from uav_scheduler.solvers.jobs.draft import Draft
from uav_scheduler.solvers.jobs.kernels.layout import EXPECTED, NEVER_S, NONE, TOLERANCE_S
from uav_scheduler.solvers.jobs.problem import JobResult


def answer(draft: Draft) -> JobResult:
    """The draft's best schedule, with its assignments in the order of their starts."""
    makespan_s, fgm = draft.return_to_best()
    assignments = _assignments(draft)
    unassigned = list(draft.encoded.refused)
    for number, end in enumerate(draft.arrays.jobs["end"].tolist()):
        job, last = draft.encoded.jobs[number], assignments.get(end - 1)
        if last is None:
            unassigned.append(_left_out(draft, number))
        elif job.due_s is not None and last.finish_s[2] > job.due_s:
            unassigned.append(reasons.late(job, last.node, last.finish_s))
    return JobResult(tuple(assignments.values()), tuple(unassigned), makespan_s, fgm)


def _assignments(draft: Draft) -> dict[int, Assignment]:
    encoded, schedule = draft.encoded, draft.schedule
    order = schedule.order[: schedule.placed[0]]
    order = order[np.argsort(schedule.paths["start"][EXPECTED, order], kind="stable")]
    names = [
        (job.job.id, number)
        for job in encoded.jobs
        for number in range(job.first_step, len(job.job.steps))
    ]
    columns = (order, schedule.slots["node"][order], schedule.start[order], schedule.finish[order])
    return {
        index: Assignment(
            job=names[index][0],
            step=names[index][1],
            node=encoded.nodes[node].id,
            start_s=start_s,
            finish_s=finish_s,
        )
        for index, node, start_s, finish_s in zip(*(c.tolist() for c in columns), strict=True)
    }


def _left_out(draft: Draft, number: int) -> UnassignedJob:
    arrays, nodes = draft.arrays, draft.encoded.nodes
    job, record = draft.encoded.jobs[number], arrays.jobs[number]
    if record["unlinked"] != NONE:
        return reasons.no_link(job, job.first_step + int(record["unlinked"] - record["first"]))
    steps = arrays.steps[record["first"] : record["end"]]
    options = arrays.options[steps["first"][0] : steps["end"][-1]]
    if not record["impossible"]:
        needed_s = np.bincount(options["node"], options["latest_s"], len(nodes))
        short = draft.schedule.worked_s + needed_s > arrays.nodes["work_s"] + TOLERANCE_S
        if names := [nodes[node].id for node in np.flatnonzero(short & (needed_s > 0)).tolist()]:
            return reasons.out_of_work(job, names)
    able = np.bincount(options["node"], minlength=len(nodes)) > 0
    leaving = np.flatnonzero(able & (arrays.nodes["leaves_s"] < NEVER_S)).tolist()
    names = [nodes[node].id for node in leaving]
    return reasons.nodes_leaving(job, names, even_alone=bool(record["impossible"]))
