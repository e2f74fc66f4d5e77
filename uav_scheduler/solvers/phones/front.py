"""The supported Pareto front: the outcomes that some weighting of the two objectives prefers."""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

from uav_scheduler.solvers.phones.groups import Group
from uav_scheduler.solvers.phones.problem import Outcome

# Totals closer than this share of their size differ only by rounding error.
_NOISE = 1e-12


def is_trade_off(cheap: Outcome, rich: Outcome) -> bool:
    """Whether `rich` really earns more than `cheap`, and really costs more."""
    return all(
        high - low > _NOISE * (abs(high) + abs(low)) for low, high in zip(cheap, rich, strict=True)
    )


def trace(group: Group, cheapest: Outcome, richest: Outcome) -> list[Outcome]:
    """All corners, found by weighting so that two known neighbours tie and seeking better."""
    if not is_trade_off(cheapest, richest):
        return [cheapest]
    corners, ahead = [cheapest], [richest]
    while ahead:
        left, right = corners[-1], ahead[-1]
        cost_weight, utility_weight = right[1] - left[1], right[0] - left[0]
        found = group.outcome(group.best(cost_weight, utility_weight))
        gain = cost_weight * (left[0] - found[0]) + utility_weight * (found[1] - left[1])
        noise = _NOISE * (cost_weight * abs(found[0]) + utility_weight * abs(found[1]))
        if gain > noise and is_trade_off(left, found) and is_trade_off(found, right):
            ahead.append(found)
        else:
            corners.append(ahead.pop())
    return corners


def combine(fronts: Iterable[Sequence[Outcome]]) -> tuple[Outcome, ...]:
    """The front of independent choices taken together: all their edges, best bargain first."""
    fronts = [front for front in fronts if front]
    edges = [(b[0] - a[0], b[1] - a[1]) for front in fronts for a, b in pairwise(front)]
    edges.sort(key=lambda edge: math.atan2(*edge))
    return tuple(accumulate(edges, _added, initial=total(front[0] for front in fronts)))


def total(outcomes: Iterable[Outcome]) -> Outcome:
    outcomes = list(outcomes)
    return math.fsum(o[0] for o in outcomes), math.fsum(o[1] for o in outcomes)


def _added(a: Outcome, b: Outcome) -> Outcome:
    return a[0] + b[0], a[1] + b[1]
