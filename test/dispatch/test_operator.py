"""Cancel, hold, resume, recall and stand down."""

import pytest

from support.live import Live, event, mission, task, two_uavs, uav

NEAR = task("near", 300, service_s=30)


def flying(until_s, flown):
    live = Live(flown)
    live.run(until_s)
    return live


def serving_near(flown=None):
    live = Live(flown or mission([NEAR]))
    live.run(40)
    assert live.outcome("near") == ("active", "a")
    return live


def test_cancelling_the_only_task_turns_its_uav_round():
    live = flying(10, mission([task("t", 1000)]))
    assert live.dispatcher.cancel("t", 10).accepted
    live.finish()
    assert live.served() == []
    assert live.visits("a", "base")[0].arrive_s == pytest.approx(22)


def test_a_task_in_service_done_or_unknown_cannot_be_cancelled():
    live = serving_near()
    assert "serving it now" in live.dispatcher.cancel("near", 40).detail
    live.finish()
    assert live.served() == ["near"]
    assert not live.dispatcher.cancel("near", live.now_s).accepted
    assert not live.dispatcher.cancel("nothing", live.now_s).accepted
    assert live.status("near").state == "done"


def test_a_job_is_cancelled_apart_from_the_task_that_has_its_id():
    job = {"id": "1", "release_s": 500, "steps": [{"cycles": 1e9}]}
    live = flying(10, mission([task("1", 1000)], [uav(cpu_hz=1e9)], jobs=[job]))
    assert "give the kind" in live.dispatcher.cancel("1", 10).detail
    assert "should be" in live.dispatcher.cancel("1", 10, "Job").detail
    assert live.dispatcher.cancel("1", 10, "job").accepted
    live.run()
    assert live.dispatcher.jobs.ledger.status["1"].state == "cancelled"
    assert live.served() == ["1"]


def test_a_held_uav_hovers_on_the_spot_until_it_is_resumed():
    live = flying(10, mission([task("t", 1000)]))
    live.command("held")
    live.run(100)
    assert (live.flight().phase, live.flight().position.x) == ("hovering", pytest.approx(110))
    assert len(live.routes()) == 2
    live.command("active")
    live.finish()
    assert live.served() == ["t"]


def test_a_held_uav_lands_by_itself_above_its_reserve():
    live = flying(10, mission([task("t", 1000)], [uav(hover_endurance_s=100)]))
    live.command("held", "a")
    live.finish()
    (landing,) = live.visits("a", "base")
    assert landing.battery == pytest.approx(0.2)
    assert len(live.routes()) == 2


@pytest.mark.parametrize("duty", ["held", "recalled"])
def test_hold_and_recall_break_off_a_service_which_is_done_again_in_full(duty):
    live = serving_near()
    live.command(duty)
    live.run(100)
    assert (live.served(), live.status("near").state) == ([], "pending")
    assert live.flight().airborne == (duty == "held")
    live.command("active")
    live.finish()
    (visit,) = live.visits("a", "task")
    assert visit.done_s >= 130


def test_a_uav_that_is_stood_down_finishes_its_service_and_hands_over_the_rest():
    live = serving_near(
        two_uavs([task("near", 300, service_s=30, deadline_s=60), task("far", 600)])
    )
    live.command("stood_down", "a")
    live.command("active")
    live.finish()
    assert (live.served("a"), live.served("b")) == (["near"], ["far"])


def test_a_recall_outlasts_a_restart_and_a_hold_and_binds_newcomers():
    events = [event(20, "scheduler_crash"), event(30, "node_joins", node="b")]
    live = flying(10, two_uavs([task("t", 1000)], events))
    live.command("recalled")
    live.run(40)
    live.command("held")
    live.finish()
    assert live.dispatcher.fleet.track("a").record.duty == "recalled"
    assert live.visits("b", "takeoff") == []
    assert live.served() == []


def test_commands_that_cannot_be_obeyed_say_why():
    events = [event(1, "uav_lost", uav="a"), event(1, "link_lost", node="b")]
    live = flying(10, two_uavs([], events))
    for duty, id_, why in (
        ("held", "z", "no UAV"),
        ("stood_down", None, "name"),
        ("held", "a", "lost"),
    ):
        reply = live.command(duty, id_)
        assert (reply.accepted, why in reply.detail) == (False, True)
    assert "out of contact until they report: b" in live.command("recalled").detail
