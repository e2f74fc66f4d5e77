"""The immune part: cloning, mutation and selection, equations 30 to 34."""

import numpy as np

from uav_scheduler.solvers.phones.arrays import Flags, Floats
from uav_scheduler.solvers.phones.swarm.encoding import Encoding
from uav_scheduler.solvers.phones.swarm.population import Bats, fitness

# The paper gives no values for these, except that the last lies from 2 to 5.
_PARENTS = 10
_MOST_CLONES = 10
_COOLING = 2.0
_NARROWING = 3.0


def best_clones(
    bats: Bats, progress: float, encoding: Encoding, phone_weight: float, dice: np.random.Generator
) -> Bats:
    """The best mutated clone of each of some random bats. `progress` runs from 0 to 1."""
    fit = fitness(bats.score, phone_weight)
    affinity = fit / (fit.max() or 1.0)
    parents = dice.choice(len(fit), _PARENTS, replace=False)
    parent_of = np.repeat(parents, np.ceil(_MOST_CLONES * affinity[parents]).astype(int).clip(1))

    clones = bats.take(parent_of)
    mutates = mutations(affinity[parent_of], encoding.dimensions, progress, dice)
    position = np.where(mutates, dice.random(mutates.shape), clones.position)
    clones = clones._replace(position=position, score=encoding.scores(position))

    best_first = np.argsort(-fitness(clones.score, phone_weight), kind="stable")
    return clones.take(best_first[np.unique(parent_of[best_first], return_index=True)[1]])


def mutations(affinity: Floats, genes: int, progress: float, dice: np.random.Generator) -> Flags:
    """Which genes of each clone change: fewer late in the search, and fewer in a fit clone."""
    count = len(affinity)
    by_age = 1 - dice.random((count, 1)) ** ((1 - progress) ** _COOLING)
    by_fitness = 1 - dice.random((count, 1)) ** ((1 - affinity[:, None]) ** _NARROWING)
    mutates: Flags = dice.random((count, genes)) < by_age * by_fitness
    # The formula never changes the fittest bat, whose clones would all be wasted.
    mutates[np.arange(count), dice.integers(genes, size=count)] = True
    return mutates
