"""A list scheduler: jobs in order of readiness, each step on the node that finishes it first."""

import heapq
import math
from collections.abc import Mapping

from uav_scheduler.model.plan import Assignment, UnassignedJob
from uav_scheduler.solvers.jobs.problem import JobProblem, JobResult, OpenJob, Times

# Beyond this a plan cannot hold the time, and nobody is waiting for the answer.
_NEVER_S = 1e15


def solve(problem: JobProblem) -> JobResult:
    """Place every job that can run. One that may miss its due time still runs, as `late`."""
    free_s = {node.id: _latest(node.free_s, problem.now_s) for node in problem.nodes}
    work_s = {n.id: math.inf if n.work_s is None else n.work_s for n in problem.nodes}
    assignments: list[Assignment] = []
    unassigned: list[UnassignedJob] = []
    queue = [
        (_latest(job.ready_s, problem.now_s)[1], _due_s(job), index, False)
        for index, job in enumerate(problem.jobs)
        if job.first_step < len(job.job.steps)
    ]
    heapq.heapify(queue)
    while queue:
        _, due_s, index, gave_way = heapq.heappop(queue)
        job = problem.jobs[index]
        left_s = dict(work_s)
        steps = _place(job, problem, free_s, left_s)
        if isinstance(steps, UnassignedJob):
            unassigned.append(steps)
            continue
        finish_s = steps[-1].finish_s[2]
        if finish_s > due_s:
            if not gave_way:
                # It is late in any case, so the jobs that it would hold up go first.
                heapq.heappush(queue, (finish_s, due_s, index, True))
                continue
            detail = f"may finish on {steps[-1].node} at {finish_s:,.2f} s; due at {due_s:,.2f} s"
            unassigned.append(UnassignedJob(job=job.job.id, reason="late", detail=detail))
        assignments += steps
        work_s = left_s
        free_s |= {step.node: step.finish_s for step in steps}
    makespan_s = (problem.now_s,) * 3
    for assignment in assignments:
        makespan_s = _latest(makespan_s, assignment.finish_s)
    return JobResult(tuple(assignments), tuple(unassigned), makespan_s)


def _place(
    job: OpenJob, problem: JobProblem, free_s: Mapping[str, Times], work_s: dict[str, float]
) -> list[Assignment] | UnassignedJob:
    steps = []
    ready_s, holder = _latest(job.ready_s, problem.now_s), job.holder
    for number in range(job.first_step, len(job.job.steps)):
        step = job.job.steps[number]
        options = []
        reason, detail = "no_node", ""
        for node in problem.nodes:
            duration_s = node.duration_s(step)
            barred = node.id in job.barred or (number, node.id) in job.barred_steps
            if duration_s is None or barred or job.pinned not in (None, node.id):
                continue
            move_s = 0.0
            if problem.rate_bps is not None and step.data_bits and holder not in (None, node.id):
                if not (rate_bps := problem.rate_bps.get((str(holder), node.id))):
                    reason, detail = "no_link", f"no link carries the data of step {number}"
                    continue
                move_s = step.data_bits / rate_bps
            start_s = _latest(_sum(ready_s, (move_s,) * 3), free_s[node.id])
            finish_s = _sum(start_s, duration_s)
            if node.leaves_s is not None and finish_s[2] > node.leaves_s:
                reason = "nodes_leaving"
                detail = f"every node that can run step {number} leaves before it would finish"
            elif duration_s[2] > work_s[node.id]:
                reason, detail = "work_limit", f"no node has the working time for step {number}"
            elif finish_s[2] <= _NEVER_S:
                options.append((node.id, start_s, finish_s, duration_s[2]))
        if not options:
            if reason == "no_node":
                return _no_node(job, number)
            return UnassignedJob(job=job.job.id, reason=reason, detail=detail)
        due_s = _due_s(job)
        holder, start_s, ready_s, used_s = min(
            options, key=lambda o: (o[2][2] > due_s, _rank(o[2]))
        )
        work_s[holder] -= used_s
        steps.append(
            Assignment(job=job.job.id, step=number, node=holder, start_s=start_s, finish_s=ready_s)
        )
    return steps


def _no_node(job: OpenJob, number: int) -> UnassignedJob:
    named = job.job.steps[number].duration_s
    if named is not None:
        detail = f"none of the nodes that step {number} names ({', '.join(named)}) is available"
    elif job.pinned is not None:
        detail = f"{job.pinned} cannot run it: it is absent, or has no cpu_hz"
    else:
        detail = f"no UAV or computer can run step {number}; give one a cpu_hz"
    return UnassignedJob(job=job.job.id, reason="no_node", detail=detail)


def _due_s(job: OpenJob) -> float:
    return math.inf if job.due_s is None else job.due_s


def _latest(one: float | Times, other: float | Times) -> Times:
    """The maximum by component, which keeps the latest case a true worst case."""
    a, b = (time if isinstance(time, tuple) else (time, time, time) for time in (one, other))
    return max(a[0], b[0]), max(a[1], b[1]), max(a[2], b[2])


def _sum(a: Times, b: Times) -> Times:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


def _rank(times: Times) -> Times:
    earliest, likely, latest = times
    return (earliest + 2 * likely + latest) / 4, likely, latest - earliest
