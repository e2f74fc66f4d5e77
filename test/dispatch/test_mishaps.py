"""Failures, silence, drift, and UAVs that come and go."""

import pytest

from support.live import REAL_LINKS, Live, at, event, mission, task, two_uavs, uav
from uav_scheduler.model.fleet import Device, Uav
from uav_scheduler.model.orders import RouteOrder
from uav_scheduler.model.reports import Failure, Telemetry
from uav_scheduler.sim.nodes import FakeUav

FAR = task("far", 1000)


def fail(live, kind, subject=None, node="a"):
    live.dispatcher.hear_failure(
        Failure(node=node, id=kind, kind=kind, subject=subject), live.now_s
    )


def test_a_reported_loss_moves_the_work_at_once():
    live = Live(two_uavs([FAR], [event(10, "uav_lost", uav="a")]))
    live.run(10)
    assert live.outcome("far") == ("assigned", "b")
    assert live.finish().routes[0].lost


@pytest.mark.parametrize(
    "vanishing",
    [
        event(10.5, "uav_lost", uav="a", silent=True),
        event(10.5, "node_lost", node="a"),
        event(10.5, "link_lost", node="a"),
    ],
)
def test_a_silent_uav_keeps_its_task_for_the_grace_period(vanishing):
    live = Live(two_uavs([FAR], [vanishing]))
    live.run(69)
    assert live.outcome("far") == ("assigned", "a")
    live.run(70)
    assert live.outcome("far") == ("assigned", "b")
    live.finish()
    assert live.served("b") == ["far"]


def test_a_deadline_cuts_the_grace_period_short():
    live = Live(two_uavs([FAR | {"deadline_s": 160}], [event(10, "node_lost", node="a")]))
    live.finish()
    assert live.outcome("far") == ("done", "b")


def test_a_task_done_in_time_out_of_contact_does_not_expire():
    silence = event(10, "link_lost", node="a", for_s=300)
    live = Live(mission([FAR | {"deadline_s": 110}], events=[silence]))
    live.finish()
    assert live.outcome("far") == ("done", "a")


def test_a_uav_that_vanishes_just_before_a_restart_is_recorded_as_lost():
    events = [event(20, "node_lost", node="a"), event(22, "scheduler_crash")]
    live = Live(mission([task("near", 100, deadline_s=10), FAR], events=events))
    assert live.finish().routes[0].lost
    assert "a has not reported since the restart" in live.notices("warning")


def test_a_leap_of_the_clock_makes_no_uav_silent():
    live = Live(mission([FAR]))
    live.dispatcher.tick(5000)
    assert live.dispatcher.fleet.silent() == []
    assert live.outcome("far") == ("assigned", "a")


def test_broken_equipment_moves_the_task_until_the_uav_is_resumed():
    broken = event(10, "capability_lost", uav="a", capability="winch")
    flown = mission([FAR | {"requires": ["winch"]}], [uav(capabilities=["winch"])], [broken])
    live = Live(flown)
    live.run(100)
    assert (live.status("far").reason, live.flight().airborne) == ("not_equipped", False)
    live.command("active", "a")
    live.finish()
    assert live.served() == ["far"]


def test_a_uav_that_must_land_goes_home_and_stays():
    live = Live(two_uavs([FAR]))
    live.run(10)
    fail(live, "must_land")
    live.finish()
    assert (live.served("b"), len(live.visits("a", "takeoff"))) == (["far"], 1)


def test_a_task_that_cannot_be_done_is_given_to_nobody_else():
    live = Live(two_uavs([FAR]))
    live.run(10)
    fail(live, "task", "far")
    live.finish()
    assert (live.status("far").state, live.status("far").reason) == ("rejected", "failed")
    assert live.served() == []


def test_reports_that_make_no_sense_are_refused():
    live = Live(mission([FAR]))
    with pytest.raises(ValueError, match="no UAV or device 'z'"):
        fail(live, "lost", node="z")
    twin = Telemetry(profile=Device(id="a", kind="computer"), boot=1, stamp_s=0)
    with pytest.raises(ValueError, match="both a UAV and a device"):
        live.dispatcher.hear(twin, 0)


def test_a_slow_uav_hands_over_the_deadline_that_it_would_miss():
    slow = event(1, "slowdown", uav="a", factor=2)
    live = Live(two_uavs([FAR | {"deadline_s": 150}], [slow]))
    live.finish()
    assert live.outcome("far") == ("done", "b")


