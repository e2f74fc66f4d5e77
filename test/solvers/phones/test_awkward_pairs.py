"""The exact matcher on costs that the model seldom gives: ties, long chains and wild scales."""

from itertools import pairwise

import numpy as np
import pytest

from support.phone_problems import ScipyMatcher
from uav_scheduler.model.offloading import Offloading
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.phones import PhoneProblem
from uav_scheduler.solvers.phones.matching.matcher import match
from uav_scheduler.solvers.phones.pairs import Pairs
from uav_scheduler.solvers.phones.request import Request

SHAPES = {
    "full": lambda dice, job, phone: job >= 0,
    "sparse": lambda dice, job, phone: dice.random(job.shape) < 2 / max(job.shape),
    "stairs": lambda dice, job, phone: phone <= job,
    "chain": lambda dice, job, phone: abs(job - phone) <= 1,
    "islands": lambda dice, job, phone: job % 5 == phone**2 % 7,
}
VALUES = {
    "random": lambda dice, job, phone: dice.normal(size=job.shape),
    "tied": lambda dice, job, phone: dice.integers(3, size=job.shape) / 10,
    "same": lambda dice, job, phone: np.full(job.shape, dice.choice([0, 0.1])),
    "product": lambda dice, job, phone: dice.random(job.shape[0])[job] * np.sqrt(phone),
    "wild": lambda dice, job, phone: 10 ** dice.uniform(-2, 3, job.shape),
}


def awkward_request(shape, values, dice, jobs, phones):
    grid = np.indices((jobs, phones))
    usable = SHAPES[shape](dice, *grid)
    cost, utility = (VALUES[values](dice, *grid)[usable] for _ in range(2))
    phone = grid[1][usable].astype(np.uint32)
    pairs = Pairs(np.append(0, usable.sum(1).cumsum()), phone, phone, cost, utility)
    settings = Offloading(phone_weight=dice.choice([0, 0.3, 0.5, 1]))
    return Request(PhoneProblem(0, [None] * jobs, [None] * phones, settings), pairs, Effort(), True)


@pytest.mark.parametrize("values", VALUES)
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("size", [(1, 1), (7, 7), (30, 30), (25, 140), (70, 20)])
def test_the_choice_and_the_front_equal_scipy(shape, values, size):
    request = awkward_request(shape, values, np.random.default_rng(sum(size)), *size)
    pairs, scipy = request.pairs, ScipyMatcher(request.problem, request.pairs)
    chosen, front = match(request)
    assert len(set(pairs.offers(chosen))) == len(set(pairs.phone[chosen])) == scipy.size
    assert len(chosen) == scipy.size

    def assert_best(outcome, per_cost, per_utility):
        weights = np.array([per_cost, -per_utility]) / (per_cost + per_utility)
        best = weights @ scipy.best(*np.abs(weights))
        assert weights @ outcome == pytest.approx(best, rel=1e-10, abs=1e-8)

    assert_best(front[0], 1, 0)
    assert_best(front[-1], 0, 1)
    for left, right in pairwise(front):
        assert left[0] < right[0]
        assert left[1] < right[1]
        assert_best(left, right[1] - left[1], right[0] - left[0])
    weight = request.problem.settings.phone_weight
    cost_span, utility_span = np.ptp(front, axis=0) if len(front) > 1 else (1, 1)
    assert_best(pairs.outcome(chosen), (1 - weight) / cost_span, weight / utility_span)
