"""How a bat's position stands for a matching. The paper does not say.

A position has one coordinate from 0 to 1 for each job, which points into the job's usable phones,
nearest first. If that phone is taken the job gets the next free one, so every position is feasible.
"""

from typing import NamedTuple

import numpy as np

from uav_scheduler.solvers.jit import kernel
from uav_scheduler.solvers.phones.pairs import Flags, Floats, Indices, Pairs


class _Options(NamedTuple):
    """Job `j` may use the entries from `first[j]` up to `end[j]`."""

    first: Indices
    end: Indices
    phone: Indices
    pair: Indices


class Encoding:
    def __init__(self, pairs: Pairs) -> None:
        usable = np.flatnonzero(pairs.usable)
        usable = usable[np.lexsort((pairs.distance_m[usable], pairs.offer[usable]))]
        _, first, count = np.unique(pairs.offer[usable], return_index=True, return_counts=True)
        # Jobs with few phones pick first, as they are the likeliest to be left without.
        order = np.argsort(count, kind="stable")
        self._options = _Options(first[order], (first + count)[order], pairs.phone[usable], usable)
        self._pairs = pairs
        self._is_taken = np.zeros(pairs.phone.max(initial=0) + 1, dtype=bool)
        self.dimensions = len(first)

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
        _decode(self._options, positions, self._is_taken, chosen)
        return chosen


@kernel
def _decode(options: _Options, positions: Floats, is_taken: Flags, chosen: Indices) -> None:
    for bat in range(len(positions)):
        for phone in range(len(is_taken)):
            is_taken[phone] = False
        for job in range(len(options.first)):
            count = options.end[job] - options.first[job]
            wanted = min(int(positions[bat, job] * count), count - 1)
            for skipped in range(count):
                entry = options.first[job] + (wanted + skipped) % count
                if not is_taken[options.phone[entry]]:
                    is_taken[options.phone[entry]] = True
                    chosen[bat, job] = options.pair[entry]
                    break
