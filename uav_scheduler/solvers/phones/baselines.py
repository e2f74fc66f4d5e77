"""The one-pass baselines of Li et al. (2024), section 6."""

import math
from collections.abc import Iterable

import numpy as np

from uav_scheduler.solvers.phones.choice import Choice, Request
from uav_scheduler.solvers.phones.pairs import Floats


def at_random(request: Request) -> Choice:
    """STS: in a random order, each job takes any free phone that can do it."""
    dice = np.random.default_rng(request.effort.seed)
    order = dice.permutation(len(request.problem.offers)).tolist()
    return _in_turn(request, order, dice.random(request.pairs.offer.size))


def urgent_first(request: Request) -> Choice:
    """ETP: by deadline, each job takes the nearest free phone that can do it."""
    due_s = [math.inf if offer.due_s is None else offer.due_s for offer in request.problem.offers]
    order = sorted(range(len(due_s)), key=due_s.__getitem__)
    return _in_turn(request, order, request.pairs.distance_m)


def _in_turn(request: Request, order: Iterable[int], dislike: Floats) -> Choice:
    pairs = request.pairs
    usable, is_free = pairs.usable, np.ones(len(request.problem.phones), dtype=bool)
    taken = []
    for offer in order:
        near = pairs.of_offer(offer)
        options = near[usable[near] & is_free[pairs.phone[near]]]
        if options.size:
            taken.append(options[dislike[options].argmin()])
            is_free[pairs.phone[taken[-1]]] = False
    chosen = np.array(sorted(taken), dtype=np.intp)
    return Choice(chosen, (pairs.outcome(chosen),))
