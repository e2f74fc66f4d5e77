"""One generation of each optimiser. An individual is one station's place, so a row of x and y.

Equation numbers are those of each optimiser's own paper. GBO, GNDO and SWO were checked against
public implementations, of which that of SWO is its authors'.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from uav_scheduler.solvers.stations.terms import Floats, Indices

# The paper gives no settings for DE.
_DE_SCALE, _DE_CROSSOVER = 0.9, 0.9
_GBO_BETAS, _GBO_ESCAPE = (0.2, 1.2), 0.5
_SWO_HUNTING, _SWO_CROSSOVER = 0.3, 0.2
# Mantegna's method for Lévy steps of index 1.5.
_LEVY_SIGMA = (math.gamma(2.5) * math.sin(0.75 * math.pi) / (math.gamma(1.25) * 1.5 * 2**0.25)) ** (
    2 / 3
)


class Population(NamedTuple):
    """Places lie between the origin and `corner`."""

    places: Floats
    # Each individual's place in the best deployment so far, and in the worst.
    best: Floats
    worst: Floats
    # The demands that each serves. Of two individuals, the one with more is the fitter.
    loads: Indices
    corner: Floats
    # The share of the run that is over.
    progress: float
    dice: np.random.Generator

    def uniform(self) -> Floats:
        """One number from 0 to 1 for each individual."""
        return self.dice.random((len(self.places), 1))

    def normal(self) -> Floats:
        return self.dice.standard_normal((len(self.places), 1))

    def anywhere(self) -> Floats:
        return self.dice.random(self.places.shape) * self.corner

    def others(self, count: int) -> Indices:
        """For each individual, `count` different others, as far as there are that many."""
        size = len(self.places)
        offsets = self.dice.random((size, max(size - 1, 1))).argsort(axis=1) + 1
        picked = offsets[:, np.arange(count) % offsets.shape[1]].T
        return np.asarray((np.arange(size) + picked) % size)

    def towards_fitter(self, one: Indices, other: Indices) -> Floats:
        signs = np.where(self.loads[one] > self.loads[other], 1, -1)[:, None]
        return np.asarray(signs * (self.places[one] - self.places[other]))


def de(them: Population) -> Floats:
    """DE/rand/1/bin (Storn and Price, 1997)."""
    base, plus, minus = them.places[them.others(3)]
    crosses = them.dice.random(base.shape) < _DE_CROSSOVER
    crosses[np.arange(len(base)), them.dice.integers(2, size=len(base))] = True
    return np.where(crosses, base + _DE_SCALE * (plus - minus), them.places).clip(0, them.corner)


def gbo(them: Population) -> Floats:
    """The gradient-based optimizer (Ahmadianfar et al., 2020)."""
    x, best, rand, randn = them.places, them.best, them.uniform, them.normal
    low, high = _GBO_BETAS
    beta = low + (high - low) * (1 - them.progress**3) ** 2  # (14.2)
    alpha = abs(beta * math.sin(1.5 * math.pi + math.sin(1.5 * math.pi * beta)))  # (14.1)
    rho, rho_2, tiny = alpha * (2 * rand() - 1), alpha * (2 * rand() - 1), 5e-3 * rand() + 1e-12
    four = x[them.others(4)]

    def searched(start: Floats, direction: Floats) -> Floats:
        movement = rand() * rho_2 * direction
        step = (best - four[0] + 2 * rand() * np.abs(four.mean(axis=0) - x)) / 2  # (16.1)
        delta = them.dice.random(x.shape) * np.abs(step)  # (16)
        guess = start - randn() * rho * 2 * delta * x / (best - them.worst + tiny) + movement
        above = rand() * ((guess + x) / 2 + rand() * delta)  # (22.6)
        below = rand() * ((guess + x) / 2 - rand() * delta)  # (22.7)
        gradient = randn() * rho * 2 * delta * x / (above - below + tiny)  # (23)
        return np.asarray(start - gradient + movement)

    first, second = searched(x, best - four[0]), searched(best, four[0] - four[1])
    ra, rb = rand(), rand()
    moved = ra * (rb * first + (1 - rb) * second) + (1 - ra) * (x - rho * (second - first))
    # The local escaping operator.
    varied = rand() < 0.5
    u1, u2, u3 = (np.where(varied, scale * rand(), 1.0) for scale in (2, 1, 1))
    other = np.where(rand() < 0.5, x[them.dice.integers(len(x), size=len(x))], them.anywhere())
    escaped = np.where(rand() < 0.5, moved, best) + (2 * rand() - 1) * (u1 * best - u2 * other)
    escaped += (2 * rand() - 1) * rho * (u3 * (second - first) + u2 * (four[0] - four[1])) / 2
    return np.where(rand() < _GBO_ESCAPE, escaped, moved).clip(0, them.corner)


def gndo(them: Population) -> Floats:
    """Generalized normal distribution optimization (Zhang et al., 2020)."""
    x, rand, (a, b, c) = them.places, them.uniform, them.others(3)
    three = np.stack([x, them.best, np.broadcast_to(x.mean(axis=0), x.shape)])
    radii, turns = them.dice.random((2, *x.shape))
    penalty = np.sqrt(-np.log1p(-radii)) * np.cos(math.tau * turns + math.pi * (rand() > rand()))
    exploited = three.mean(axis=0) + three.std(axis=0) * penalty
    share = rand()
    explored = x + share * np.abs(them.normal()) * them.towards_fitter(a, np.arange(len(x)))
    explored += (1 - share) * np.abs(them.normal()) * them.towards_fitter(b, c)
    return np.where(rand() < rand(), exploited, explored).clip(0, them.corner)


def swo(them: Population) -> Floats:
    """The spider wasp optimizer (Abdel-Basset et al., 2023).

    Its population does not shrink, as it is the deployment. Seven generations in ten are matings,
    which keep each coordinate with chance 0.8, so that many trials change nothing.
    """
    x, dice, rand, left = them.places, them.dice, them.uniform, 1 - them.progress
    order, own = dice.permutation(len(x)), np.arange(len(x))
    a, b, c = (np.full(len(x), order[n % len(x)]) for n in range(3))
    spiral = 1 - (2 + them.progress) * rand()
    if dice.random() < _SWO_HUNTING:
        r1, r3 = rand(), rand()
        either = r1 < rand()
        searched = np.where(
            either,
            x + np.abs(them.normal()) * r1 * (x[a] - x[b]),  # (4)
            x[order] + np.cos(math.tau * spiral) / (1 + np.exp(spiral)) * them.anywhere(),  # (6)
        )
        followed = np.where(
            either,
            x + 2 * left * (2 * r1 - 1) * np.abs(2 * dice.random(x.shape) * x[c] - x),  # (10)
            x * dice.uniform(-left, left, x.shape),  # (12)
        )
        levy = 0.05 * _LEVY_SIGMA * np.abs(them.normal()) / np.abs(them.normal()) ** (2 / 3)
        apart = (1 - r3) * (dice.random(x.shape) < 0.5) * (x[c] - x[b])
        nested = np.where(
            either,
            them.best + np.cos(math.tau * spiral) * (them.best - x),  # (16)
            x[a] + r3 * levy * (x[a] - x) + apart,  # (17)
        )
        hunted = np.where(rand() < left, searched, followed)
        moved = np.where(own[:, None] + 1 < left * len(x), hunted, nested)
    else:
        male = x + np.exp(spiral) * np.abs(them.normal()) * them.towards_fitter(a, own)
        male += (1 - np.exp(spiral)) * np.abs(them.normal()) * them.towards_fitter(b, c)  # (22)
        moved = np.where(dice.random(x.shape) < _SWO_CROSSOVER, male, x)  # (21)
    return np.where((moved < 0) | (moved > them.corner), them.anywhere(), moved)


OPTIMISERS: dict[str, Callable[[Population], Floats]] = {
    "gbo": gbo,
    "gndo": gndo,
    "swo": swo,
    "de": de,
}
