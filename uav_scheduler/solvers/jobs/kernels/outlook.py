"""What the rest of its job asks of each option, were the job alone on the nodes.

Steps are placed one at a time, and this keeps each from leading its job into a dead end.
"""

import math

from uav_scheduler.solvers.jit import inline, kernel, step
from uav_scheduler.solvers.jobs.kernels.fuzzy import delayed, later, row
from uav_scheduler.solvers.jobs.kernels.layout import NONE, TOLERANCE_S, Problem
from uav_scheduler.solvers.jobs.kernels.queues import transfer_s


@kernel
def look_ahead(problem: Problem) -> None:
    for job in range(len(problem.jobs)):
        this = problem.jobs[job]
        this.unlinked = NONE
        for index in range(this.end - 1, this.first - 1, -1):
            if not _look_from(problem, index) and this.unlinked == NONE:
                this.unlinked = index + 1
        _judge_alone(problem, job)


@step
def _look_from(problem: Problem, index: int) -> bool:
    """Fill in the step's options, and say whether links lead from any to the job's end."""
    this, linked = problem.steps[index], False
    rest = (0.0, 0.0, math.inf)
    for number in range(this.first, this.end):
        option = problem.options[number]
        # With no data to move, the rest of the job is the same from every node.
        if not this.closes and (number == this.first or problem.steps[index + 1].bits > 0):
            rest = _rest_from(problem, index + 1, option.node)
        option.rest_s, option.latest_rest_s = rest[0], rest[1]
        option.finish_by_s = min(rest[2] + TOLERANCE_S, problem.nodes[option.node].leaves_s)
        linked |= option.rest_s < math.inf
    return linked


@inline
def _rest_from(problem: Problem, index: int, source: int) -> tuple[float, float, float]:
    """The least expected and latest times from here on, and when the data must exist."""
    rest_s = latest_rest_s = math.inf
    ready_by_s = -math.inf
    for number in range(problem.steps[index].first, problem.steps[index].end):
        option = problem.options[number]
        moving_s = transfer_s(problem, index, source, option.node)
        rest_s = min(rest_s, moving_s + option.expected_s + option.rest_s)
        latest_rest_s = min(latest_rest_s, moving_s + option.latest_s + option.latest_rest_s)
        # By rank, a step's latest start may come before its node's latest time of being free.
        free_s = problem.free[option.node, 0 if problem.by_rank else 2]
        if free_s + option.latest_s <= option.finish_by_s:
            ready_by_s = max(ready_by_s, option.finish_by_s - option.latest_s - moving_s)
    return rest_s, latest_rest_s, ready_by_s


@step
def _judge_alone(problem: Problem, job: int) -> None:
    this, linked, soonest_s = problem.jobs[job], False, math.inf
    for number in range(problem.steps[this.first].first, problem.steps[this.first].end):
        option = problem.options[number]
        moving_s = transfer_s(problem, this.first, this.holder, option.node)
        linked |= moving_s + option.rest_s < math.inf
        arrival = delayed(row(problem.ready, job), moving_s)
        start = later(arrival, row(problem.free, option.node), problem.by_rank)
        if start[2] + option.latest_s <= option.finish_by_s:
            soonest_s = min(soonest_s, start[2] + option.latest_s + option.latest_rest_s)
    if not linked and this.unlinked == NONE:
        this.unlinked = this.first
    this.impossible = soonest_s == math.inf
    this.hopeless = soonest_s > this.due_s + TOLERANCE_S