def test_a_slow_climb_is_not_taken_for_a_cheap_one():
    tasks = [task(f"t{n}", 300, 150 * n) for n in range(8)]
    climber = uav(cruise_height_m=60, hover_endurance_s=400)
    live = Live(mission(tasks, [climber], [event(0, "slowdown", uav="a", factor=1.5)]))
    assert live.finish().metrics["reward"] == 8
    assert not any("battery than planned" in text for text in live.notices())


def test_a_drain_that_shows_during_the_climb_does_not_make_a_uav_hop_for_ever():
    drain = event(0, "battery_drain", uav="a", factor=1.3)
    live = Live(mission([task("edge", 1595)], [uav(cruise_height_m=60)], [drain]))
    live.finish()
    assert live.status("edge").reason == "out_of_range"
    assert len(live.visits("a", "takeoff")) <= 2


def test_waiting_in_the_air_for_a_release_is_no_drift():
    tasks = [task("first", 900, deadline_s=90), task("later", 1000, release_s=150, deadline_s=151)]
    live = Live(mission(tasks, [uav(hover_endurance_s=500)]))
    assert live.finish().metrics["reward"] == 2
    assert len(live.routes()) == 1


def test_an_unknown_battery_is_reckoned_from_what_was_flown():
    class NoGauge(Live):
        def _transmit(self, messages):
            super()._transmit(map(without_battery, messages))

    def without_battery(message):
        if not isinstance(message, Telemetry):
            return message
        flight = message.flight.model_copy(update={"battery": None})
        return message.model_copy(update={"flight": flight})

    live = NoGauge(mission([task("east", 1500), task("west", -1500)], [uav(battery=0.9)]))
    for until_s in (100, 400):
        live.run(until_s)
        reckoned = live.dispatcher.fleet.track("a").battery
        assert reckoned == pytest.approx(live.flight().battery, abs=0.005)
    assert live.finish().metrics["reward"] == 2


@pytest.mark.parametrize(
    ("airframe", "mishap"),
    [
        ({}, event(90, "battery_drain", uav="a", factor=3.5)),
        ({"available_until_s": 205}, event(90, "slowdown", uav="a", factor=2)),
    ],
    ids=["reserve", "availability"],
)
def test_a_landing_that_has_to_break_a_rule_is_still_published(airframe, mishap):
    live = Live(mission([FAR, task("next", -300, announce_s=95)], [uav(**airframe)], [mishap]))
    live.run()
    landing = live.visits("a", "base")[0]
    assert landing.battery < 0.2 or landing.arrive_s > 205
    assert live.flight().revision == live.routes()[-1].revision > 1
    assert (live.notices("error"), live.flight().airborne) == ([], False)


def test_a_forced_landing_at_a_base_inside_a_zone_is_still_published():
    zone = {"id": "z", "polygon": [at(-50, -50), at(50, -50), at(50, 50), at(-50, 50)]}
    live = Live(mission(no_fly=[zone]))
    stray = FakeUav(Uav(**uav("stray", 500)), (), 0, 1)
    (report,) = stray.report()
    aloft = report.flight.model_copy(update={"phase": "flying"})
    live.dispatcher.hear(report.model_copy(update={"flight": aloft}), 0)
    repair = live.dispatcher.next_search(0)
    live.dispatcher.finish(repair, repair.run(), 0)
    (order,) = (sent for sent in live.dispatcher.flush() if isinstance(sent, RouteOrder))
    assert order.route.stops[-1].id == "home"


def test_a_listed_uav_that_starts_late_gets_the_work():
    live = Live(mission([FAR], events=[event(10, "node_joins", node="a")]), settings=REAL_LINKS)
    live.run(5)
    assert live.status("far").reason == "no_uav"
    live.finish()
    assert live.served() == ["far"]


def test_an_unlisted_uav_joins_by_reporting():
    live = Live(mission([FAR | {"requires": ["winch"]}]))
    live.nodes["guest"] = FakeUav(Uav(**uav("guest", capabilities=["winch"])), (), 0, 1)
    live.run(1)
    live.run()
    assert live.outcome("far") == ("done", "guest")


@pytest.mark.parametrize("was_lost", [False, True])
def test_a_uav_that_reboots_goes_on_and_repeats_nothing(was_lost):
    flown = mission([task("near", 100, deadline_s=10), FAR])
    live = Live(flown)
    live.run(20)
    if was_lost:
        fail(live, "lost")
    live.nodes["a"] = rebooted = FakeUav(flown.uavs[0], (), 0, boot=2)
    rebooted.advance(20)
    # The route topic hands its last message to a node that has just started.
    rebooted.receive(live.routes()[-1])
    assert live.flight().revision == 0
    live.run(21)
    assert live.run().metrics["reward"] == 2
    assert live.served() == ["far"]
