"""The exact matcher. Any weighting of the two objectives is a linear assignment problem."""

from collections.abc import Sequence

import numpy as np

from uav_scheduler.solvers.phones.choice import Choice, Request
from uav_scheduler.solvers.phones.front import combine, is_trade_off, total, trace
from uav_scheduler.solvers.phones.groups import Group, groups_of
from uav_scheduler.solvers.phones.pairs import Indices
from uav_scheduler.solvers.phones.problem import Outcome


def match(request: Request) -> Choice:
    """Place as many jobs as possible, at the point of the front that `phone_weight` picks."""
    groups = list(groups_of(request.pairs))
    cheapest = [group.best(1, 0) for group in groups]
    richest = [group.best(0, 1) for group in groups]
    lows, highs = _outcomes(groups, cheapest), _outcomes(groups, richest)

    weight = request.problem.settings.phone_weight
    low, high = total(lows), total(highs)
    if weight == 0 or not is_trade_off(low, high):
        chosen = cheapest
    elif weight == 1:
        chosen = richest
    else:
        # Cost and utility have different units, so each is measured by its span along the front.
        weights = (1 - weight) / (high[0] - low[0]), weight / (high[1] - low[1])
        chosen = [group.best(*weights) for group in groups]

    front = combine(map(trace, groups, lows, highs)) if request.with_front else ()
    return Choice(np.concatenate([np.empty(0, np.intp), *chosen]), front)


def _outcomes(groups: Sequence[Group], matchings: Sequence[Indices]) -> list[Outcome]:
    return [group.outcome(chosen) for group, chosen in zip(groups, matchings, strict=True)]
