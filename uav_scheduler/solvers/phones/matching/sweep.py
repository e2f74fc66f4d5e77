"""The whole supported front of a group, by the parametric network simplex method.

Take the best assignment for `cost - rate * utility`, and let `rate` grow from 0. It stays best
while there are prices at which no bidder envies another lot. The lowest such prices form a tree: a
lot is either free of charge, or just dear enough to put off one rival bidder. They are linear in
`rate`, so the next rate at which somebody envies a lot is known. There that bidder becomes the
lot's rival or, if that closes a cycle, the bidders on it swap, which gives the front's next point.
"""

from typing import NamedTuple

import numpy as np

from uav_scheduler.solvers.budget import Budget
from uav_scheduler.solvers.jit import inline, kernel, step
from uav_scheduler.solvers.phones.arrays import Flags, Floats, Indices
from uav_scheduler.solvers.phones.matching.groups import Groups
from uav_scheduler.solvers.phones.matching.market import NONE, Market
from uav_scheduler.solvers.phones.problem import Outcome

# The rounding error that each bidder on a path may add, as a share of the largest cost or utility.
_NOISE = 1e-14
# The kernel returns after this many points, which lets Python see the clock or an interrupt.
_BATCH = 16


class _Tree(NamedTuple):
    # For each bidder, the option that it has taken.
    holding: Indices
    # It envies nothing before `calm_until`, as long as it pays what it did when that was found.
    calm_until: Floats
    calm_at_utility: Floats
    # For each lot. Its price is `price_cost - rate * price_utility`.
    is_held: Flags
    rival: Indices
    rival_option: Indices
    price_cost: Floats
    price_utility: Floats
    is_priced: Flags
    # Room for a path up the tree.
    path: Indices


class _Group(NamedTuple):
    bidders: Indices
    lots: Indices
    cost_noise: float
    utility_noise: float


def sweep(
    market: Market, groups: Groups, cheapest: Indices, budget: Budget
) -> list[list[Outcome]] | None:
    """For each group, outcomes from the cheapest assignment to the richest, if time allows."""
    rival, rival_option, path = np.full((3, market.lots), NONE)
    is_held, is_priced = np.zeros((2, market.lots), dtype=bool)
    is_held[market.lot[cheapest]] = True
    prices, calm = np.zeros((2, market.lots)), np.full((2, len(cheapest)), -np.inf)
    tree = _Tree(
        cheapest.copy(),
        calm[0],
        calm[1],
        is_held,
        rival,
        rival_option,
        prices[0],
        prices[1],
        is_priced,
        path,
    )
    noise = [_NOISE * float(np.abs(values).max()) for values in (market.cost, market.utility)]
    batch, fronts = np.empty((_BATCH, 2)), []
    for bidders, lots in groups.members():
        group = _Group(bidders, lots, *(len(bidders) * each for each in noise))
        outcomes: list[Outcome] = []
        count = _BATCH
        while count == _BATCH:
            if outcomes and budget.left_s() == 0:
                return None
            count = _advance(market, tree, group, batch, not outcomes)
            outcomes += map(tuple, batch[:count].tolist())
        fronts.append(outcomes)
    return fronts


@kernel
def _advance(market: Market, tree: _Tree, group: _Group, batch: Floats, at_start: bool) -> int:
    """Fill `batch` with the next outcomes, and say how many there are."""
    count = 0
    while count < len(batch):
        _reprice(market, tree, group)
        # At the start the tree is not yet right for a rate of 0, and is mended by the same pivots.
        lot, bidder, option = _next_envy(market, tree, group, at_start)
        if lot == NONE and not at_start:
            break
        if lot == NONE or (_pivot(market, tree, lot, bidder, option) and not at_start):
            at_start = False
            batch[count, 0], batch[count, 1] = _outcome(market, tree, group)
            count += 1
            # A new rival only raises prices, which tempts nobody. A swap lowers some.
            for bidder in group.bidders:
                tree.calm_until[bidder] = -np.inf
    return count


