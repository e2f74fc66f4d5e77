"""What `upload` checks before and while it writes."""

import pytest

pytest.importorskip("pymavlink")

import uav_scheduler
from support.live import task
from support.mavlink_bench import DIALECTS, HOME, Bench, drop_sent, record_heard
from support.mavlink_field import mission
from uav_scheduler.vehicle.mavlink.remote import VehicleError
from uav_scheduler.vehicle.mavlink.sorties import sorties_of
from uav_scheduler.vehicle.mavlink.upload import upload
from uav_scheduler.vehicle.mavlink.wire import mavlink


@pytest.fixture(scope="module")
def sortie():
    plan = uav_scheduler.plan(mission([task("t", 300, payload_kg=1)]), iterations=10)
    return sorties_of(plan, "a")[0]


def run(bench, sortie, system_id=None):
    warnings = []
    bench.run(upload(bench.link, sortie, system_id, 10, warnings.append))
    return warnings


@pytest.mark.parametrize("dialect", DIALECTS)
def test_it_sends_nothing_but_the_mission_and_requests_for_telemetry(dialect, sortie):
    bench = Bench(dialect)
    heard = record_heard(bench.autopilot)
    assert run(bench, sortie) == []
    others = [message for message in heard if not message.get_type().startswith("MISSION_")]
    assert {message.command for message in others} <= {mavlink.MAV_CMD_SET_MESSAGE_INTERVAL}
    assert bench.autopilot.store.items[bench.autopilot.store.current].command == 22


def test_it_answers_an_old_autopilot_in_mavlink_1(sortie):
    bench = Bench("ardupilot")
    encode, heard = bench.autopilot.wire.encode, record_heard(bench.autopilot)
    bench.autopilot.wire.encode = lambda message: encode(message, version_1=True)
    run(bench, sortie)
    assert {message.get_msgbuf()[0] for message in heard} == {0xFE}


def test_an_armed_vehicle_is_left_alone(sortie):
    bench = Bench()
    bench.autopilot.armed = True
    with pytest.raises(VehicleError, match="it is armed"):
        run(bench, sortie)
    assert bench.autopilot.store.items == []


def test_among_several_vehicles_one_must_be_named(sortie):
    bench = Bench()
    second = bench.add("ardupilot", 7)
    with pytest.raises(VehicleError, match=r"systems \[1, 7\]; pick one"):
        run(bench, sortie)
    with pytest.raises(VehicleError, match=r"systems heard are \[1, 7\]"):
        run(bench, sortie, 3)
    run(bench, sortie, 7)
    assert (len(bench.autopilot.store.items), len(second.store.items)) == (0, 10)


def test_twins_get_nothing(sortie):
    bench = Bench()
    twin = bench.add("px4", home=(37.0001, 140, 500))
    with pytest.raises(VehicleError, match="share system id 1"):
        run(bench, sortie)
    assert twin.store.items == bench.autopilot.store.items == []


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_vehicle_that_is_not_where_the_plan_says_is_pointed_out(dialect, sortie):
    bench = Bench(dialect)
    copter = bench.autopilot.copter
    copter.place = (37.01, *HOME[1:])
    assert "1,110 m from where this sortie begins" in run(bench, sortie)[0]
    copter.place = copter.home = (*HOME[:2], 452)
    bench.wait(1)
    assert "48 m below" in run(bench, sortie)[0]
    copter.place = copter.home = (*HOME[:2], 548)
    bench.wait(1)
    with pytest.raises(VehicleError, match="48 m above"):
        run(bench, sortie)


def test_an_unconfirmed_current_item_is_only_a_warning(sortie):
    bench = Bench()
    drop_sent(bench.autopilot, lambda message: message.get_type() == "MISSION_CURRENT")
    assert "first item is current" in run(bench, sortie)[0]


def test_a_vehicle_that_gives_no_position_is_loaded_with_a_warning(sortie):
    bench = Bench()
    drop_sent(bench.autopilot, lambda message: message.get_type() == "GLOBAL_POSITION_INT")
    assert "could not be checked" in run(bench, sortie)[0]
    assert bench.autopilot.store.items
