"""Whole flights: the dispatcher, the agent and the bridge against the test autopilots."""

import math

import pytest

pytest.importorskip("pymavlink")

from support.live import event
from support.mavlink_bench import DIALECTS, UAV, drop_sent, record_heard
from support.mavlink_field import Field, delivery, mission, takeoffs
from uav_scheduler.sim.autopilot.autopilot import Autopilot
from uav_scheduler.sim.autopilot.radio import Weather
from uav_scheduler.vehicle.mavlink.items import Command
from uav_scheduler.vehicle.mavlink.wire import Wire, mavlink

each_dialect = pytest.mark.parametrize("dialect", DIALECTS)
BAD_LINK = Weather(loss=0.2, delay_s=0.1, jitter_s=0.2, repeats=0.1)


def three_in_a_row():
    return [delivery("t1", 200), delivery("t2", 400, 100), delivery("t3", 300, 400)]


def orders_in(heard):
    """Whatever could move a vehicle, or change what it will do."""
    asks_for_telemetry = mavlink.MAV_CMD_SET_MESSAGE_INTERVAL
    return [message for message in heard if getattr(message, "command", 0) != asks_for_telemetry]


@each_dialect
@pytest.mark.parametrize("weather", [Weather(), BAD_LINK], ids=["clear", "bad"])
def test_each_delivery_is_flown_to_released_and_credited_once(dialect, weather):
    field = Field(mission(three_in_a_row()), dialect, weather)
    field.finish()
    assert sorted(field.served()) == sorted(field.drops()) == ["t1", "t2", "t3"]
    assert {place[2] for place in field.autopilot.copter.drops} == {520}
    assert field.where() == pytest.approx((0, 0, 500), abs=0.05)
    assert takeoffs(field.autopilot) == 1
    assert not field.told("takes no route")


@each_dialect
def test_nothing_arms_without_a_go_ahead_and_one_is_good_for_one_flight(dialect):
    field = Field(mission([delivery(id_, 200, payload_kg=4) for id_ in ("t1", "t2")]), dialect)
    field.clears, heard = False, record_heard(field.autopilot)
    for flights in (0, 1):
        field.until(lambda: field.flight().awaits_go_ahead)
        heard.clear()
        field.wait(100)
        assert not [m for m in orders_in(heard) if m.get_type() == "COMMAND_LONG"]
        assert (takeoffs(field.autopilot), field.autopilot.armed) == (flights, False)
        assert field.dispatcher.go_ahead("a", field.now_s).accepted
        field.until(lambda: field.autopilot.armed)
    field.finish()
    assert takeoffs(field.autopilot) == 2


@each_dialect
def test_the_same_sortie_twice_flies_twice(dialect):
    field = Field(mission([delivery("t1", 200)]), dialect)
    field.finish()
    first = [(item.command, item.x, item.y, item.z) for item in field.autopilot.flown]
    field.submit(delivery("t2", 200))
    field.finish()
    assert [(item.command, item.x, item.y, item.z) for item in field.autopilot.flown] == first * 2
    assert field.served() == ["t1", "t2"]


@each_dialect
def test_a_route_is_in_force_only_once_it_has_been_read_back(dialect):
    field = Field(mission([delivery("t1", 200)]), dialect)
    muted = [True]
    drop_sent(field.autopilot, lambda message: muted and message.get_type() == "MISSION_ITEM_INT")
    field.until(lambda: len(field.autopilot.store.items) > 8)
    revision = field.dispatcher.fleet.track("a").order.revision
    field.wait(10)
    assert field.flight().revision < revision
    assert not field.flight().awaits_go_ahead
    muted.clear()
    field.until(lambda: field.flight().revision >= revision)


@each_dialect
@pytest.mark.parametrize("weather", [Weather(), BAD_LINK], ids=["clear", "bad"])
def test_a_new_route_in_flight_turns_it_and_repeats_nothing(dialect, weather):
    field = Field(mission(three_in_a_row()), dialect, weather)
    field.until(field.served)
    field.wait(8)
    modes, hear = set(), field.autopilot.hear

    def watch(message):
        if message.get_type() == "MISSION_ITEM_INT":
            modes.add(field.autopilot.mode)
        hear(message)

    field.autopilot.hear = watch
    for id_ in {"t1", "t2", "t3"} - set(field.served()):
        field.dispatcher.cancel(id_, field.now_s)
    field.submit(delivery("new", -200, 100))
    field.finish()
    assert field.drops() == field.served() == [field.served()[0], "new"]
    assert takeoffs(field.autopilot) == 1
    assert modes == {"hold"}


