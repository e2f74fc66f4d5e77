"""How a bat's position stands for a matching. The paper does not say.

A position has one coordinate from 0 to 1 for each job, which points into the job's usable phones,
nearest first. If that phone is taken the job gets the next free one, so every position is feasible.
"""

from typing import NamedTuple

import numpy as np

from uav_scheduler.solvers.jit import kernel
from uav_scheduler.solvers.phones.arrays import Flags, Floats, Indices, SmallIndices
from uav_scheduler.solvers.phones.pairs import Pairs


class _Axes(NamedTuple):
    """For each coordinate, its job's first pair and how many it has; for each pair, its phone."""

    first: Indices
    pairs: Indices
    phone: SmallIndices


class Encoding:
    def __init__(self, pairs: Pairs) -> None:
        counts = np.diff(pairs.first)
        # Jobs with few phones pick first, as they are the likeliest to be left without.
        order = np.argsort(counts, kind="stable")
        jobs = order[counts[order] > 0]
        self._axes = _Axes(pairs.first[jobs], counts[jobs], pairs.phone)
        self._pairs = pairs
        self._is_taken = np.zeros(pairs.phone.max(initial=0) + 1, dtype=bool)
        self.dimensions = len(jobs)

    def matching(self, position: Floats) -> Indices:
        [chosen] = self._decoded(position[np.newaxis])
        return np.sort(chosen[chosen >= 0])

    def scores(self, positions: Floats) -> Floats:
        """For each position: the jobs that it places, the UAVs' cost and the phones' utility."""
        chosen = self._decoded(positions)
        placed, pairs = chosen >= 0, self._pairs
        totals = (v[chosen].sum(1, where=placed) for v in (pairs.uav_cost, pairs.phone_utility))
        return np.column_stack([placed.sum(1), *totals])

    def _decoded(self, positions: Floats) -> Indices:
        chosen = np.full(positions.shape, -1, dtype=np.intp)
        _decode(self._axes, positions, self._is_taken, chosen)
        return chosen


@kernel
def _decode(axes: _Axes, positions: Floats, is_taken: Flags, chosen: Indices) -> None:
    for bat in range(len(positions)):
        for phone in range(len(is_taken)):
            is_taken[phone] = False
        for axis, count in enumerate(axes.pairs):
            wanted = min(int(positions[bat, axis] * count), count - 1)
            for skipped in range(count):
                pair = axes.first[axis] + (wanted + skipped) % count
                if not is_taken[axes.phone[pair]]:
                    is_taken[axes.phone[pair]] = True
                    chosen[bat, axis] = pair
                    break
