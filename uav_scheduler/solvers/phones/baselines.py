"""The one-pass baselines of Li et al. (2024), section 6."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from uav_scheduler.solvers.phones.request import Request, Selection


def at_random(request: Request) -> Selection:
    """STS: in a random order, each job takes any free phone that can do it."""
    dice = np.random.default_rng(request.effort.seed)
    order = dice.permutation(len(request.problem.offers)).tolist()
    return _in_turn(request, order, lambda count: int(dice.integers(count)))


def urgent_first(request: Request) -> Selection:
    """ETP: by deadline, each job takes the nearest free phone that can do it."""
    due_s = [math.inf if offer.due_s is None else offer.due_s for offer in request.problem.offers]
    order = sorted(range(len(due_s)), key=due_s.__getitem__)
    return _in_turn(request, order, lambda _: 0)


def _in_turn(request: Request, order: Iterable[int], pick: Callable[[int], int]) -> Selection:
    """`pick` is told how many phones a job can have, and chooses one, counting from the nearest."""
    pairs = request.pairs
    is_free = np.ones(len(request.problem.phones), dtype=bool)
    taken = []
    for offer in order:
        first, end = pairs.first[offer : offer + 2]
        options = first + np.flatnonzero(is_free[pairs.phone[first:end]])
        if options.size:
            taken.append(options[pick(options.size)])
            is_free[pairs.phone[taken[-1]]] = False
    chosen = np.array(sorted(taken), dtype=np.intp)
    return Selection(chosen, (pairs.outcome(chosen),))
