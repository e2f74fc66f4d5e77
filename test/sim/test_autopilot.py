"""The test autopilots, when an ordinary ground station shares their link."""

import math

import pytest

pytest.importorskip("pymavlink")

from support.mavlink_bench import DIALECTS, Bench, holds, waypoints
from uav_scheduler.vehicle.mavlink.wire import Wire, mavlink

INTERVAL = mavlink.MAV_CMD_SET_MESSAGE_INTERVAL
POSITION = mavlink.MAVLINK_MSG_ID_GLOBAL_POSITION_INT


def heard_after(bench, message):
    """All that a ground station hears in the two seconds after it has sent this."""
    port, station = bench.ether.port(), Wire(255, 190)
    port.write(station.encode(message))
    bench.wait(2)
    heard = [each for peer, data in port.read() for each in station.decode(peer, data)]
    return [each for each in heard if each.get_srcSystem() == 1]


def command(number, *params):
    unused = [math.nan] * (7 - len(params))
    return mavlink.MAVLink_command_long_message(1, 1, number, 0, *params, *unused)


@pytest.mark.parametrize(
    "params",
    [(mavlink.MAVLINK_MSG_ID_ATTITUDE, 1e4), (60000, 1e4), (POSITION, -1), (POSITION, 0), ()],
)
def test_a_stream_that_it_cannot_give_is_refused_and_floods_nothing(params):
    heard = heard_after(Bench("ardupilot"), command(INTERVAL, *params))
    assert [m.result for m in heard if m.get_type() == "COMMAND_ACK"] == [mavlink.MAV_RESULT_FAILED]
    assert len(heard) <= 4


def test_a_mode_is_set_though_the_unused_parameters_are_no_numbers():
    bench = Bench("ardupilot")
    heard_after(bench, command(mavlink.MAV_CMD_DO_SET_MODE, 1, 4))
    assert bench.autopilot.mode == "hold"


@pytest.mark.parametrize("dialect", DIALECTS)
def test_clearing_the_fence_leaves_the_mission(dialect):
    bench, items = Bench(dialect), waypoints(4)
    bench.install(items)
    clear = mavlink.MAVLink_mission_clear_all_message(1, 1, mavlink.MAV_MISSION_TYPE_FENCE)
    answers = [m.type for m in heard_after(bench, clear) if m.get_type() == "MISSION_ACK"]
    assert holds(bench.autopilot, items)
    assert answers == [mavlink.MAV_MISSION_UNSUPPORTED]
