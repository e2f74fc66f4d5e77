"""The arrays that the kernels work on.

Steps are numbered job by job. An *option* is one step on one node that may run it. Each node's
queue is a ring of *slots*: a step's slot has the step's number, and after those comes one *anchor*
for each node, which closes its ring and "finishes" when the node is free.

A fuzzy time is a row of three cases: earliest, likely and latest.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
# Numba reads a record's fields as attributes, which NumPy's types cannot express.
Records: TypeAlias = Any
Times: TypeAlias = tuple[float, float, float]
# Less is better: jobs left out, jobs late, the objective, the makespan's likely case and its
# spread, and the sum of the jobs' finishes.
Grade: TypeAlias = tuple[float, float, float, float, float, float]

NONE = -1
# Beyond this a plan cannot hold the time, and nobody is waiting for the answer.
NEVER_S = 1e15
TOLERANCE_S = 1e-9
# Moves are judged by crisp path lengths in two lanes: expected values for the makespan, and latest
# cases for due times and departures.
EXPECTED, LATEST = 0, 1
# The schedules that are kept: the best of all, and the best of this round of the search.
BEST, ROUND = 0, 1


def record(floats: str = "", ints: str = "", flags: str = "") -> np.dtype[np.void]:
    fields = [(name, "f8") for name in floats.split()] + [(name, "i8") for name in ints.split()]
    return np.dtype(fields + [(name, "?") for name in flags.split()], align=True)


# Its steps run from `first` up to `end`. Even with the nodes to itself, a job may be `unlinked` at
# some step, be `impossible`, or be `hopeless`, which is to say late. Fgm uses `tolerable_s`.
JOB = record("due_s tolerable_s", "first end holder unlinked", "impossible hopeless")
# Its options run from `first` up to `end`, and the warm start has the `favourite`.
STEP = record("bits", "job first end favourite", "opens closes")
# The rest of the job takes at least `rest_s`, or `latest_rest_s` in the latest case, and cannot be
# done before its nodes leave unless this step is done by `finish_by_s`.
OPTION = record("expected_s latest_s rest_s latest_rest_s finish_by_s", "node")
NODE = record("leaves_s work_s")
# `place` is the step's index in `Schedule.order`.
SLOT = record("transfer_s", "option node before after place waits")
# `tail` is the longest path from the step's start, and `onward` the longest from its finish that
# goes on within its job. In the LATEST lane a path ends by subtracting a deadline, so that a start
# plus its tail is the worst overrun that follows from it.
PATH = record("arrival start length finish onward tail")


class Problem(NamedTuple):
    jobs: Records
    steps: Records
    options: Records
    nodes: Records
    ready: Floats  # by job
    duration: Floats  # by option
    free: Floats  # by node
    rate_bps: Floats  # from nodes and then other holders, to nodes
    now_s: float
    least_gap_s: float
    by_rank: bool
    by_fgm: bool
    has_deadlines: bool


class Schedule(NamedTuple):
    slots: Records
    start: Floats
    finish: Floats
    paths: Records  # by lane and slot
    order: Ints  # the placed steps, each after all that it waits for
    placed: Ints  # how many there are, as its one element
    worked_s: Floats  # by node
    promised: NDArray[np.bool_]  # the jobs whose due time binds
    dice: Records


class Shelf(NamedTuple):
    """Kept schedules. Each lists its steps in order, up to a NONE, and their options."""

    steps: Ints
    options: Ints
    grades: Floats
