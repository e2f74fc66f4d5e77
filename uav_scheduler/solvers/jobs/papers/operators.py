"""ASFJ's two local search operators (Section IV-B-3). Each writes its result to the row TRIAL."""

from typing import NamedTuple

from uav_scheduler.solvers.jit import step
from uav_scheduler.solvers.jobs.kernels.layout import NONE, Problem
from uav_scheduler.solvers.jobs.papers.population import SIZE, Population, copy

TRIAL = SIZE
# Two memes move at about the same speed if their Fgm is within this share of the greater.
_ALIKE = 0.05


class Guides(NamedTuple):
    """The best frog of all, and the best and the worst of a memeplex."""

    leader: int
    best: int
    worst: int


@step
def jaya(problem: Problem, population: Population, frog: int, guides: Guides) -> None:
    """Drop the memes shared with the worst, take the leader's, and mend with the local best's."""
    copy(population, frog, TRIAL)
    sequences, owed = population.sequences, population.cursors
    trial = sequences[TRIAL]
    for job in range(len(problem.jobs)):
        owed[job] = 0
    for place in range(len(trial)):
        if trial[place] == sequences[guides.worst, place]:
            owed[trial[place]] += 1
            trial[place] = NONE
    for place in range(len(trial)):
        job = sequences[guides.leader, place]
        # A job that is mentioned more often than it has steps would be infeasible.
        if trial[place] == NONE and owed[job] > 0:
            trial[place] = job
            owed[job] -= 1
    place = 0
    for job in sequences[guides.best]:
        if owed[job] > 0:
            while trial[place] != NONE:
                place += 1
            trial[place] = job
            owed[job] -= 1


@step
def collide(population: Population, frog: int, guides: Guides) -> None:
    """A meme of greater Fgm absorbs the local best's node; a like one swaps in the leader's."""
    copy(population, frog, TRIAL)
    options = population.options
    for index in range(options.shape[1]):
        own, best = population.fgm[frog, index], population.fgm[guides.best, index]
        if min(own, best) >= (1 - _ALIKE) * max(own, best):
            options[TRIAL, index] = options[guides.leader, index]
        elif own > best:
            options[TRIAL, index] = options[guides.best, index]