@each_dialect
@pytest.mark.parametrize("into_service_s", [1, 17, 18, 19])
def test_a_service_that_an_upload_interrupts_is_finished_once(dialect, into_service_s):
    field = Field(mission([delivery("t1", 200, service_s=20)]), dialect)
    field.until(lambda: field.flight().phase == "serving")
    began_s = field.now_s
    field.wait(into_service_s)
    field.submit(delivery("new", 300))
    field.until(lambda: field.autopilot.copter.drops)
    assert 20 <= field.now_s - began_s < 32
    field.finish()
    assert field.drops() == field.served() == ["t1", "new"]


@each_dialect
def test_a_new_route_waits_for_the_end_of_the_take_off(dialect):
    field = Field(mission([delivery("t1", 200)], [{"id": "a", "climb_mps": 1}]), dialect)
    field.until(lambda: field.autopilot.copter.airborne)
    field.submit(delivery("new", -200))
    field.until(lambda: field.autopilot.mode == "hold")
    assert field.where()[2] == 530


@each_dialect
def test_after_an_abort_and_a_landing_the_first_item_flown_is_the_take_off(dialect):
    field = Field(mission(three_in_a_row()), dialect)
    field.until(field.served)
    field.autopilot.mode = "land"
    field.until(lambda: field.flight().phase == "grounded")
    assert field.autopilot.store.current > 3
    field.autopilot.flown.clear()
    field.command("active", "a")
    field.finish()
    assert field.autopilot.flown[0].command == Command.TAKEOFF
    assert sorted(field.drops()) == ["t1", "t2", "t3"]


@each_dialect
def test_a_refused_item_keeps_it_on_the_ground_and_its_tasks_move(dialect):
    field = Field(mission([delivery("t1", 200)], ["a", "b"]), dialect)
    field.autopilot.store.refusals[3] = mavlink.MAV_MISSION_UNSUPPORTED
    field.finish()
    assert field.told("a reports", "item 3", "UNSUPPORTED")
    assert field.state("t1") == ("done", "b")
    assert (field.autopilot.flown, field.autopilot.store.items) == ([], [])


@each_dialect
def test_refused_in_flight_it_flies_no_mixture_and_is_sent_home(dialect):
    field = Field(mission(three_in_a_row()), dialect)
    field.until(field.served)
    field.autopilot.store.refusals[3] = mavlink.MAV_MISSION_UNSUPPORTED
    field.submit(delivery("new", -200))
    field.until(lambda: field.autopilot.mode == "hold")
    flown = len(field.autopilot.flown)
    field.until(lambda: not field.autopilot.armed)
    assert (len(field.autopilot.flown), field.autopilot.mode) == (flown, "return")
    assert field.told("returning to launch")


@pytest.mark.parametrize("amsl_m", [500, None])
@pytest.mark.parametrize("hill_z", [60, 0], ids=["surveyed", "unsurveyed"])
def test_heights_agree_for_homes_at_500_and_560_m_whatever_the_geoid(amsl_m, hill_z):
    hill = {"x": 600, "y": 0, "z": hill_z}
    uavs = [
        {"id": "a", "capabilities": ["a"]},
        {"id": "b", "capabilities": ["b"], "position": hill},
    ]
    flown = mission(
        [delivery("ta", 100, requires=["a"]), delivery("tb", 500, requires=["b"])],
        uavs,
        origin={"lat": 37, "lon": 140, "amsl_m": amsl_m},
        bases=[{"id": "home", "position": {"x": 0, "y": 0}}, {"id": "hill", "position": hill}],
    )
    field = Field(flown, dialect=None)
    for autopilot, home_m in zip(field.autopilots.values(), (500, 560), strict=True):
        autopilot.geoid_m = 48
        autopilot.copter.place = autopilot.copter.home = (*autopilot.copter.home[:2], home_m)
    if amsl_m and not hill_z:
        # By the mission's heights, `b` would fly into its own hill.
        field.until(lambda: field.told("b reports", "not aboard", "60 m above"))
        assert field.autopilots["b"].store.items == []
        return
    field.finish()
    assert [each.copter.drops[0][2] for each in field.autopilots.values()] == [580, 580]
    cruises = [max(item.z for item in each.flown) for each in field.autopilots.values()]
    assert cruises == [590, 600]


@each_dialect
def test_a_waypoint_at_longitude_140_is_met_within_2_cm(dialect):
    field = Field(mission([delivery("t1", 123.456, 78.901)]), dialect)
    field.finish()
    drop = field.local(field.autopilot.copter.drops[0])
    assert math.dist(drop[:2], (123.456, 78.901)) < 0.02


