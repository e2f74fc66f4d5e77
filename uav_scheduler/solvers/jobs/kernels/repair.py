"""The first answer: what still holds of the warm start, and the other steps inserted."""

from uav_scheduler.solvers.jit import kernel
from uav_scheduler.solvers.jobs.kernels.grading import grade, grade_at, keep, overstays, restore
from uav_scheduler.solvers.jobs.kernels.insertion import (
    Manner,
    append_job,
    can_do_better,
    force_job,
    insert_job,
)
from uav_scheduler.solvers.jobs.kernels.layout import BEST, Ints, Problem, Schedule, Shelf
from uav_scheduler.solvers.jobs.kernels.queues import (
    arrival_at,
    clear,
    enqueue,
    finish_behind,
    has_work_left,
    is_placed,
    last_on,
    remove_job,
)
from uav_scheduler.solvers.jobs.kernels.timing import (
    is_on_time,
    promise_punctual,
    refresh,
    retime,
    time_step,
)

# The blink of each further try at a job that is late or left out.
_RETRIES = (0.0, 0.3, 0.5, 0.5)


@kernel
def load_warm_start(problem: Problem, schedule: Schedule, steps: Ints) -> None:
    """Queue the steps on their favourite nodes, each job up to its first step that fails."""
    clear(problem, schedule)
    for index in steps:
        this = problem.steps[index]
        if problem.jobs[this.job].impossible or not (this.opens or is_placed(schedule, index - 1)):
            continue
        option = problem.options[this.favourite]
        last = last_on(problem, schedule, option.node)
        arrival = arrival_at(problem, schedule, index, option.node)
        finish = finish_behind(problem, schedule, this.favourite, arrival, last)
        if finish[2] <= option.finish_by_s and has_work_left(problem, schedule, this.favourite):
            enqueue(problem, schedule, index, this.favourite, last)
            time_step(problem, schedule, index)
    retime(problem, schedule)
    promise_punctual(problem, schedule)


@kernel
def insert_jobs(problem: Problem, schedule: Schedule, jobs: Ints) -> None:
    for job in jobs:
        insert_job(problem, schedule, job, Manner(False, True, 0.0))


@kernel
def append_jobs(problem: Problem, schedule: Schedule, jobs: Ints) -> None:
    """List scheduling, for when there is no time to insert. Late jobs wait for a second pass."""
    for may_be_late in (False, True):
        for job in jobs:
            whole = append_job(problem, schedule, job, Manner(True, True, 0.0))
            if not (whole and (may_be_late or is_on_time(problem, schedule, job))):
                remove_job(problem, schedule, job)
    retime(problem, schedule)
    promise_punctual(problem, schedule)


@kernel
def shelve(problem: Problem, schedule: Schedule, shelf: Shelf) -> None:
    """Keep the schedule as the best so far."""
    # By rank, taking one step out can make another's latest case later.
    while overstays(problem, schedule):
        remove_job(problem, schedule, problem.steps[schedule.order[schedule.placed[0] - 1]].job)
        refresh(problem, schedule)
    keep(schedule, shelf, BEST, grade(problem, schedule))


@kernel
def retry_jobs(problem: Problem, schedule: Schedule, shelf: Shelf, jobs: Ints) -> None:
    """Place these jobs afresh, wherever that leaves fewer jobs out or late."""
    for job in jobs:
        for blink in _RETRIES:
            if not can_do_better(problem, schedule, job):
                break
            remove_job(problem, schedule, job)
            refresh(problem, schedule)
            manner = Manner(False, False, blink)
            if not insert_job(problem, schedule, job, manner):
                force_job(problem, schedule, job, manner)
            new = grade(problem, schedule)
            if new[:2] < grade_at(shelf.grades, BEST)[:2]:
                keep(schedule, shelf, BEST, new)
            else:
                restore(problem, schedule, shelf, BEST)
