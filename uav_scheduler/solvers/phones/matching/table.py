"""The options under one weighting, laid out so that a bidder finds its best one quickly.

Lots are columns, and a bidder's row is cut into blocks that the processor scans as vectors. Prices
only rise, so the least that a block asked when it was last scanned is a bound that lets most bids
skip it. Lots that look alike to their finder share blocks, which makes those bounds tell.
"""

from typing import Any, NamedTuple

import numpy as np

from uav_scheduler.solvers.jit import inline, kernel, step
from uav_scheduler.solvers.phones.arrays import Floats, Indices
from uav_scheduler.solvers.phones.matching.groups import Groups
from uav_scheduler.solvers.phones.matching.market import NONE, Market

BLOCK = 64
_INFINITY_BITS = int(np.float64(np.inf).view(np.int64))


class Table(NamedTuple):
    """Bidder `i` has the blocks from `first[i]` up to `first[i + 1]`."""

    first: Indices
    # Block `b` of bidder `i` starts at column `BLOCK * (b + shift[i])`.
    shift: Indices
    # For each lot.
    column: Indices
    # From 0 to 1, or infinite where the bidder has no option. A bidder pays this and the price.
    loss: Floats
    # For each block.
    bound: Floats


class Weighting(NamedTuple):
    """An option's loss is what it costs above the least and earns below the most, weighted."""

    per_cost: float
    per_utility: float
    least_cost: float
    most_utility: float


def table_for(market: Market, groups: Groups) -> Table:
    """Columns go by group and then by finder, so that a row need only span its own finders'."""
    bidders = len(groups.head)
    found = np.bincount(groups.finder[groups.finder != NONE], minlength=bidders)
    order = np.argsort(groups.head, kind="stable")
    end = np.empty(bidders, dtype=np.intp)
    end[order] = np.cumsum(found[order])
    first_block = (end - found)[groups.first_finder] // BLOCK
    last_block = (end[groups.last_finder] - 1) // BLOCK
    first = np.append(0, np.cumsum(last_block - first_block + 1))
    column = np.full(market.lots, NONE)
    return Table(
        first, first_block - first[:-1], column, np.empty(BLOCK * first[-1]), np.empty(first[-1])
    )


def weigh(table: Table, market: Market, groups: Groups, weighting: Weighting) -> int:
    """Fill the table, and say how many columns it has."""
    lots = np.flatnonzero(groups.finder != NONE)
    finder, option = groups.finder[lots], groups.finder_option[lots]
    loss = weighting.per_cost * market.cost[option] - weighting.per_utility * market.utility[option]
    table.column[lots[np.lexsort((loss, finder, groups.head[finder]))]] = np.arange(len(lots))
    table.bound.fill(0)
    _fill(table, market, weighting)
    return len(lots)


@kernel
def _fill(table: Table, market: Market, weighting: Weighting) -> None:
    for bidder in range(len(table.shift)):
        row = table.loss[BLOCK * table.first[bidder] : BLOCK * table.first[bidder + 1]]
        for cell in range(len(row)):
            row[cell] = np.inf
        first_column = BLOCK * (table.first[bidder] + table.shift[bidder])
        for option in range(market.first[bidder], market.first[bidder + 1]):
            dearer = weighting.per_cost * (market.cost[option] - weighting.least_cost)
            poorer = weighting.per_utility * (weighting.most_utility - market.utility[option])
            row[table.column[market.lot[option]] - first_column] = dearer + poorer


@step
def best_two(table: Table, price: Floats, bidder: int) -> tuple[int, float, float]:
    """The column that asks least of the bidder, what it asks, and what the runner-up asks."""
    first, end, shift = table.first[bidder], table.first[bidder + 1], table.shift[bidder]
    likeliest, lowest = first, np.inf
    for block in range(first, end):
        if table.bound[block] < lowest:
            likeliest, lowest = block, table.bound[block]

    best_block, best, second = likeliest, _scan(table, price, likeliest, shift), np.inf
    for block in range(first, end):
        if table.bound[block] < second and block != likeliest:
            asks = _scan(table, price, block, shift)
            second = min(second, max(asks, best))
            if asks < best:
                best_block, best = block, asks

    cell, column = BLOCK * best_block, BLOCK * (best_block + shift)
    while table.loss[cell] + price[column] != best:
        cell, column = cell + 1, column + 1
    # The runner-up may be in the same block, and shows when the winner is hidden.
    loss, table.loss[cell] = table.loss[cell], np.inf
    second = min(second, _scan(table, price, best_block, shift))
    table.loss[cell], table.bound[best_block] = loss, best
    return column, best, second


@inline
def _scan(table: Table, price: Floats, block: int, shift: int) -> float:
    """The least that the block asks now, which becomes its bound."""
    losses, prices = table.loss[BLOCK * block :], price[BLOCK * (block + shift) :]
    # Floats without a sign are ordered as their bits are, and an integer minimum is vectorised.
    least: Any = _INFINITY_BITS
    for place in range(BLOCK):
        least = min(least, np.float64(losses[place] + prices[place]).view(np.int64))
    asks = table.bound[block] = np.int64(least).view(np.float64)
    return asks
