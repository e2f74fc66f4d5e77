"""Which nodes may run each open step, and how long they take."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from uav_scheduler.model.plan import UnassignedJob
from uav_scheduler.solvers.jobs.kernels.layout import NEVER_S, TOLERANCE_S, Floats, Ints
from uav_scheduler.solvers.jobs.problem import Node, OpenJob
from uav_scheduler.solvers.jobs.reasons import no_node, too_long


class Options(NamedTuple):
    """The options of all steps, step by step, and how many each step has."""

    nodes: Ints
    duration: Floats
    counts: Ints


def options_of(
    jobs: Sequence[OpenJob], nodes: Sequence[Node]
) -> tuple[Options, list[OpenJob], list[UnassignedJob]]:
    """The options, the jobs that have one for every step, and the reasons of the others."""
    columns = {node.id: column for column, node in enumerate(nodes)}
    bounds = [0, *accumulate(len(job.open_steps) for job in jobs)]
    duration = _durations(jobs, nodes, columns)
    able = duration[2] <= NEVER_S
    for job, first, end in zip(jobs, bounds, bounds[1:], strict=False):
        _bar(job, able[first:end], columns)
    work_s = np.array([np.inf if node.work_s is None else node.work_s for node in nodes])
    allowed = able & (duration[2] <= work_s + TOLERANCE_S)
    has_able, has_allowed = able.any(axis=1).tolist(), allowed.any(axis=1).tolist()
    kept, refused = [], []
    for job, first, end in zip(jobs, bounds, bounds[1:], strict=False):
        if all(has_allowed[first:end]):
            kept.append(job)
            continue
        allowed[first:end] = False
        if all(has_able[first:end]):
            refused.append(too_long(job, job.first_step + has_allowed[first:end].index(False)))
        else:
            refused.append(no_node(job, job.first_step + has_able[first:end].index(False)))
    counts = allowed.sum(axis=1)
    cases = np.stack([case[allowed] for case in duration], axis=1)
    return Options(allowed.nonzero()[1], cases, counts[counts > 0]), kept, refused


def _durations(jobs: Sequence[OpenJob], nodes: Sequence[Node], columns: dict[str, int]) -> Floats:
    """By case, step and node. NaN where the node cannot run the step."""
    steps = [step for job in jobs for step in job.open_steps]
    cycles = np.array([step.cycles or (np.nan,) * 3 for step in steps])
    cpu_hz = np.array([node.cpu_hz or np.nan for node in nodes])
    with np.errstate(over="ignore"):
        duration: Floats = np.ascontiguousarray(cycles.T)[:, :, None] / cpu_hz
    named = [
        (row, columns[id_], times)
        for row, step in enumerate(steps)
        for id_, times in (step.duration_s or {}).items()
        if id_ in columns
    ]
    if named:
        rows, cells, times = zip(*named, strict=True)
        duration[:, rows, cells] = np.array(times).T
    return duration


def _bar(job: OpenJob, able: NDArray[np.bool_], columns: dict[str, int]) -> None:
    if job.pinned is not None:
        able &= np.arange(len(columns)) == columns.get(job.pinned, -1)
    if job.barred:
        able[:, [columns[id_] for id_ in job.barred if id_ in columns]] = False
    for number, id_ in job.barred_steps:
        if id_ in columns and 0 <= number - job.first_step < len(able):
            able[number - job.first_step, columns[id_]] = False