def test_uavs_that_share_a_base_land_on_their_own_pads():
    pads = {"a": (-10, 0), "b": (10, 5)}
    uavs = [
        {"id": id_, "capabilities": [id_], "position": {"x": x, "y": y}}
        for id_, (x, y) in pads.items()
    ]
    field = Field(mission([delivery(f"t{id_}", 200, requires=[id_]) for id_ in pads], uavs), None)
    field.until(lambda: field.served() and field.where()[2] < 515)
    # Reported beside the base, it would be forecast to climb to its layer again.
    assert field.flight().position.xyz[:2] == (0, 0)
    field.finish()
    for id_, pad in pads.items():
        assert field.where(id_)[:2] == pytest.approx(pad, abs=0.05)
        assert field.told(f"{id_} landed at home")


def test_two_vehicles_with_one_system_id_get_a_warning_and_no_route():
    field = Field(mission([delivery("t1", 200)]))
    twin = Autopilot(field.ether.port(), "px4", UAV, (37.0001, 140.0, 500.0))
    field.others.append(twin.advance)
    field.wait(60)
    assert field.told("two vehicles share system id 1")
    assert twin.store.items == field.autopilot.store.items == []
    assert field.state("t1") == ("pending", None)


@each_dialect
@pytest.mark.parametrize("fault", ["dropped", "repeated", "stale"])
def test_reached_messages_neither_add_nor_lose_a_task(dialect, fault):
    field = Field(mission(three_in_a_row()), dialect)
    autopilot = field.autopilot
    send = autopilot.send

    def mislead(now_s):
        if fault == "stale" or (fault == "repeated" and autopilot.flown):
            seq = round(now_s * 10) % 20 if fault == "stale" else autopilot.flown[-1].seq
            send(mavlink.MAVLink_mission_item_reached_message(seq))
        assert set(field.served()) <= set(field.drops())

    field.others.append(mislead)
    drop_sent(autopilot, lambda m: fault == "dropped" and m.get_type() == "MISSION_ITEM_REACHED")
    field.finish()
    assert sorted(field.served()) == ["t1", "t2", "t3"]


@each_dialect
@pytest.mark.parametrize("when", ["cruising", "uploading"])
def test_the_pilots_mode_wins_and_the_tasks_move(dialect, when):
    field = Field(mission([delivery("t1", 900)], ["a", "b"]), dialect)
    autopilot = field.autopilot
    field.until(lambda: field.where()[0] > 100)
    if when == "uploading":
        field.submit(delivery("t2", 950))
        field.until(lambda: autopilot.store._receiving)
    autopilot.mode = "pilot"
    field.wait(1.5)
    heard = record_heard(autopilot)
    field.command("recalled", "a")
    field.until(lambda: not field.dispatcher.tasks.open)
    assert field.state("t1") == ("done", "b")
    assert (heard, autopilot.mode) == ([], "pilot")


@each_dialect
def test_the_pilot_hands_it_back_by_choosing_the_mission_mode(dialect):
    field = Field(mission([delivery("t1", 600)]), dialect)
    field.until(lambda: field.where()[0] > 100)
    field.autopilot.mode = "hold"
    field.wait(30)
    assert (field.autopilot.mode, field.state("t1")) == ("hold", ("pending", None))
    field.autopilot.mode = "mission"
    field.finish()
    assert field.drops() == field.served() == ["t1"]


@each_dialect
def test_a_change_of_mode_breaks_off_a_launch(dialect):
    field = Field(mission([delivery("t1", 200)]), dialect)
    field.until(lambda: field.autopilot.armed)
    field.autopilot.mode, field.clears = "pilot", False
    field.wait(60)
    assert (field.autopilot.flown, field.autopilot.mode) == ([], "pilot")


@each_dialect
def test_a_refusal_to_arm_is_passed_on_and_spends_the_go_ahead(dialect):
    field = Field(mission([delivery("t1", 200)]), dialect)
    field.autopilot.objection = "PreArm: Compass not calibrated"
    field.until(lambda: field.told("has the go-ahead"))
    field.clears = False
    field.until(lambda: field.told("did not take off", "Compass not calibrated"))
    field.autopilot.objection = ""
    field.wait(60)
    assert (field.autopilot.flown, field.autopilot.mode) == ([], "hold")


@each_dialect
def test_a_failsafe_is_reported_and_left_to_act(dialect):
    field = Field(mission([delivery("t1", 900)], ["a", "b"]), dialect)
    field.until(lambda: field.where()[0] > 300)
    field.autopilot.failsafe, field.autopilot.mode = True, "return"
    field.finish()
    assert field.told("a reports", "failsafe")
    assert (field.state("t1"), field.autopilot.mode) == (("done", "b"), "return")


@each_dialect
@pytest.mark.parametrize("gap_s", [25, 200], ids=["back in flight", "back on the ground"])
def test_what_it_did_while_unheard_is_credited(dialect, gap_s):
    field = Field(mission([delivery("t1", 200), delivery("t2", 900)]), dialect)
    field.until(lambda: field.where()[0] > 50)
    field.fleet.radios["a"].weather.loss = 1
    field.wait(gap_s)
    assert field.told("heartbeat is lost")
    field.fleet.radios["a"].weather.loss = 0
    field.finish()
    assert sorted(field.drops()) == sorted(field.served()) == ["t1", "t2"]
    field.submit(delivery("t3", 100))
    field.finish()


