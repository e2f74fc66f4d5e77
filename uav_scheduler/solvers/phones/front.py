"""The supported Pareto front: the outcomes that some weighting of the two objectives prefers."""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

from uav_scheduler.solvers.phones.problem import Outcome

# Totals closer than this share of their size differ only by rounding error.
_NOISE = 1e-12


def is_trade_off(cheap: Outcome, rich: Outcome) -> bool:
    """Whether `rich` really earns more than `cheap`, and really costs more."""
    return _exceeds(rich[0], cheap[0]) and _exceeds(rich[1], cheap[1])


def trade_offs(outcomes: Sequence[Outcome]) -> list[Outcome]:
    """Of outcomes that earn ever more, those that really cost less than the next."""
    kept = [outcomes[0]]
    for outcome in outcomes[1:]:
        if is_trade_off(kept[-1], outcome):
            kept.append(outcome)
        elif _exceeds(outcome[1], kept[-1][1]):
            kept[-1] = outcome
    return kept


def combine(fronts: Iterable[Sequence[Outcome]]) -> tuple[Outcome, ...]:
    """The front of independent choices taken together: all their edges, best bargain first."""
    fronts = list(fronts)
    edges = [(b[0] - a[0], b[1] - a[1]) for front in fronts for a, b in pairwise(front)]
    edges.sort(key=lambda edge: math.atan2(*edge))
    return tuple(accumulate(edges, _added, initial=total(front[0] for front in fronts)))


def total(outcomes: Iterable[Outcome]) -> Outcome:
    outcomes = list(outcomes)
    return math.fsum(o[0] for o in outcomes), math.fsum(o[1] for o in outcomes)


def _exceeds(high: float, low: float) -> bool:
    return high - low > _NOISE * (abs(high) + abs(low))


def _added(a: Outcome, b: Outcome) -> Outcome:
    return a[0] + b[0], a[1] + b[1]
