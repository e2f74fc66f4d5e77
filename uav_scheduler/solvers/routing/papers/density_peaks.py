"""RISE's balanced density-peaks clustering: Fei et al. (2022), section 5.1 and Algorithm 2."""

import math

import numpy as np

from uav_scheduler.solvers.routing.kernels.layout import Floats, Ints

# λ1 and λ2 of equation 16, which the paper does not give.
LIFE_WEIGHT, PLACE_WEIGHT = 0.25, 0.75
_NEIGHBOUR_SHARE = 0.02
# Time and memory grow with the square of this, so centres are sought in a sample of a larger set.
_MOST_COMPARED = 1000


class DensityPeaks:
    """Each row of `tasks` is x, y and the life cycle. There must be at least one."""

    def __init__(self, tasks: Floats) -> None:
        self._tasks = tasks
        self._sample = np.arange(0, len(tasks), math.ceil(len(tasks) / _MOST_COMPARED))
        self._pairs = np.triu_indices(len(self._sample), k=1)
        gaps = self._gaps(self._sample, self._sample)
        self._extents = [_extent(gap[self._pairs]) for gap in gaps]

    def centres(self, count: int) -> Ints:
        """The tasks with the highest decision factor: equations 14, 15 and 19."""
        if len(self._sample) == 1:
            return self._sample
        unlike = self._unlikeness(self._sample, self._sample)
        cutoff = np.quantile(unlike[self._pairs], _NEIGHBOUR_SHARE)
        np.fill_diagonal(unlike, 0.0)
        density = (unlike <= cutoff).sum(axis=1) - 1
        # Of two equally dense tasks the first counts as denser, or one peak would give two centres.
        rank = np.argsort(-density, kind="stable").argsort()
        to_denser = np.where(rank < rank[:, None], unlike, np.inf).min(axis=1)
        isolation = np.where(rank == 0, unlike.max(axis=1), to_denser)
        return self._sample[np.lexsort((-isolation, -density * isolation))[:count]]

    def labels(self, centres: Ints) -> Ints:
        """In turn, each task joins the nearest centre that is not full: equations 20 and 21."""
        labels = np.full(len(self._tasks), -1)
        labels[centres] = np.arange(len(centres))
        room = np.full(len(centres), math.ceil(len(self._tasks) / len(centres)) - 1)
        others = np.flatnonzero(labels < 0)
        for block in np.array_split(others, len(others) // _MOST_COMPARED + 1):
            for task, unlike in zip(block, self._unlikeness(block, centres), strict=True):
                labels[task] = np.where(room > 0, unlike, np.inf).argmin()
                room[labels[task]] -= 1
        return labels

    def _unlikeness(self, some: Ints, others: Ints) -> Floats:
        """The distance D of equation 16."""
        life, place = (
            (gap - least) / span
            for gap, (least, span) in zip(self._gaps(some, others), self._extents, strict=True)
        )
        return LIFE_WEIGHT * life + PLACE_WEIGHT * place

    def _gaps(self, some: Ints, others: Ints) -> tuple[Floats, Floats]:
        """In life cycle and in place: equations 17 and 18."""
        east, north, life = (column[some, None] - column[others] for column in self._tasks.T)
        return np.abs(life), np.hypot(east, north)


def _extent(gaps: Floats) -> tuple[float, float]:
    """The least gap, and how much the greatest exceeds it."""
    return (gaps.min(), float(np.ptp(gaps)) or 1.0) if len(gaps) else (0.0, 1.0)
