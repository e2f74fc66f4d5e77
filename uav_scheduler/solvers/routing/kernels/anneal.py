"""The search: ruin, recreate, and keep the result or not by simulated annealing."""

import math
from typing import NamedTuple

from uav_scheduler.solvers.jit import inline, kernel, step
from uav_scheduler.solvers.routing.kernels.dice import below, uniform
from uav_scheduler.solvers.routing.kernels.handover import hand_over
from uav_scheduler.solvers.routing.kernels.layout import Problem, Routes, Search
from uav_scheduler.solvers.routing.kernels.ledger import (
    Score,
    accept,
    beats,
    differ,
    read_links,
    score_of,
    undo,
    write_links,
)
from uav_scheduler.solvers.routing.kernels.recreate import recreate
from uav_scheduler.solvers.routing.kernels.ruin import ruin
from uav_scheduler.solvers.routing.kernels.segments import store

ACCEPTED, BEST = 0, 1
_EMERGENCY_WEIGHT = 10.0


class Schedule(NamedTuple):
    """How the search cools. Temperatures are in average tasks' rewards."""

    hottest: float
    # The logarithm of the factor by which the temperature falls over the whole search.
    cooling: float
    # Progress, from 0 to 1, is `origin` plus `stride` for each iteration.
    origin: float
    stride: float
    # What one unit of reward and one battery weigh on the scale of the temperature.
    reward_weight: float
    cost_weight: float
    handover_chance: float


@inline
def _stored(search: Search, which: int) -> Score:
    row = search.scores[which]
    return Score(row[0], row[1], row[2], row[3])


@inline
def _setback(score: Score, old: Score, schedule: Schedule) -> float:
    """How much worse a plan is than one that it does not beat."""
    dearer = (score.cost - old.cost) * schedule.cost_weight
    if differ(score.emergency, old.emergency):
        return _EMERGENCY_WEIGHT * max(
            1.0, (old.emergency - score.emergency) * schedule.reward_weight
        )
    lost = (old.reward - score.reward) * schedule.reward_weight
    # Energy saved is room for other tasks, but never makes up for a task given up.
    return lost + max(dearer, -0.5 * lost)


@step
def _keep_as_best(problem: Problem, routes: Routes, search: Search, score: Score) -> None:
    store(search.scores, BEST, score)
    for uav in problem.uavs:
        if routes.totals[uav.index].unsaved:
            write_links(problem, routes, uav, search.best)
            routes.totals[uav.index].unsaved = False


@kernel
def note_best(problem: Problem, routes: Routes, search: Search) -> float:
    """Take the accepted plan as the best so far, and return its cost."""
    score = score_of(problem, routes)
    store(search.scores, ACCEPTED, score)
    _keep_as_best(problem, routes, search, score)
    return score.cost


@kernel
def return_to_best(problem: Problem, routes: Routes, search: Search) -> None:
    for total in routes.totals:
        total.touched = total.unsaved
    read_links(problem, routes, search.best)
    accept(problem, routes)
    store(search.scores, ACCEPTED, _stored(search, BEST))


@kernel
def anneal(
    problem: Problem, routes: Routes, search: Search, schedule: Schedule, first: int, last: int
) -> None:
    """Run the iterations from `first` up to `last`."""
    dice = routes.dice
    for iteration in range(first, last):
        seed = below(dice, len(problem.tasks))
        if uniform(dice) < schedule.handover_chance:
            # It mostly settles ties, which any heat would leave to chance.
            temperature = 0.0
            hand_over(problem, routes, seed)
        else:
            progress = schedule.origin + schedule.stride * iteration
            temperature = schedule.hottest * math.exp(-schedule.cooling * progress)
            recreate(problem, routes, search, seed, ruin(problem, routes, search, seed))
        score, old = score_of(problem, routes), _stored(search, ACCEPTED)
        allowance = -temperature * math.log(1 - uniform(dice))
        if score.cost < math.inf and (
            beats(score, old) or _setback(score, old, schedule) < allowance
        ):
            accept(problem, routes)
            store(search.scores, ACCEPTED, score)
            if beats(score, _stored(search, BEST)):
                _keep_as_best(problem, routes, search, score)
        else:
            undo(problem, routes)
