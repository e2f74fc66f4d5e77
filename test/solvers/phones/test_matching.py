"""The exact matcher, against the model's formulas and against brute force."""

import math
import random
from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import pytest

from support.hand_plans import at, hawk
from support.phone_problems import ScipyMatcher, relief_centres
from uav_scheduler.model.fleet import Device, Uav
from uav_scheduler.model.offloading import Offloading
from uav_scheduler.model.work import Job
from uav_scheduler.solvers.phones import Offer, PhoneProblem, solve, suits_phone


def offer(name="j", x=0, due_s=14, cycles=3e7, bits=2e4, qos="audio"):
    uav = Uav(**hawk(id=f"uav-{x}", position=at(x, 0, 40)))
    job = Job(id=name, source=uav.id, qos=qos, steps=[{"cycles": cycles, "data_bits": bits}])
    return Offer(job, uav, uav.position, due_s)


def phone(name="p", x=30, cpu_hz=6e8, **changes):
    return Device(id=name, kind="phone", position=at(x), cpu_hz=cpu_hz, **changes)


def problem(offers, phones, **settings):
    return PhoneProblem(10, offers, phones, Offloading(**settings))


def test_one_match_follows_the_formulas():
    [match] = solve(problem([offer(cycles=[2e7, 3e7, 6e7])], [phone()])).matches
    transfer_s = 2e4 / (1e7 * math.log2(1 + 10 * (1e-3 / 50**2) / (1e7 * 10**-12.5)))
    incentive = 0.2 * (4 - transfer_s - 0.05) / 4
    assert match.assignment.start_s == (10, 10, 10)
    finish_s = [10 + transfer_s + cycles / 6e8 for cycles in (2e7, 3e7, 6e7)]
    assert match.assignment.finish_s == pytest.approx(finish_s)
    assert match.uav_cost == pytest.approx(0.6 * transfer_s + 0.4 * 10 * transfer_s)
    assert match.incentive == pytest.approx(incentive)
    assert match.phone_utility == pytest.approx(incentive - 0.0108 - 0.1 * transfer_s)


def test_preprocessing_shares_the_processor_of_the_uav():
    offers, phones = [offer("j"), offer("k")], [phone("p"), phone("q")]
    plain = solve(problem(offers, phones))
    slow = solve(problem(offers, phones, preprocess_cycles_per_bit=1000))
    assert slow.uav_cost - plain.uav_cost == pytest.approx(2 * (0.6 * 0.05 + 0.4 * 3.2e-4))


@pytest.mark.parametrize(
    ("phones", "reason", "detail"),
    [
        ([], "no_phones", "no phone"),
        ([phone(x=31)], "no_phone_in_range", "31.0 m"),
        ([phone(battery=0.2)], "phone_battery", "20 %"),
        ([phone(leaves_s=10.5)], "phones_leaving", "11.00 s"),
        ([phone(work_limit_s=1)], "phone_work_limit", "1.00 s"),
        ([phone(cpu_hz=1e8)], "phones_too_slow", "due at 14.00 s"),
    ],
)
def test_an_unmatched_job_says_why_going_by_its_worst_case(phones, reason, detail):
    [entry] = solve(problem([offer(cycles=[1e7, 3e7, 6e8])], phones)).unmatched
    assert entry.reason == reason
    assert detail in entry.detail


def test_two_uavs_are_not_promised_one_phone():
    result = solve(problem([offer("j", x=0), offer("k", x=40)], [phone()]))
    assert [match.assignment.job for match in result.matches] == ["k"]
    assert [(entry.job, entry.reason) for entry in result.unmatched] == [("j", "phones_taken")]


def test_only_a_small_job_with_a_class_and_a_source_suits_a_phone():
    job = offer().job
    assert suits_phone(job)
    for change in ({"qos": None}, {"source": None}, {"steps": job.steps * 2}):
        assert not suits_phone(job.model_copy(update=change))
    with pytest.raises(ValueError, match="qos class"):
        solve(problem([offer(qos=None)], [phone()]))


def random_problem(seed, most_offers=5, most_phones=5):
    rng = random.Random(seed)
    offers = [
        offer(
            f"j{n}",
            x=rng.choice([0, 0, 20, 200]),
            due_s=rng.choice([None, 10.08, 10.2, 12]),
            cycles=rng.uniform(1e7, 5e7),
            bits=rng.uniform(1e4, 3e4),
            qos=rng.choice(["realtime", "image", "raw_video"]),
        )
        for n in range(rng.randint(most_offers - 3, most_offers))
    ]
    phones = [
        phone(f"p{n}", rng.choice([0, 0, 200]) + rng.uniform(-32, 32), rng.uniform(3e8, 12e8))
        for n in range(rng.randint(most_phones - 3, most_phones))
    ]
    return problem(offers, phones, phone_weight=rng.choice([0, 0.2, 0.5, 0.8, 1]))


