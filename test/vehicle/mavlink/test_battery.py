"""What the bridge makes of an autopilot's battery readings, over whole flights."""

import pytest

pytest.importorskip("pymavlink")

from support.live import task
from support.mavlink_bench import DIALECTS, drop_sent
from support.mavlink_field import Field, delivery, mission, takeoffs
from uav_scheduler.sim.autopilot.radio import Weather
from uav_scheduler.vehicle.mavlink.wire import mavlink

each_dialect = pytest.mark.parametrize("dialect", DIALECTS)
HOME = {"id": "home", "position": {"x": 0, "y": 0}}


def pack(number, percent):
    return mavlink.MAVLink_battery_status_message(number, 0, 0, 0, [0] * 10, -1, -1, -1, percent)


@each_dialect
def test_it_reports_what_the_autopilot_measures_and_not_what_the_mission_says(dialect):
    field = Field(mission([]), dialect)
    field.autopilot.copter.battery = 0.42
    field.wait(10)
    assert field.flight().battery == 0.42


@pytest.mark.parametrize(
    ("sends_summary", "packs", "expected"),
    [
        (False, {0: 70, 1: 10}, 0.7),
        (False, {1: 10}, None),
        (True, {0: 70}, 0.5),
        (True, {0: 30}, 0.3),
        (True, {0: -1}, 0.5),
    ],
)
def test_the_lower_of_the_summary_and_the_first_pack_counts_without_flicker(
    sends_summary, packs, expected
):
    field = Field(mission([]))
    autopilot = field.autopilot
    autopilot.copter.battery = 0.5
    drop_sent(autopilot, lambda message: message.get_type() == "SYS_STATUS" and not sends_summary)
    readings = set()
    for tick in range(100):
        if tick % 7 == 0:
            for number, percent in packs.items():
                autopilot.send(pack(number, percent))
        field.wait(0.1)
        if tick > 60:
            readings.add(field.flight().battery)
    assert readings == {expected}


@each_dialect
@pytest.mark.parametrize("weather", [Weather(), Weather(loss=0.2)], ids=["clear", "bad"])
def test_whole_percents_do_not_make_a_healthy_uav_give_up_a_far_task(dialect, weather):
    field = Field(mission([task("far", 3200)]), dialect, weather)
    field.finish()
    assert field.served() == ["far"]
    assert not field.told("less battery than planned")


@each_dialect
def test_a_battery_that_sags_brings_it_home_before_the_failsafe_even_out_of_contact(dialect):
    field = Field(mission([task("far", 3000)]), dialect)
    copter = field.autopilot.copter
    field.until(lambda: field.where()[0] > 1000)
    field.gets_through = lambda _: False
    copter.battery = 0.4
    field.until(lambda: not copter.airborne)
    assert abs(field.where()[0]) < 5
    assert copter.battery > 0.2
    assert field.served() == []


@each_dialect
def test_a_swap_ends_when_the_reading_shows_a_fresh_battery(dialect):
    field = Field(mission([task("t", 2000)], bases=[HOME | {"turnaround_s": 1}]), dialect)
    field.until(lambda: field.flight().phase == "swapping")
    field.clears = False
    assert field.flight().battery < 0.6
    field.until(lambda: field.flight().phase == "grounded", 30)
    assert field.flight().battery == 1


@each_dialect
def test_a_slow_crew_is_asked_for_a_battery_once_and_then_reminded_each_minute(dialect):
    field = Field(mission([task("t", 2000)]), dialect)
    field.autopilot.copter.battery, field.fleet._swap_s["a"] = 0.3, 210
    field.wait(200)
    assert sum("a awaits a fresh battery" in text for text in field.notices) == 1
    assert sum("still awaits a fresh battery" in text for text in field.notices) == 3
    assert field.flight().revision < 8
    field.finish()
    assert field.served() == ["t"]


@each_dialect
def test_an_unknown_battery_is_neither_full_nor_empty(dialect):
    # 60 % is enough for the near task. The far one needs a battery that the crew vouches for.
    tasks = [delivery("near", 200, deadline_s=60), delivery("far", -3000)]
    bases = [HOME | {"turnaround_s": 60}]
    field = Field(mission(tasks, [{"id": "a", "battery": 0.6}], bases=bases), dialect)
    field.autopilot.knows_battery = False
    field.until(field.served)
    assert field.flight().battery is None
    field.finish()
    assert field.served() == ["near", "far"]
    assert takeoffs(field.autopilot) == 2