@each_dialect
def test_a_task_that_is_skipped_from_another_station_is_not_credited(dialect):
    field = Field(mission([delivery("t1", 900)]), dialect)
    field.until(lambda: field.where()[0] > 300)
    skip = mavlink.MAVLink_mission_set_current_message(1, 1, len(field.autopilot.store.items) - 2)
    field.ether.port().write(Wire(255, 190).encode(skip))
    field.until(lambda: not field.autopilot.armed)
    assert field.told("skipped")
    assert (field.served(), field.state("t1")[0]) == ([], "pending")


@each_dialect
def test_a_mission_that_was_changed_on_the_ground_is_put_right_before_arming(dialect):
    field = Field(mission([delivery("t1", 200)]), dialect)
    field.clears = False
    field.until(lambda: field.flight().awaits_go_ahead)
    field.wait(15)
    for item in field.autopilot.store.items:
        item.x += 5000
    field.clears = True
    field.finish()
    assert field.drops() == ["t1"]


def test_a_go_ahead_lapses_if_the_last_check_takes_over_a_minute():
    field = Field(mission(three_in_a_row()))
    field.clears = False
    field.until(lambda: field.flight().awaits_go_ahead)
    field.fleet.radios["a"].weather.delay_s = 2
    field.wait(15)
    assert field.dispatcher.go_ahead("a", field.now_s).accepted
    field.until(lambda: field.told("the go-ahead lapsed"))
    assert (field.autopilot.flown, field.autopilot.armed) == ([], False)


def test_the_time_that_it_hovers_for_a_slow_upload_is_not_taken_for_a_low_speed():
    field = Field(mission([delivery("t1", 1500)]), weather=Weather(delay_s=0.6))
    field.until(lambda: field.where()[0] > 300)
    field.submit(delivery("t2", 1600))
    field.until(lambda: field.autopilot.mode == "hold")
    field.until(lambda: field.autopilot.mode == "mission")
    assert field.dispatcher.fleet.track("a").uav.speed_mps > 13


@each_dialect
def test_a_release_time_is_kept_though_the_go_ahead_is_late(dialect):
    tasks = [delivery("t1", 200, deadline_s=100), delivery("t2", 300, release_s=130)]
    field = Field(mission(tasks), dialect)
    field.clears = False
    field.wait(45)
    field.clears = True
    field.until(lambda: "t2" in field.drops())
    assert 134 <= field.now_s < 145


@pytest.mark.parametrize("who", ["a", None])
def test_hold_and_recall_work_for_one_and_for_all(who):
    tasks = [delivery(f"t{id_}", x, requires=[id_]) for id_, x in (("a", 1500), ("b", -1500))]
    uavs = [{"id": id_, "capabilities": [id_], "hover_endurance_s": 900} for id_ in "ab"]
    field = Field(mission(tasks, uavs), None)
    field.until(lambda: field.where("a")[0] > 300 and field.where("b")[0] < -300)
    field.command("held", who)
    field.wait(25)
    before = {id_: field.where(id_) for id_ in "ab"}
    field.wait(40)
    still = [id_ for id_ in "ab" if math.dist(before[id_], field.where(id_)) < 1]
    assert still == ([who] if who else ["a", "b"])
    field.command("recalled", who)
    field.until(lambda: not any(each.armed for each in field.autopilots.values()))
    assert all(field.where(id_) == pytest.approx((0, 0, 500), abs=0.05) for id_ in "ab")
    assert (field.served("a"), field.served("b")) == ([], ["tb"] if who else [])


@each_dialect
def test_a_restarted_bridge_takes_up_a_vehicle_in_flight(dialect):
    field = Field(mission([delivery("t1", 200, deadline_s=70), delivery("t2", 900)]), dialect)
    field.until(lambda: field.where()[0] > 300)
    field.restart_bridge()
    field.finish()
    assert (field.drops(), takeoffs(field.autopilot)) == (["t1", "t2"], 1)


def test_three_on_one_bad_link_finish_the_work_of_one_that_drops_out():
    places = [(600, 0), (700, 200), (-600, 0), (-700, 200), (0, 700), (200, 800)]
    tasks = [delivery(f"t{n}", x, y) for n, (x, y) in enumerate(places)]
    flown = mission(tasks, "abc", events=[event(20, "uav_lost", uav="b")], hurry=500)
    field = Field(flown, None, BAD_LINK)
    field.finish()
    assert field.autopilots["b"].copter.airborne
    assert sorted(field.drops("a") + field.drops("c")) == [each["id"] for each in tasks]
