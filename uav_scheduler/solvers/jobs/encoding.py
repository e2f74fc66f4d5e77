"""Turns a problem into the kernels' arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from uav_scheduler.model.plan import UnassignedJob
from uav_scheduler.solvers.jobs.kernels import layout
from uav_scheduler.solvers.jobs.kernels.layout import NEVER_S, NONE, Floats, Ints, Problem, Records
from uav_scheduler.solvers.jobs.kernels.outlook import look_ahead
from uav_scheduler.solvers.jobs.options import Options, options_of
from uav_scheduler.solvers.jobs.problem import JobProblem, Node, Objective, OpenJob, Times

# Fgm divides by idle gaps. None counts as less than this share of the average step's least time.
_LEAST_GAP = 0.1


@dataclass(frozen=True)
class Encoded:
    """`jobs` and `nodes` are those of the arrays. A `refused` job has a step with no option."""

    arrays: Problem
    jobs: Sequence[OpenJob]
    nodes: Sequence[Node]
    refused: Sequence[UnassignedJob]
    # The steps that have a favourite option, in the order of the warm start.
    warm_steps: Ints


def encode(problem: JobProblem, jobs: Sequence[OpenJob], objective: Objective) -> Encoded:
    nodes = problem.useful_nodes()
    options, jobs, refused = options_of(jobs, nodes)
    job_records, steps = _jobs_and_steps(jobs, options)
    option_records = np.zeros(len(options.nodes), layout.OPTION)
    option_records["node"] = options.nodes
    option_records["expected_s"] = options.duration @ (0.25, 0.5, 0.25)
    option_records["latest_s"] = options.duration[:, 2]
    node_records = np.zeros(len(nodes), layout.NODE)
    node_records["leaves_s"] = [_limit(node.leaves_s) for node in nodes]
    node_records["work_s"] = [np.inf if node.work_s is None else node.work_s for node in nodes]
    deadlines_s = np.concatenate((node_records["leaves_s"], job_records["due_s"]))
    arrays = Problem(
        jobs=job_records,
        steps=steps,
        options=option_records,
        nodes=node_records,
        ready=_from_now([job.ready_s for job in jobs], problem.now_s),
        duration=options.duration,
        free=_from_now([node.free_s for node in nodes], problem.now_s),
        rate_bps=_link(problem, jobs, nodes, job_records, steps),
        now_s=float(problem.now_s),
        least_gap_s=layout.TOLERANCE_S,
        by_rank=problem.maximum == "rank",
        by_fgm=objective == "fgm",
        has_deadlines=bool((deadlines_s < NEVER_S).any()),
    )
    if jobs:
        arrays = _with_fgm_scales(arrays)
        look_ahead(arrays)
    return Encoded(arrays, jobs, nodes, refused, _favour(problem, jobs, nodes, arrays))


def _limit(time_s: float | None) -> float:
    return NEVER_S if time_s is None else min(time_s, NEVER_S)


def _from_now(times: Sequence[float | Times], now_s: float) -> Floats:
    rows = [time if isinstance(time, tuple) else (time, time, time) for time in times]
    return np.maximum(np.array(rows, np.float64).reshape(-1, 3), now_s)


def _jobs_and_steps(jobs: Sequence[OpenJob], options: Options) -> tuple[Records, Records]:
    counts = np.array([len(job.job.steps) - job.first_step for job in jobs], np.int64)
    records = np.zeros(len(jobs), layout.JOB)
    records["end"] = counts.cumsum()
    records["first"] = records["end"] - counts
    records["due_s"] = [_limit(job.due_s) for job in jobs]
    steps = np.zeros(len(options.counts), layout.STEP)
    steps["job"] = np.repeat(np.arange(len(jobs)), counts)
    steps["end"] = options.counts.cumsum()
    steps["first"] = steps["end"] - options.counts
    steps["favourite"] = NONE
    steps["opens"][records["first"]] = True
    steps["closes"][records["end"] - 1] = True
    return records, steps


def _link(
    problem: JobProblem,
    jobs: Sequence[OpenJob],
    nodes: Sequence[Node],
    records: Records,
    steps: Records,
) -> Floats:
    """Fill in the holders and the bits that have to move, and give the table of rates."""
    if problem.rate_bps is not None:
        steps["bits"] = [step.data_bits for job in jobs for step in job.open_steps]
        steps["bits"][records["first"][[job.holder is None for job in jobs]]] = 0.0
    if problem.rate_bps is None or not steps["bits"].any():
        return np.zeros((0, 0))
    targets = [node.id for node in nodes]
    rows = {id_: row for row, id_ in enumerate(targets)}
    records["holder"] = [
        NONE if job.holder is None else rows.setdefault(job.holder, len(rows)) for job in jobs
    ]
    rate_of = problem.rate_bps.get
    rates = np.array([[rate_of((one, other), 0.0) for other in targets] for one in rows], float)
    rates = np.where(rates > 0, rates, 0.0)
    np.fill_diagonal(rates, np.inf)
    return rates


def _with_fgm_scales(arrays: Problem) -> Problem:
    """A job with no due time tolerates all the steps running in turn on their slowest nodes."""
    expected_s, firsts = arrays.options["expected_s"], arrays.steps["first"]
    begins_s = max(arrays.ready.max(), arrays.free.max())
    horizon_s = begins_s + np.maximum.reduceat(expected_s, firsts).sum()
    due_s = arrays.jobs["due_s"]
    arrays.jobs["tolerable_s"] = np.where(due_s < NEVER_S, due_s, horizon_s)
    least_gap_s = _LEAST_GAP * float(np.minimum.reduceat(expected_s, firsts).mean())
    return arrays._replace(least_gap_s=max(least_gap_s, arrays.least_gap_s))


def _favour(
    problem: JobProblem, jobs: Sequence[OpenJob], nodes: Sequence[Node], arrays: Problem
) -> Ints:
    """Note each step's option in the warm start, and list those steps by their start."""
    spans = zip(jobs, arrays.jobs["first"].tolist(), arrays.jobs["end"].tolist(), strict=True)
    known = {job.job.id: (job.first_step, first, end) for job, first, end in spans}
    numbers = {node.id: number for number, node in enumerate(nodes)}
    wanted = np.full(len(arrays.steps), NONE)
    starts = {}
    for old in problem.warm_start:
        first_step, first, end = known.get(old.job, (0, 0, 0))
        if first <= (index := first + old.step - first_step) < end:
            wanted[index] = numbers.get(old.node, NONE)
            starts[index] = (sum(old.start_s) + old.start_s[1], sum(old.finish_s), index)
    if not starts:
        return np.zeros(0, np.int64)
    owners = np.repeat(np.arange(len(wanted)), arrays.steps["end"] - arrays.steps["first"])
    favourites = np.flatnonzero(arrays.options["node"] == wanted[owners])
    arrays.steps["favourite"][owners[favourites]] = favourites
    return np.array(sorted(owners[favourites].tolist(), key=starts.__getitem__), np.int64)