def largest_matchings(case):
    """The size of the largest matchings, and the cost and utility of every one of them."""
    alone = [
        [
            solve(replace(case, offers=[o], phones=[p]), with_front=False).matches
            for p in case.phones
        ]
        for o in case.offers
    ]
    count = len(case.phones)
    matchings = [
        [match for row, p in zip(alone, order, strict=False) if p < count for match in row[p]]
        for order in permutations(range(max(count, len(alone))))
    ]
    size = max(map(len, matchings))
    largest = [matching for matching in matchings if len(matching) == size]
    return size, [(sum(m.uav_cost for m in ms), sum(m.phone_utility for m in ms)) for ms in largest]


@pytest.mark.parametrize("seed", range(40))
def test_small_cases_equal_brute_force(seed):
    case = random_problem(seed)
    size, outcomes = largest_matchings(case)
    result = solve(case)
    assert len({match.assignment.node for match in result.matches}) == size
    assert len(result.unmatched) == len(case.offers) - size

    assert all(any(math.dist(p, o) < 1e-12 for o in outcomes) for p in result.front)
    assert all(a[0] < b[0] and a[1] < b[1] for a, b in pairwise(result.front))
    for slope in (1.3**power for power in range(-30, 31)):
        best = min(slope * cost - utility for cost, utility in outcomes)
        assert min(slope * c - u for c, u in result.front) == pytest.approx(best, rel=1e-9)

    (low_cost, low_utility), (high_cost, high_utility) = result.front[0], result.front[-1]
    weight = case.settings.phone_weight
    per_cost = (1 - weight) / (high_cost - low_cost or 1)
    per_utility = weight / (high_utility - low_utility or 1)
    best = min(per_cost * cost - per_utility * utility for cost, utility in outcomes)
    assert per_cost * result.uav_cost - per_utility * result.phone_utility == pytest.approx(best)


@pytest.mark.parametrize("seed", range(6))
def test_every_weight_picks_a_point_of_the_front_even_when_the_front_is_skipped(seed):
    case = random_problem(seed, 30, 27 + seed)
    front = solve(case).front
    assert len(front) > 10
    for weight in range(11):
        weighted = replace(case, settings=Offloading(phone_weight=weight / 10))
        result = solve(weighted, with_front=False)
        assert result.front == ()
        assert min(math.dist(p, (result.uav_cost, result.phone_utility)) for p in front) < 1e-9


@pytest.mark.parametrize(
    ("jobs", "phones", "uavs", "options"),
    [
        (60, 80, 1, {}),
        (60, 70, 1, {"mild": True}),
        (90, 40, 3, {"spacing_m": 35}),
        (150, 300, 6, {"spacing_m": 10}),
        (120, 150, 6, {"mild": True}),
        (80, 160, 4, {"spacing_m": 20, "alike": True}),
    ],
)
def test_larger_cases_equal_scipy(jobs, phones, uavs, options):
    case = relief_centres(3, jobs, phones, uavs, **options)
    result, scipy = solve(case), ScipyMatcher(case)
    assert len({match.assignment.node for match in result.matches}) == scipy.size
    assert result.front[0][0] == pytest.approx(scipy.best(1, 0)[0], rel=1e-11)
    assert result.front[-1][1] == pytest.approx(scipy.best(0, 1)[1], rel=1e-11)
    # Where two neighbours tie, a point that was missed between them would win.
    for left, right in list(pairwise(result.front))[:: len(result.front) // 25 + 1]:
        weights = np.array([right[1] - left[1], left[0] - right[0]])
        best = scipy.best(*np.abs(weights))
        assert weights @ left == pytest.approx(weights @ best, rel=1e-11, abs=0)


def test_a_mild_disaster_counts_only_on_phones_whose_stay_covers_the_job():
    queue = {"arrivals_per_s": 0.05, "served_per_s": 0.1}
    phones = [phone("going", x=0, arrived_s=-9.96), phone("new", x=30, arrived_s=-9.9)]

    def taker(offers, **settings):
        result = solve(problem(offers, phones, **settings))
        return [m.assignment.node for m in result.matches] + [u.reason for u in result.unmatched]

    assert taker([offer()]) == ["going"]
    assert taker([offer()], relief_queue=queue) == ["new"]
    assert taker([offer(cycles=9e7)], relief_queue=queue) == ["phones_leaving"]


def test_an_unknown_solver_is_refused_with_the_choices():
    with pytest.raises(ValueError, match="'best'; choose from matching, momib"):
        solve(problem([], []), solver="best")
