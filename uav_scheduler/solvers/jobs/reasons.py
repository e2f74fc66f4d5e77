"""Why a job is late or left out, in words for the operator."""

from collections.abc import Sequence

from uav_scheduler.model.plan import UnassignedJob
from uav_scheduler.solvers.jobs.problem import OpenJob, Times

_MOST_NAMED = 5


def late(job: OpenJob, node: str, finish_s: Times) -> UnassignedJob:
    detail = f"may finish on {node} at {finish_s[2]:,.2f} s; due at {job.due_s:,.2f} s"
    return UnassignedJob(job=job.job.id, reason="late", detail=detail)


def no_node(job: OpenJob, number: int) -> UnassignedJob:
    named = job.job.steps[number].duration_s
    if any(step == number for step, _ in job.barred_steps):
        detail = f"no node that can run step {number} is in range and available"
    elif named is not None:
        detail = f"none of the nodes that step {number} names ({_some(list(named))}) is available"
    elif job.pinned is not None:
        detail = f"{job.pinned} cannot run it: it is absent, or has no cpu_hz"
    else:
        detail = f"no UAV or computer can run step {number}; give one a cpu_hz"
    return UnassignedJob(job=job.job.id, reason="no_node", detail=detail)


def no_link(job: OpenJob, number: int) -> UnassignedJob:
    source = job.holder if number == job.first_step else f"any node that can run step {number - 1}"
    detail = f"no link takes the data of step {number} from {source} to a node that can go on"
    return UnassignedJob(job=job.job.id, reason="no_link", detail=detail)


def too_long(job: OpenJob, number: int) -> UnassignedJob:
    detail = f"step {number} may take longer than the working time of any node that can run it"
    return UnassignedJob(job=job.job.id, reason="work_limit", detail=detail)


def out_of_work(job: OpenJob, nodes: Sequence[str]) -> UnassignedJob:
    detail = f"too little working time is left on {_some(nodes)} for all of its steps"
    return UnassignedJob(job=job.job.id, reason="work_limit", detail=detail)


def nodes_leaving(job: OpenJob, nodes: Sequence[str], even_alone: bool) -> UnassignedJob:
    if not nodes:
        detail = "it would not finish within any time that a plan can hold"
        return UnassignedJob(job=job.job.id, reason="no_node", detail=detail)
    why = "even with no other work" if even_alone else "behind the other jobs"
    detail = f"{_some(nodes)} would leave before it could finish, {why}"
    return UnassignedJob(job=job.job.id, reason="nodes_leaving", detail=detail)


def _some(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")
