"""How good a schedule is, and the shelf on which good ones are kept."""

import math

from uav_scheduler.solvers.jit import inline, kernel, step
from uav_scheduler.solvers.jobs.kernels.fuzzy import expected, later, row
from uav_scheduler.solvers.jobs.kernels.layout import (
    EXPECTED,
    NONE,
    Floats,
    Grade,
    Problem,
    Schedule,
    Shelf,
    Times,
)
from uav_scheduler.solvers.jobs.kernels.queues import clear, enqueue, is_placed, last_on
from uav_scheduler.solvers.jobs.kernels.timing import promise_punctual, retime


@inline
def step_fgm(problem: Problem, schedule: Schedule, index: int) -> float:
    """Equations 16 and 17 of Luan et al. (2024), on expected values counted from now."""
    path, floor_s = schedule.paths[EXPECTED, index], problem.least_gap_s
    latest_start_s = problem.jobs[problem.steps[index].job].tolerable_s - path.length
    phase = (path.start - problem.now_s) / max(latest_start_s - problem.now_s, floor_s)
    gap_s = path.start - schedule.paths[EXPECTED, schedule.slots[index].before].finish
    return float(phase * (path.finish - problem.now_s) / max(gap_s, floor_s))


@step
def total_fgm(problem: Problem, schedule: Schedule) -> float:
    total = 0.0
    for index in range(len(problem.steps)):
        if is_placed(schedule, index):
            total += step_fgm(problem, schedule, index)
    return total


@inline
def makespan(problem: Problem, schedule: Schedule) -> Times:
    end = (problem.now_s, problem.now_s, problem.now_s)
    for job in problem.jobs:
        if is_placed(schedule, job.end - 1):
            end = later(end, row(schedule.finish, job.end - 1), problem.by_rank)
    return end


@step
def overstays(problem: Problem, schedule: Schedule) -> bool:
    """Whether some step may still be running when its node leaves."""
    for index in range(len(problem.steps)):
        node = schedule.slots[index].node
        if is_placed(schedule, index) and schedule.finish[index, 2] > problem.nodes[node].leaves_s:
            return True
    return False


@step
def grade(problem: Problem, schedule: Schedule) -> Grade:
    left_out = late = finishes_s = 0.0
    for job in problem.jobs:
        if is_placed(schedule, job.end - 1):
            late += schedule.finish[job.end - 1, 2] > job.due_s
            finishes_s += schedule.paths[EXPECTED, job.end - 1].finish
        else:
            left_out += 1
    if overstays(problem, schedule):
        left_out = math.inf
    end = makespan(problem, schedule)
    cost = total_fgm(problem, schedule) if problem.by_fgm else expected(end)
    return left_out, late, cost, end[1], end[2] - end[0], finishes_s


@inline
def grade_at(grades: Floats, index: int) -> Grade:
    kept = grades[index]
    return kept[0], kept[1], kept[2], kept[3], kept[4], kept[5]


@inline
def set_grade(grades: Floats, index: int, new: Grade) -> None:
    for part in range(len(new)):
        grades[index, part] = new[part]


@step
def keep(schedule: Schedule, shelf: Shelf, spot: int, its_grade: Grade) -> None:
    for place in range(schedule.placed[0]):
        index = schedule.order[place]
        shelf.steps[spot, place] = index
        shelf.options[spot, place] = schedule.slots[index].option
    shelf.steps[spot, schedule.placed[0]] = NONE
    set_grade(shelf.grades, spot, its_grade)


@step
def restore(problem: Problem, schedule: Schedule, shelf: Shelf, spot: int) -> None:
    clear(problem, schedule)
    for place in range(len(problem.steps)):
        index, option = shelf.steps[spot, place], shelf.options[spot, place]
        if index == NONE:
            break
        last = last_on(problem, schedule, problem.options[option].node)
        enqueue(problem, schedule, index, option, last)
    retime(problem, schedule)
    promise_punctual(problem, schedule)


@kernel
def take_down(problem: Problem, schedule: Schedule, shelf: Shelf, spot: int) -> tuple[Times, float]:
    """Restore a kept schedule, and give its makespan and Fgm."""
    restore(problem, schedule, shelf, spot)
    return makespan(problem, schedule), total_fgm(problem, schedule)
