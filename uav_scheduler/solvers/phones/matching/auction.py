"""The best assignment under one weighting, by Bertsekas's auction with ε-scaling.

Jobs rank phones much alike, which is the worst case for shortest augmenting paths: each new job
moves all the others. An auction instead gets all prices roughly right, and then refines them.
When each bidder is within `margin` of its best choice, the total is within `margin` for each lot of
the optimum, and the last margin is the rounding error of the losses themselves.

There are more lots than bidders. Those that are left over are `_SPARE`, as if held by bidders to
whom all lots are the same: they share one price, the floor, and no other lot may be cheaper.
"""

from typing import NamedTuple

import numpy as np

from uav_scheduler.solvers.jit import kernel, step
from uav_scheduler.solvers.phones.arrays import Floats, Indices
from uav_scheduler.solvers.phones.matching.market import Market
from uav_scheduler.solvers.phones.matching.table import BLOCK, Table, best_two

_SPARE = -1
# Given up at a price above the floor, and so not yet spare.
_STRANDED = -2

_FIRST_MARGIN = 0.01
_LAST_MARGIN = 1e-15
_NARROWING = 5.0
# A rise of this share always changes a float.
_LEAST_RISE = 2.0**-51


class _Sale(NamedTuple):
    # For each column.
    price: Floats
    owner: Indices
    # For each bidder: its column, and by how much another may be better.
    holding: Indices
    regret: Floats
    # The bidders that hold nothing.
    waiting: Indices


def auction(table: Table, market: Market, columns: int) -> Indices:
    """The option that each bidder takes."""
    bidders = len(table.shift)
    sale = _Sale(
        price=np.zeros(columns + BLOCK),
        owner=np.full(columns, _SPARE),
        holding=np.empty(bidders, dtype=np.intp),
        regret=np.empty(bidders),
        waiting=np.arange(bidders),
    )
    options = market.first[:-1].copy()
    _sell(table, sale, market, options)
    return options


@kernel
def _sell(table: Table, sale: _Sale, market: Market, options: Indices) -> None:
    margin, floor, waiting = _FIRST_MARGIN, 0.0, len(sale.waiting)
    while True:
        for place in range(waiting):
            bidder = sale.waiting[place]
            while bidder >= 0:
                bidder = _bid(table, sale, bidder, margin)
        stranded, cheapest = _stock(sale)
        if stranded:
            floor = max(floor, cheapest + max(margin, cheapest * _LEAST_RISE))
            waiting = _set_aside(sale, stranded, floor, cheapest + margin / 2)
        elif margin > _LAST_MARGIN:
            margin /= _NARROWING
            waiting = _reopen(sale, floor, margin)
        else:
            break
    for bidder in range(len(options)):
        while table.column[market.lot[options[bidder]]] != sale.holding[bidder]:
            options[bidder] += 1


@step
def _bid(table: Table, sale: _Sale, bidder: int, margin: float) -> int:
    """Take the best column, at a price that makes the runner-up as good. Returns its last owner."""
    column, best, second = best_two(table, sale.price, bidder)
    # With no runner-up the lead is infinite.
    lead = min(second - best, 1.0)
    rise = max(lead, margin, best * _LEAST_RISE)
    sale.price[column] += rise
    sale.holding[bidder], sale.regret[bidder] = column, rise - lead
    outbid: int = sale.owner[column]
    sale.owner[column] = bidder
    return outbid


@step
def _stock(sale: _Sale) -> tuple[int, float]:
    """How many columns are stranded, and the lowest price of any that is not spare."""
    stranded, cheapest = 0, np.inf
    for column in range(len(sale.owner)):
        stranded += sale.owner[column] == _STRANDED
        if sale.owner[column] != _SPARE:
            cheapest = min(cheapest, sale.price[column])
    return stranded, cheapest


@step
def _set_aside(sale: _Sale, wanted: int, floor: float, cheap: float) -> int:
    """Make up to `wanted` more columns spare, at a new floor. Returns how many bidders now wait."""
    for column in range(len(sale.owner)):
        if sale.owner[column] == _STRANDED and sale.price[column] <= floor:
            sale.owner[column] = _SPARE
            wanted -= 1
    waiting = 0
    for column in range(len(sale.owner)):
        if waiting < wanted and sale.owner[column] >= 0 and sale.price[column] <= cheap:
            sale.waiting[waiting] = sale.owner[column]
            sale.owner[column] = _SPARE
            waiting += 1
        if sale.owner[column] == _SPARE:
            sale.price[column] = floor
    return waiting


@step
def _reopen(sale: _Sale, floor: float, margin: float) -> int:
    """Release what is not good enough for a narrower margin. Returns how many bidders now wait."""
    waiting = 0
    for bidder in range(len(sale.holding)):
        column = sale.holding[bidder]
        if sale.regret[bidder] > margin or sale.price[column] < floor - margin:
            sale.owner[column] = _STRANDED
            sale.price[column] = max(sale.price[column], floor)
            sale.waiting[waiting] = bidder
            waiting += 1
    return waiting
