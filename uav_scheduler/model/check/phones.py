"""The rules for a step that runs on a volunteer's phone."""

import math
from collections.abc import Iterator, Mapping

from uav_scheduler.model.check.legs import map_position
from uav_scheduler.model.check.replay import Replay
from uav_scheduler.model.check.violation import EPSILON, ROUNDING_S, Violation, figure
from uav_scheduler.model.fleet import Device, Uav
from uav_scheduler.model.offloading import Offloading
from uav_scheduler.model.plan import Assignment

# In a real run a phone starts once its order arrives, which may be this long after the handover.
_ORDER_DELAY_S = 10.0
_SAMPLE_S = 0.1


def check_phone(
    assignment: Assignment,
    phone: Device,
    source: Uav | Device | None,
    replays: Mapping[str, Replay],
    settings: Offloading,
) -> Iterator[Violation]:
    if phone.battery <= settings.battery_floor:
        yield Violation(
            "phone_battery",
            assignment.job,
            f"runs on '{phone.id}', whose battery of {figure(100 * phone.battery)} % is not above "
            f"the floor of {figure(100 * settings.battery_floor)} %",
        )
    yield from _check_queue(assignment, phone, settings)
    if source is None or source.position is None or phone.position is None:
        return
    start_s = assignment.start_s[1]
    there, replay = phone.position.xyz[:2], replays.get(source.id)
    gap_m, slack_m = math.dist(source.position.xyz[:2], there), EPSILON
    if replay is not None:
        here, is_moving = _whereabouts(replay, start_s)
        gap_m = math.dist(here, there)
        # Both the step's time and the route's may be rounded.
        slack_m += is_moving * 2 * ROUNDING_S * replay.start.uav.speed_mps
        if assignment.measured and _was_in_range(replay, there, start_s, settings.range_m):
            return
    if gap_m > settings.range_m + slack_m:
        yield Violation(
            "phone_range",
            assignment.job,
            f"runs on '{phone.id}', which at {figure(start_s)} s is {gap_m:,.1f} m from "
            f"'{source.id}', beyond the range of {figure(settings.range_m)} m",
        )


def _check_queue(
    assignment: Assignment, phone: Device, settings: Offloading
) -> Iterator[Violation]:
    # The queue gives only a forecast. It binds a plan, but not the record of what happened.
    if phone.leaves_s is not None or assignment.measured:
        return
    leaves_s, finish_s = settings.leaves_s(phone), assignment.finish_s[2]
    if leaves_s is not None and finish_s > leaves_s + ROUNDING_S + EPSILON:
        yield Violation(
            "node_leaves",
            assignment.job,
            f"may run on '{phone.id}' until {figure(finish_s)} s, but its owner is expected to "
            f"leave the relief centre at {figure(leaves_s)} s",
        )


def _was_in_range(
    replay: Replay, there: tuple[float, float], start_s: float, range_m: float
) -> bool:
    reach_m = range_m + _SAMPLE_S / 2 * replay.start.uav.speed_mps
    times_s = (start_s - n * _SAMPLE_S for n in range(round(_ORDER_DELAY_S / _SAMPLE_S) + 1))
    return any(math.dist(_whereabouts(replay, t)[0], there) <= reach_m for t in times_s)


def _whereabouts(replay: Replay, time_s: float) -> tuple[tuple[float, float], bool]:
    """Where the route has the UAV on the map at `time_s`, and whether it is between stops."""
    left_s = replay.route.start_s
    for index, stop in enumerate(replay.route.stops):
        if time_s <= left_s:
            return replay.path[index][:2], False
        if time_s < stop.arrive_s:
            share = (time_s - left_s) / (stop.arrive_s - left_s)
            start, end = replay.path[index : index + 2]
            return map_position(replay.start.uav, start, end, share), True
        left_s = stop.depart_s
    return replay.path[-1][:2], False
