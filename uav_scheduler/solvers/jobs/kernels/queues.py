"""The nodes' queues, and what a step needs of a node to join one."""

from uav_scheduler.solvers.jit import inline, step
from uav_scheduler.solvers.jobs.kernels.fuzzy import delayed, later, plus, row
from uav_scheduler.solvers.jobs.kernels.layout import NONE, TOLERANCE_S, Problem, Schedule, Times


@inline
def anchor_of(problem: Problem, node: int) -> int:
    return len(problem.steps) + node


@inline
def is_step(problem: Problem, slot: int) -> bool:
    return slot < len(problem.steps)


@inline
def is_placed(schedule: Schedule, index: int) -> bool:
    return bool(schedule.slots[index].option != NONE)


@inline
def goes_on(problem: Problem, schedule: Schedule, index: int) -> bool:
    """Whether the job's next step is in the schedule."""
    return not problem.steps[index].closes and is_placed(schedule, index + 1)


@inline
def transfer_s(problem: Problem, index: int, source: int, target: int) -> float:
    """How long the step's data takes to move, which is for ever without a link."""
    bits = problem.steps[index].bits
    return 0.0 if bits == 0 else float(bits / problem.rate_bps[source, target])


@inline
def inbound_s(problem: Problem, schedule: Schedule, index: int, node: int) -> float:
    this = problem.steps[index]
    source = problem.jobs[this.job].holder if this.opens else schedule.slots[index - 1].node
    return transfer_s(problem, index, source, node)


@inline
def data_ready(problem: Problem, schedule: Schedule, index: int) -> Times:
    this = problem.steps[index]
    return row(problem.ready, this.job) if this.opens else row(schedule.finish, index - 1)


@inline
def arrival_at(problem: Problem, schedule: Schedule, index: int, node: int) -> Times:
    return delayed(data_ready(problem, schedule, index), inbound_s(problem, schedule, index, node))


@inline
def finish_behind(
    problem: Problem, schedule: Schedule, option: int, arrival: Times, before: int
) -> Times:
    start = later(arrival, row(schedule.finish, before), problem.by_rank)
    return plus(start, row(problem.duration, option))


@inline
def has_work_left(problem: Problem, schedule: Schedule, option: int) -> bool:
    node = problem.options[option].node
    needed_s = schedule.worked_s[node] + problem.options[option].latest_s
    return bool(needed_s <= problem.nodes[node].work_s + TOLERANCE_S)


@inline
def enqueue(problem: Problem, schedule: Schedule, index: int, option: int, before: int) -> None:
    slots = schedule.slots
    slot, after = slots[index], slots[before].after
    slot.option, slot.node = option, problem.options[option].node
    slot.before, slot.after = before, after
    slots[before].after = slots[after].before = index
    schedule.worked_s[slot.node] += problem.options[option].latest_s


@inline
def dequeue(problem: Problem, schedule: Schedule, index: int) -> None:
    slot = schedule.slots[index]
    schedule.slots[slot.before].after = slot.after
    schedule.slots[slot.after].before = slot.before
    schedule.worked_s[slot.node] -= problem.options[slot.option].latest_s
    slot.option = NONE


@inline
def last_on(problem: Problem, schedule: Schedule, node: int) -> int:
    return int(schedule.slots[anchor_of(problem, node)].before)


@step
def remove_job(problem: Problem, schedule: Schedule, job: int) -> None:
    schedule.promised[job] = False
    for index in range(problem.jobs[job].first, problem.jobs[job].end):
        if is_placed(schedule, index):
            dequeue(problem, schedule, index)


@step
def clear(problem: Problem, schedule: Schedule) -> None:
    for index in range(len(problem.steps)):
        schedule.slots[index].option = NONE
    for node in range(len(problem.nodes)):
        anchor = anchor_of(problem, node)
        schedule.slots[anchor].before = schedule.slots[anchor].after = anchor
        schedule.worked_s[node] = 0.0
