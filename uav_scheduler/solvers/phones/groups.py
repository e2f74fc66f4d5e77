"""Jobs that compete for the same phones, as assignment problems that can be solved apart."""

from collections.abc import Iterator

import numpy as np

from uav_scheduler.solvers.phones.pairs import Floats, Indices, Pairs
from uav_scheduler.solvers.phones.problem import Outcome

# The weight, against the other's 1, of an objective that only breaks ties.
_TIE_BREAK = 1e-9


class Group:
    """One connected component of the usable pairs. Its matchings all have the largest size."""

    def __init__(self, pairs: Pairs, members: Indices, size: int) -> None:
        self._pairs = pairs
        rows, columns = _renumbered(pairs.offer[members]), _renumbered(pairs.phone[members])
        if rows.max() > columns.max():
            rows, columns = columns, rows
        # Every row has to take a column, so those that must go without get spare ones, for free.
        # Unlike a large penalty for going without, this loses no precision.
        height, width = int(rows.max()) + 1, int(columns.max()) + 1
        shape = (height, width + height - size)
        self._pair_at = np.full(shape, -1, dtype=np.intp)
        self._pair_at[rows, columns] = members
        self._cost, self._utility = np.zeros(shape), np.zeros(shape)
        self._cost[:, :width] = np.inf
        self._cost[rows, columns] = pairs.uav_cost[members]
        self._utility[rows, columns] = pairs.phone_utility[members]
        self._cost_scale = _spread(pairs.uav_cost[members])
        self._utility_scale = _spread(pairs.phone_utility[members])

    def best(self, cost_weight: float, utility_weight: float) -> Indices:
        """The pairs that minimise the weighted cost less the weighted utility."""
        from scipy.optimize import linear_sum_assignment  # Slow to import.

        per_cost = cost_weight or _TIE_BREAK * utility_weight * self._ratio
        per_utility = utility_weight or _TIE_BREAK * cost_weight / self._ratio
        chosen: Indices = self._pair_at[
            linear_sum_assignment(per_cost * self._cost - per_utility * self._utility)
        ]
        return chosen[chosen >= 0]

    def outcome(self, chosen: Indices) -> Outcome:
        pairs = self._pairs
        return float(pairs.uav_cost[chosen].sum()), float(pairs.phone_utility[chosen].sum())

    @property
    def _ratio(self) -> float:
        return self._utility_scale / self._cost_scale


def groups_of(pairs: Pairs) -> Iterator[Group]:
    usable = np.flatnonzero(pairs.usable)
    if not usable.size:
        return
    from scipy.sparse import csgraph, csr_array  # Slow to import.

    offer, phone = pairs.offer[usable], pairs.phone[usable]
    offers = int(offer.max()) + 1
    nodes = offers + int(phone.max()) + 1
    row_starts = np.searchsorted(offer, np.arange(nodes + 1)).astype(np.int32)
    edges = (np.ones(usable.size), (offers + phone).astype(np.int32), row_starts)
    graph = csr_array(edges, shape=(nodes, nodes))
    count, labels = csgraph.connected_components(graph, directed=False)
    is_matched = csgraph.maximum_bipartite_matching(graph, perm_type="column") >= 0
    sizes = np.bincount(labels[is_matched], minlength=count)

    order = np.argsort(labels[offer], kind="stable")
    for members in np.split(usable[order], np.flatnonzero(np.diff(labels[offer][order])) + 1):
        yield Group(pairs, members, int(sizes[labels[pairs.offer[members[0]]]]))


def _renumbered(indices: Indices) -> Indices:
    """The same indices, counted from 0 without gaps."""
    return (np.cumsum(np.bincount(indices) > 0, dtype=np.intp) - 1)[indices]


def _spread(values: Floats) -> float:
    # Never so far below the values themselves that rounding error would pass for a difference.
    return float(max(np.ptp(values), 1e-3 * np.abs(values).max())) or 1.0
