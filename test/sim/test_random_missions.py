"""What holds of every run, on seeded random missions."""

import random

import pytest

from support.live import REAL_LINKS, Live
from support.live_missions import poor_radio, random_mission
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.planner import plan_mission

SEEDS = range(100)
UPSETS = {"slowdown", "battery_drain", "partial_charge", "link_lost", "uav_lost", "node_lost"}
SIGNS_OF_DRIFT = ("its route", "than planned", "undone", "no route")


@pytest.mark.parametrize("seed", SEEDS)
def test_with_instant_links(seed):
    live = Live(random_mission(seed))
    live.finish()
    if not UPSETS & {event.kind for event in live.mission.events}:
        assert len(live.served()) == len(set(live.served()))
        assert [text for text in live.notices() if any(s in text for s in SIGNS_OF_DRIFT)] == []


@pytest.mark.parametrize("seed", SEEDS)
def test_with_delayed_lost_and_repeated_messages(seed):
    Live(random_mission(seed), settings=REAL_LINKS, radio=poor_radio(seed)).finish()


@pytest.mark.parametrize("seed", range(2000, 2040))
def test_under_random_commands(seed):
    dice = random.Random(seed)
    live = Live(random_mission(seed), settings=REAL_LINKS, radio=poor_radio(seed))
    for duty in (*dice.choices(("held", "recalled", "active", "stood_down"), k=5), "active"):
        live.run(live.now_s + dice.randint(1, 25))
        live.command(duty, dice.choice([None, *live.uavs]))
    live.command("active")
    live.run(live.now_s + 1)
    live.finish()


@pytest.mark.parametrize("seed", range(5))
def test_a_seed_fixes_the_run(seed):
    first, second = (Live(random_mission(seed), Effort(iterations=50, seed=7)) for _ in range(2))
    records = [live.run().model_dump(exclude={"metrics": {"solve_s"}}) for live in (first, second)]
    assert records[0] == records[1]
    assert first.said == second.said


def test_a_mission_with_no_surprises_earns_what_its_plan_does():
    effort, planned, flown = Effort(iterations=500), 0, 0
    for seed in range(40):
        static = random_mission(seed, live=False)
        planned += plan_mission(static, effort).metrics["reward"]
        flown += Live(static, effort).finish().metrics["reward"]
    assert flown >= 0.99 * planned > 0
