"""Which bidders compete for the same lots."""

from typing import NamedTuple

import numpy as np

from uav_scheduler.solvers.jit import inline, kernel
from uav_scheduler.solvers.phones.arrays import Indices
from uav_scheduler.solvers.phones.matching.market import NONE, Market


class Groups(NamedTuple):
    """A group is a connected part of the market. A lot's finder is the first bidder to list it."""

    # For each bidder, the first bidder of its group.
    head: Indices
    # For each lot, its finder and that bidder's option on it, or NONE if nobody lists it.
    finder: Indices
    finder_option: Indices
    # For each bidder, the first and the last of the finders of its lots.
    first_finder: Indices
    last_finder: Indices

    def members(self) -> list[tuple[Indices, Indices]]:
        """The bidders and the lots of each group."""
        lots = np.flatnonzero(self.finder != NONE)
        lots_by_head = [lots[part] for part in _places_by_value(self.head[self.finder[lots]])]
        return list(zip(_places_by_value(self.head), lots_by_head, strict=True))


def groups_of(market: Market) -> Groups:
    bidders = len(market.first) - 1
    finder, finder_option = np.full((2, market.lots), NONE)
    first_finder, last_finder = np.full(bidders, bidders), np.full(bidders, NONE)
    groups = Groups(np.arange(bidders), finder, finder_option, first_finder, last_finder)
    _survey(market, groups)
    return groups


def _places_by_value(values: Indices) -> list[Indices]:
    order = np.argsort(values, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(values[order])) + 1)


@kernel
def _survey(market: Market, groups: Groups) -> None:
    for bidder in range(len(groups.head)):
        joined = NONE
        for option in range(market.first[bidder], market.first[bidder + 1]):
            lot = market.lot[option]
            if groups.finder[lot] == NONE:
                groups.finder[lot], groups.finder_option[lot] = bidder, option
            if groups.finder[lot] != joined:
                joined = groups.finder[lot]
                groups.first_finder[bidder] = min(groups.first_finder[bidder], joined)
                groups.last_finder[bidder] = max(groups.last_finder[bidder], joined)
                mine, theirs = _head_of(groups.head, bidder), _head_of(groups.head, joined)
                groups.head[max(mine, theirs)] = min(mine, theirs)
    for bidder in range(len(groups.head)):
        groups.head[bidder] = _head_of(groups.head, bidder)


@inline
def _head_of(head: Indices, bidder: int) -> int:
    while head[bidder] != bidder:
        head[bidder] = head[head[bidder]]
        bidder = head[bidder]
    return bidder
