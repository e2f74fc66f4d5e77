"""A list scheduler: jobs in order of readiness, each step on the node that finishes it first."""

import heapq
import math
from collections.abc import Mapping, Sequence

from uav_scheduler.model.plan import Assignment, UnassignedJob
from uav_scheduler.solvers.jobs.problem import JobProblem, JobResult, Node, OpenJob, Times

# Beyond this a plan cannot hold the time, and nobody is waiting for the answer.
_NEVER_S = 1e15


def solve(problem: JobProblem) -> JobResult:
    """Place every job that can run. One that may miss its due time still runs, as `late`."""
    free_s = {node.id: _latest(node.free_s, problem.now_s) for node in problem.nodes}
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
        steps = _place(job, problem.nodes, free_s)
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
        free_s |= {step.node: step.finish_s for step in steps}
    return JobResult(tuple(assignments), tuple(unassigned))


def _place(
    job: OpenJob, nodes: Sequence[Node], free_s: Mapping[str, Times]
) -> list[Assignment] | UnassignedJob:
    allowed = [
        node for node in nodes if job.pinned in (None, node.id) and node.id not in job.barred
    ]
    steps = []
    ready_s = job.ready_s
    for number in range(job.first_step, len(job.job.steps)):
        options = []
        for node in allowed:
            if (duration_s := node.duration_s(job.job.steps[number])) is not None:
                start_s = _latest(ready_s, free_s[node.id])
                options.append((node, start_s, _sum(start_s, duration_s)))
        options = [option for option in options if option[2][2] <= _NEVER_S]
        if not options:
            return _no_node(job, number)
        in_time = [o for o in options if o[0].leaves_s is None or o[2][2] <= o[0].leaves_s]
        if not in_time:
            detail = f"every node that can run step {number} leaves before it would finish"
            return UnassignedJob(job=job.job.id, reason="nodes_leaving", detail=detail)
        due_s = _due_s(job)
        node, start_s, ready_s = min(in_time, key=lambda o: (o[2][2] > due_s, _rank(o[2])))
        steps.append(
            Assignment(job=job.job.id, step=number, node=node.id, start_s=start_s, finish_s=ready_s)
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
