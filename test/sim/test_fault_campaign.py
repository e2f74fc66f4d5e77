"""A slice of benchmarks/fault_campaign.py."""

import pytest

from support.faults import Faulty
from support.mavlink_faults import FaultyField


@pytest.mark.parametrize("seed", range(50))
def test_no_promise_is_broken(seed):
    Faulty(seed).judge()


@pytest.mark.parametrize("seed", [73, 207, 282, 502])
def test_no_promise_is_broken_in_a_run_that_once_showed_a_fault(seed):
    Faulty(seed, reboots=False).judge()


def test_a_seed_replays_the_run():
    first, second = Faulty(3), Faulty(3)
    first.judge()
    second.judge()
    assert first.said == second.said


@pytest.mark.parametrize("seed", range(2))
def test_no_promise_is_broken_over_mavlink(seed):
    assert FaultyField(seed).judge()["tasks"] > 0
