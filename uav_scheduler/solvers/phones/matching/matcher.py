"""Picks the point of the front that the settings ask for."""

from uav_scheduler.solvers.budget import Budget
from uav_scheduler.solvers.phones.arrays import Indices
from uav_scheduler.solvers.phones.front import combine, is_trade_off, trade_offs
from uav_scheduler.solvers.phones.matching.auction import auction
from uav_scheduler.solvers.phones.matching.groups import Groups, groups_of
from uav_scheduler.solvers.phones.matching.market import Market, market_of
from uav_scheduler.solvers.phones.matching.sweep import sweep
from uav_scheduler.solvers.phones.matching.table import Weighting, table_for, weigh
from uav_scheduler.solvers.phones.problem import Outcome
from uav_scheduler.solvers.phones.request import NOTHING, Request, Selection

# The weight, against the other's 1, of an objective that only breaks ties. Differences in the other
# that are below this share of its spread count as ties.
_TIE_BREAK = 1e-9


def match(request: Request) -> Selection:
    """Place as many jobs as possible, at the point of the front that `phone_weight` picks."""
    if not request.pairs.phone.size:
        return NOTHING
    budget = Budget.of(request.effort)
    market, pair_of = market_of(request.pairs, len(request.problem.phones))
    groups = groups_of(market)
    assigner = _Assigner(market, groups)
    cheapest = assigner.cheapest()
    chosen = _preferred(assigner, cheapest, request.problem.settings.phone_weight)
    fronts = sweep(market, groups, cheapest, budget) if request.with_front else None
    front = () if fronts is None else combine(map(trade_offs, fronts))
    return Selection(chosen if pair_of is None else pair_of[chosen], front)


class _Assigner:
    """Gives each bidder's option in the assignment that is best under a weighting."""

    def __init__(self, market: Market, groups: Groups) -> None:
        self._market, self._groups, self._table = market, groups, table_for(market, groups)
        self._costs = float(market.cost.min()), float(market.cost.max())
        self._utilities = float(market.utility.min()), float(market.utility.max())

    def cheapest(self) -> Indices:
        return self.best(1 / _spread(*self._costs), _TIE_BREAK / _spread(*self._utilities))

    def richest(self) -> Indices:
        return self.best(_TIE_BREAK / _spread(*self._costs), 1 / _spread(*self._utilities))

    def best(self, per_cost: float, per_utility: float) -> Indices:
        (least_cost, most_cost), (least_utility, most_utility) = self._costs, self._utilities
        worst = per_cost * (most_cost - least_cost) + per_utility * (most_utility - least_utility)
        worst = worst or 1.0
        weighting = Weighting(per_cost / worst, per_utility / worst, least_cost, most_utility)
        columns = weigh(self._table, self._market, self._groups, weighting)
        return auction(self._table, self._market, columns)

    def outcome(self, options: Indices) -> Outcome:
        return float(self._market.cost[options].sum()), float(self._market.utility[options].sum())


def _preferred(assigner: _Assigner, cheapest: Indices, phone_weight: float) -> Indices:
    if phone_weight == 0:
        return cheapest
    richest = assigner.richest()
    low, high = assigner.outcome(cheapest), assigner.outcome(richest)
    if not is_trade_off(low, high):
        return cheapest
    if phone_weight == 1:
        return richest
    # Cost and utility have different units, so each is measured by its span along the front.
    return assigner.best((1 - phone_weight) / (high[0] - low[0]), phone_weight / (high[1] - low[1]))


def _spread(least: float, most: float) -> float:
    # Never so far below the values themselves that rounding error would pass for a difference,
    # nor so small that its inverse overflows.
    return max(most - least, 1e-3 * max(abs(least), abs(most)), 1e-100)
