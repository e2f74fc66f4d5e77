"""MOMIB and its baselines."""

from dataclasses import replace
from itertools import count

import numpy as np
import pytest

from support.phone_problems import relief_centres
from uav_scheduler.model.offloading import Offloading
from uav_scheduler.model.position import Position
from uav_scheduler.solvers.choice import NAMES
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.phones import solve
from uav_scheduler.solvers.phones.swarm import search
from uav_scheduler.solvers.phones.swarm.immune import mutations
from uav_scheduler.solvers.phones.swarm.population import Bats, fittest, undominated

BRIEF = Effort(iterations=10)
ROOMY = relief_centres(0, 30, 50)


def matches_of(case, offer, phone):
    return solve(replace(case, offers=[offer], phones=[phone]), solver="etp").matches


def shortfall(result, front):
    """From the front's best cost and best utility, each as a share of its span."""
    (low_cost, low_utility), (high_cost, high_utility) = front[0], front[-1]
    dearer = (result.uav_cost - low_cost) / (high_cost - low_cost)
    return dearer + (high_utility - result.phone_utility) / (high_utility - low_utility)


@pytest.mark.parametrize("solver", NAMES["phones"])
@pytest.mark.parametrize("seed", range(3))
def test_matches_are_feasible_and_one_to_one_and_no_job_is_left_beside_a_free_phone(solver, seed):
    case = relief_centres(seed, 24, 27, 3, spacing_m=45, mild=True)
    case = replace(case, offers=[replace(o, due_s=o.due_s / 30) for o in case.offers])
    result = solve(case, BRIEF, solver=solver)
    offers, free = {o.job.id: o for o in case.offers}, {p.id: p for p in case.phones}
    assert result.matches
    assert result.unmatched
    for match in result.matches:
        offer, phone = offers.pop(match.assignment.job), free.pop(match.assignment.node)
        assert matches_of(case, offer, phone) == (match,)
    assert [entry.job for entry in result.unmatched] == list(offers)
    for entry in result.unmatched:
        able = {p.id for p in case.phones if matches_of(case, offers[entry.job], p)}
        assert not able & set(free)
        assert (entry.reason == "phones_taken") == bool(able)
    assert result.uav_cost == pytest.approx(sum(match.uav_cost for match in result.matches))


@pytest.mark.parametrize("solver", NAMES["phones"])
def test_with_no_usable_phone_every_job_has_a_reason(solver):
    for settings, reason in [({"range_m": 1e-3}, "in_range"), ({"battery_floor": 1}, "battery")]:
        result = solve(replace(ROOMY, settings=Offloading(**settings)), BRIEF, solver=solver)
        assert [entry.reason.endswith(reason) for entry in result.unmatched] == [True] * 30
        assert result.front == ((0, 0),)


@pytest.mark.parametrize("solver", ["momib", "bat", "sts"])
def test_the_seed_fixes_the_result(solver):
    first, again, other = (
        solve(ROOMY, Effort(iterations=5, seed=seed), solver=solver) for seed in (1, 1, 2)
    )
    assert first == again
    assert first.matches != other.matches


def test_etp_gives_the_most_urgent_job_the_nearest_phone():
    offers = [replace(o, due_s=due_s) for o, due_s in zip(ROOMY.offers, [None, 3, 2], strict=False)]
    phones = [
        ROOMY.phones[n].model_copy(update={"position": Position(x=x, y=0), "battery": 1})
        for n, x in enumerate([20, 5, 25, 10])
    ]
    result = solve(replace(ROOMY, offers=offers, phones=phones), solver="etp")
    assert [match.assignment.node for match in result.matches] == ["p0", "p3", "p1"]


def test_each_part_of_momib_helps_and_the_exact_front_bounds_them_all():
    exact = solve(ROOMY)
    results = [solve(ROOMY, Effort(iterations=60), solver=name) for name in ("momib", "bat")]
    unsearched = solve(ROOMY, Effort(iterations=0), solver="bat")
    ladder = [shortfall(result, exact.front) for result in (exact, *results, unsearched)]
    assert ladder == sorted(set(ladder))
    for slope in (0.01, 0.3, 1, 3, 100):
        found = min(slope * c - u for result in results for c, u in result.front)
        assert min(slope * c - u for c, u in exact.front) <= found


def test_phone_weight_steers_momib():
    thrifty, generous = (
        solve(replace(ROOMY, settings=Offloading(phone_weight=weight)), BRIEF, solver="momib")
        for weight in (0, 1)
    )
    assert thrifty.uav_cost < generous.uav_cost
    assert thrifty.phone_utility < generous.phone_utility


def test_a_time_limit_ends_the_search(monkeypatch):
    monkeypatch.setattr(search.time, "perf_counter", count().__next__)
    limited = solve(ROOMY, Effort(time_limit_s=6), solver="bat")
    assert limited == solve(ROOMY, Effort(iterations=5), solver="bat")


def test_mutation_calms_down_with_time_and_with_fitness():
    def changed(affinity, progress):
        return mutations(np.full(500, affinity), 40, progress, np.random.default_rng(0)).sum(1)

    assert changed(0.1, 0).mean() > 3 * changed(0.1, 0.8).mean()
    assert changed(0.1, 0).mean() > 3 * changed(0.7, 0).mean()
    assert set(changed(1, 0)) == {1}


def test_ranking_puts_jobs_placed_first_then_both_objectives_on_one_scale_and_copies_last():
    scores = np.array([[2, 0, 0.3], [3, 900, 0.2], [3, 100, 0.1], [3, 200, 0.19], [3, 200, 0.19]])
    bats = Bats(*[np.arange(5)] * 4, scores)
    assert fittest(bats, 5, 0.5).position.tolist() == [3, 2, 1, 0, 4]
    assert undominated(np.vstack([scores, [3, 300, 0.15]]))[:, 1].tolist() == [100, 200, 900]
