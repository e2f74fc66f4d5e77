"""The bats, and the paper's population adjustment: one ranking from two objectives."""

from typing import NamedTuple

import numpy as np

from uav_scheduler.solvers.phones.arrays import Floats, Indices


class Bats(NamedTuple):
    """One row for each bat, which is also an antibody in the immune part."""

    position: Floats
    velocity: Floats
    loudness: Floats
    pulse_rate: Floats
    # Jobs placed, UAV cost and phone utility.
    score: Floats

    def take(self, rows: Indices) -> "Bats":
        return Bats(*(column[rows] for column in self))

    def joined(self, others: "Bats") -> "Bats":
        return Bats(*map(np.concatenate, zip(self, others, strict=True)))


def fitness(scores: Floats, phone_weight: float) -> Floats:
    """Higher is better, and 0 the least. Both objectives are scaled to their range among `scores`.

    Their weighted sum is at most 1, so it never makes up for a job that is not placed.
    """
    placed, cost, utility = scores.T
    merit = (1 - phone_weight) * _scaled(-cost) + phone_weight * _scaled(utility)
    result: Floats = 2 * (placed - placed.min()) + merit
    return result


def fittest(bats: Bats, count: int, phone_weight: float) -> Bats:
    """The best bats, best first. Copies of a matching come last, lest they crowd out the rest."""
    is_copy = np.ones(len(bats.score), dtype=bool)
    is_copy[np.unique(bats.score, axis=0, return_index=True)[1]] = False
    return bats.take(np.lexsort((-fitness(bats.score, phone_weight), is_copy))[:count])


def undominated(scores: Floats) -> Floats:
    """Of the scores that place most jobs, those that no other beats on both counts, by cost."""
    scores = scores[scores[:, 0] == scores[:, 0].max()]
    scores = scores[np.lexsort((-scores[:, 2], scores[:, 1]))]
    richest_before = np.maximum.accumulate(np.append(-np.inf, scores[:-1, 2]))
    kept: Floats = scores[scores[:, 2] > richest_before]
    return kept


def _scaled(values: Floats) -> Floats:
    scaled: Floats = (values - values.min()) / (np.ptp(values) or 1.0)
    return scaled
