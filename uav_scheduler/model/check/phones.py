"""The rules for a step that runs on a volunteer's phone."""

import math
from collections.abc import Iterator, Mapping

from uav_scheduler.model.check.legs import map_position
from uav_scheduler.model.check.replay import Replay
from uav_scheduler.model.check.violation import EPSILON, ROUNDING_S, Violation, figure
from uav_scheduler.model.fleet import Device, Uav
from uav_scheduler.model.offloading import Offloading
from uav_scheduler.model.plan import Assignment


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
    if source is None or source.position is None or phone.position is None:
        return
    start_s = assignment.start_s[1]
    here, slack_m = source.position.xyz[:2], EPSILON
    if source.id in replays:
        replay = replays[source.id]
        here, is_moving = _whereabouts(replay, start_s)
        # Both the step's time and the route's may be rounded.
        slack_m += is_moving * 2 * ROUNDING_S * replay.start.uav.speed_mps
    gap_m = math.dist(here, phone.position.xyz[:2])
    if gap_m > settings.range_m + slack_m:
        yield Violation(
            "phone_range",
            assignment.job,
            f"runs on '{phone.id}', which at {figure(start_s)} s is {gap_m:,.1f} m from "
            f"'{source.id}', beyond the range of {figure(settings.range_m)} m",
        )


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
