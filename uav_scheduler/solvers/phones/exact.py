"""The exact matcher. Any weighting of the two objectives is a linear assignment problem."""

from collections.abc import Sequence

import numpy as np

from uav_scheduler.model.plan import Assignment, UnassignedJob
from uav_scheduler.solvers.phones.front import combine, is_trade_off, total, trace
from uav_scheduler.solvers.phones.groups import Group, groups_of
from uav_scheduler.solvers.phones.pairs import Indices, Pairs, pairs_of
from uav_scheduler.solvers.phones.problem import Match, Outcome, PhoneProblem, PhoneResult
from uav_scheduler.solvers.phones.reasons import why_unmatched


def solve(problem: PhoneProblem, *, with_front: bool = True) -> PhoneResult:
    """Place as many jobs as possible, one on a phone, at the point that `phone_weight` picks.

    Skipping the front saves most of the time, and does not change the matching.
    """
    _require_suitable(problem)
    if not problem.offers or not problem.phones:
        unmatched = tuple(
            UnassignedJob(job=offer.job.id, reason="no_phones", detail="no phone is free")
            for offer in problem.offers
        )
        return PhoneResult((), unmatched, 0.0, 0.0, combine([]) if with_front else ())

    pairs = pairs_of(problem)
    groups = list(groups_of(pairs))
    cheapest = [group.best(1, 0) for group in groups]
    richest = [group.best(0, 1) for group in groups]
    lows, highs = _outcomes(groups, cheapest), _outcomes(groups, richest)

    weight = problem.settings.phone_weight
    low, high = total(lows), total(highs)
    if weight == 0 or not is_trade_off(low, high):
        chosen = cheapest
    elif weight == 1:
        chosen = richest
    else:
        # Cost and utility have different units, so each is measured by its span along the front.
        weights = (1 - weight) / (high[0] - low[0]), weight / (high[1] - low[1])
        chosen = [group.best(*weights) for group in groups]

    matches = {
        int(pairs.offer[pair]): _match(problem, pairs, pair)
        for pair in sorted(pair for matching in chosen for pair in matching.tolist())
    }
    left_over = np.setdiff1d(np.arange(len(problem.offers)), list(matches)).tolist()
    return PhoneResult(
        tuple(matches.values()),
        tuple(why_unmatched(problem, pairs, index) for index in left_over),
        *total(_outcomes(groups, chosen)),
        front=combine(map(trace, groups, lows, highs)) if with_front else (),
    )


def _require_suitable(problem: PhoneProblem) -> None:
    for offer in problem.offers:
        job = offer.job
        if len(job.steps) != 1 or job.steps[0].cycles is None or job.qos is None:
            raise ValueError(f"job '{job.id}' is not one step with cycles and a qos class")
    for phone in problem.phones:
        if phone.position is None or phone.cpu_hz is None:
            raise ValueError(f"phone '{phone.id}' has no position or no cpu_hz")


def _outcomes(groups: Sequence[Group], matchings: Sequence[Indices]) -> list[Outcome]:
    return [group.outcome(chosen) for group, chosen in zip(groups, matchings, strict=True)]


def _match(problem: PhoneProblem, pairs: Pairs, pair: int) -> Match:
    job, phone = problem.offers[pairs.offer[pair]].job, problem.phones[pairs.phone[pair]]
    cycles, cpu_hz = job.steps[0].cycles, phone.cpu_hz
    assert cycles is not None
    assert cpu_hz is not None
    delivered_s = problem.now_s + float(pairs.delivery_s[pair])
    least, likely, most = (delivered_s + amount / cpu_hz for amount in cycles)
    assignment = Assignment(
        job=job.id,
        node=phone.id,
        start_s=(problem.now_s, problem.now_s, problem.now_s),
        finish_s=(least, likely, most),
    )
    return Match(
        assignment,
        uav_cost=float(pairs.uav_cost[pair]),
        phone_utility=float(pairs.phone_utility[pair]),
        incentive=float(pairs.incentive[pair]),
    )
