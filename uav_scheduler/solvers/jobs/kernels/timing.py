"""When each step runs, and the longest paths that lead on from it."""

import math

from uav_scheduler.solvers.jit import inline, step
from uav_scheduler.solvers.jobs.kernels.fuzzy import delayed, expected, later, plus, row, set_row
from uav_scheduler.solvers.jobs.kernels.layout import EXPECTED, LATEST, Problem, Schedule
from uav_scheduler.solvers.jobs.kernels.queues import (
    data_ready,
    goes_on,
    inbound_s,
    is_placed,
    is_step,
)


@inline
def time_step(problem: Problem, schedule: Schedule, index: int) -> None:
    """Start the step as soon as its data and its node allow."""
    slot = schedule.slots[index]
    slot.transfer_s = inbound_s(problem, schedule, index, slot.node)
    arrival = delayed(data_ready(problem, schedule, index), slot.transfer_s)
    start = later(arrival, row(schedule.finish, slot.before), problem.by_rank)
    finish = plus(start, row(problem.duration, slot.option))
    set_row(schedule.start, index, start)
    set_row(schedule.finish, index, finish)
    path = schedule.paths[EXPECTED, index]
    path.arrival, path.start, path.finish = expected(arrival), expected(start), expected(finish)
    path.length = problem.options[slot.option].expected_s
    if problem.has_deadlines:
        path = schedule.paths[LATEST, index]
        path.arrival, path.start, path.finish = arrival[2], start[2], finish[2]
        path.length = problem.options[slot.option].latest_s


@step
def retime(problem: Problem, schedule: Schedule) -> None:
    """Time every placed step, in an order found by Kahn's algorithm."""
    slots, count = schedule.slots, 0
    for index in range(len(problem.steps)):
        slot = slots[index]
        slot.waits = int(not problem.steps[index].opens) + int(is_step(problem, slot.before))
        if slot.waits == 0 and is_placed(schedule, index):
            schedule.order[count] = index
            count += 1
    place = 0
    while place < count:
        index = schedule.order[place]
        time_step(problem, schedule, index)
        slots[index].place = place
        place += 1
        if goes_on(problem, schedule, index):
            count = _release(schedule, index + 1, count)
        if is_step(problem, slots[index].after):
            count = _release(schedule, slots[index].after, count)
    schedule.placed[0] = count


@inline
def _release(schedule: Schedule, index: int, count: int) -> int:
    # Written in any case, as a branch here could not be predicted.
    schedule.slots[index].waits -= 1
    schedule.order[count] = index
    return count + int(schedule.slots[index].waits == 0)


@inline
def deadline_s(problem: Problem, schedule: Schedule, index: int, node: int) -> float:
    """When the step must be done on the node, for the node's sake or for a promise."""
    this, leaves_s = problem.steps[index], float(problem.nodes[node].leaves_s)
    if this.closes and schedule.promised[this.job]:
        return min(leaves_s, float(problem.jobs[this.job].due_s))
    return leaves_s


@inline
def own_tail(problem: Problem, schedule: Schedule, index: int, node: int, lane: int) -> float:
    """The path that ends with this step."""
    return -deadline_s(problem, schedule, index, node) if lane == LATEST else 0.0


@inline
def _trace_lane(problem: Problem, schedule: Schedule, lane: int) -> None:
    slots, paths = schedule.slots, schedule.paths[lane]
    for place in range(schedule.placed[0] - 1, -1, -1):
        index = schedule.order[place]
        onward = own_tail(problem, schedule, index, slots[index].node, lane)
        if goes_on(problem, schedule, index):
            onward = max(onward, slots[index + 1].transfer_s + paths[index + 1].tail)
        paths[index].onward = onward
        paths[index].tail = paths[index].length + max(onward, paths[slots[index].after].tail)


@step
def trace_tails(problem: Problem, schedule: Schedule) -> None:
    _trace_lane(problem, schedule, EXPECTED)
    if problem.has_deadlines:
        _trace_lane(problem, schedule, LATEST)


@step
def refresh(problem: Problem, schedule: Schedule) -> None:
    retime(problem, schedule)
    trace_tails(problem, schedule)


@inline
def may_lead_to(problem: Problem, schedule: Schedule, one: int, other: int) -> bool:
    """False only if `other` surely does not wait for `one`, so that no cycle can be closed."""
    if not (is_step(problem, one) and is_step(problem, other)):
        return False
    first, second = schedule.paths[EXPECTED, one], schedule.paths[EXPECTED, other]
    return one == other or bool(
        first.finish <= second.start
        and schedule.slots[one].place < schedule.slots[other].place
        and first.tail >= first.length + second.tail
    )


@inline
def finish_of(problem: Problem, schedule: Schedule, job: int) -> float:
    """The job's finish in the latest case, which is never unless all its steps are placed."""
    last = problem.jobs[job].end - 1
    return float(schedule.finish[last, 2]) if is_placed(schedule, last) else math.inf


@inline
def is_on_time(problem: Problem, schedule: Schedule, job: int) -> bool:
    return bool(finish_of(problem, schedule, job) <= problem.jobs[job].due_s)


@step
def promise_punctual(problem: Problem, schedule: Schedule) -> None:
    """Bind the due time of each job that meets it, so that other work cannot make it late."""
    for job in range(len(problem.jobs)):
        schedule.promised[job] = is_on_time(problem, schedule, job)
    trace_tails(problem, schedule)