@step
def _reprice(market: Market, tree: _Tree, group: _Group) -> None:
    for lot in group.lots:
        tree.is_priced[lot] = tree.rival[lot] == NONE
        tree.price_cost[lot] = tree.price_utility[lot] = 0.0
    for lot in group.lots:
        depth, above = 0, lot
        while not tree.is_priced[above]:
            tree.path[depth] = above
            depth, above = depth + 1, _lot_of(market, tree, tree.rival[above])
        for place in range(depth - 1, -1, -1):
            below = tree.path[place]
            cost, utility = _with_price(market, tree, tree.holding[tree.rival[below]])
            tree.price_cost[below] = cost - market.cost[tree.rival_option[below]]
            tree.price_utility[below] = utility - market.utility[tree.rival_option[below]]
            tree.is_priced[below] = True


@step
def _next_envy(market: Market, tree: _Tree, group: _Group, at_start: bool) -> tuple[int, int, int]:
    """The lot, bidder and option; or only the lot, if its price is about to fall below 0."""
    soonest, found = np.inf, (NONE, NONE, NONE)
    for lot in group.lots:
        rate = _envied_at(tree.price_cost[lot], tree.price_utility[lot], soonest, group, at_start)
        if rate < soonest:
            soonest, found = rate, (lot, NONE, NONE)
    for bidder in group.bidders:
        _, utility = _with_price(market, tree, tree.holding[bidder])
        if at_start or utility != tree.calm_at_utility[bidder] or tree.calm_until[bidder] < soonest:
            rate, option = _first_envied(market, tree, group, bidder, at_start)
            tree.calm_until[bidder], tree.calm_at_utility[bidder] = rate, utility
            if rate < soonest:
                soonest, found = rate, (market.lot[option], bidder, option)
    return found


@step
def _first_envied(
    market: Market, tree: _Tree, group: _Group, bidder: int, at_start: bool
) -> tuple[float, int]:
    held_cost, held_utility = _with_price(market, tree, tree.holding[bidder])
    soonest, found = np.inf, NONE
    for option in range(market.first[bidder], market.first[bidder + 1]):
        cost, utility = _with_price(market, tree, option)
        rate = _envied_at(cost - held_cost, utility - held_utility, soonest, group, at_start)
        if rate < soonest:
            soonest, found = rate, option
    return soonest, found


@inline
def _envied_at(dearer: float, richer: float, before: float, group: _Group, at_start: bool) -> float:
    """The rate at which a change pays, if that is before `before`. At the start, what it saves."""
    if at_start:
        return dearer if dearer < -group.cost_noise else np.inf
    # The first test is seldom met, which spares both a division and a mispredicted branch.
    if dearer < before * richer and richer > group.utility_noise:
        return dearer / richer
    return np.inf


@step
def _pivot(market: Market, tree: _Tree, lot: int, bidder: int, option: int) -> bool:
    """Settle the envy, and say whether that changed the assignment."""
    if bidder == NONE or (tree.is_held[lot] and not _hangs_from(market, tree, bidder, lot)):
        tree.rival[lot], tree.rival_option[lot] = bidder, option
        return False
    tree.is_held[lot] = True
    # Each lot that is left goes to its rival, and its last holder becomes the rival.
    while True:
        left_option, left = tree.holding[bidder], _lot_of(market, tree, bidder)
        tree.holding[bidder] = option
        if left == lot:
            return True
        if tree.rival[left] == NONE:
            tree.is_held[left] = False
            return True
        tree.rival[left], bidder = bidder, tree.rival[left]
        tree.rival_option[left], option = left_option, tree.rival_option[left]


@inline
def _hangs_from(market: Market, tree: _Tree, bidder: int, lot: int) -> bool:
    while bidder != NONE and _lot_of(market, tree, bidder) != lot:
        bidder = tree.rival[_lot_of(market, tree, bidder)]
    return bidder != NONE


@step
def _outcome(market: Market, tree: _Tree, group: _Group) -> Outcome:
    cost = utility = 0.0
    for bidder in group.bidders:
        cost += market.cost[tree.holding[bidder]]
        utility += market.utility[tree.holding[bidder]]
    return cost, utility


@inline
def _lot_of(market: Market, tree: _Tree, bidder: int) -> int:
    lot: int = market.lot[tree.holding[bidder]]
    return lot


@inline
def _with_price(market: Market, tree: _Tree, option: int) -> Outcome:
    lot = market.lot[option]
    cost = market.cost[option] + tree.price_cost[lot]
    return cost, market.utility[option] + tree.price_utility[lot]
