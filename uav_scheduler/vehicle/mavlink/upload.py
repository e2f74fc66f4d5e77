"""Loads one sortie into a vehicle on the ground. It sends no command that could move it."""

import math
import time
from collections.abc import Callable
from typing import TypeVar

from uav_scheduler.vehicle.mavlink.commands import request_missing_telemetry
from uav_scheduler.vehicle.mavlink.datum import TOLERANCE_M, misplaced
from uav_scheduler.vehicle.mavlink.exchange import until
from uav_scheduler.vehicle.mavlink.items import Item, mission_items
from uav_scheduler.vehicle.mavlink.link import LISTEN_S, Link
from uav_scheduler.vehicle.mavlink.readback import end_transfer
from uav_scheduler.vehicle.mavlink.remote import Procedure, Remote, VehicleError
from uav_scheduler.vehicle.mavlink.sorties import Sortie
from uav_scheduler.vehicle.mavlink.transfer import install, rewind
from uav_scheduler.vehicle.mavlink.wire import mavlink

_Result = TypeVar("_Result")

_POLL_S = 0.005
_ELSEWHERE_M = 100.0
_REQUESTS_FOR_A_FIX, _FIX_WITHIN_S = 4, 1.5


def run_in_real_time(link: Link, procedure: Procedure[_Result]) -> _Result:
    while True:
        link.poll(time.monotonic())
        try:
            next(procedure)
        except StopIteration as end:
            result: _Result = end.value
            return result
        time.sleep(_POLL_S)


def upload(
    link: Link, sortie: Sortie, system_id: int | None, wait_s: float, warn: Callable[[str], None]
) -> Procedure[tuple[Remote, list[Item]]]:
    vehicle = yield from _find(link, system_id, wait_s)
    yield from _await_a_fix(vehicle)
    _require_idle(vehicle)
    _check_its_place(vehicle, sortie, warn)
    items = mission_items(sortie, vehicle.dialect.name)
    for _ in install(vehicle, items):
        yield
        _require_idle(vehicle, writing=True)
    if not (yield from rewind(vehicle)):
        warn("it did not confirm that its first item is current; restart the mission before flying")
    _require_idle(vehicle, writing=True)
    return vehicle, items


def _find(link: Link, system_id: int | None, wait_s: float) -> Procedure[Remote]:
    give_up_s = link.now_s + wait_s
    while not (heard := [v for id_, v in link.vehicles.items() if system_id in (None, id_)]):
        if link.now_s > give_up_s:
            raise VehicleError(link.why_unheard())
        yield
    while link.now_s < heard[0].first_heard_s + LISTEN_S:
        yield
    if system_id is None and len(link.vehicles) > 1:
        raise VehicleError(
            f"the link has systems {sorted(link.vehicles)}; pick one with --system-id"
        )
    return heard[0]


def _await_a_fix(vehicle: Remote) -> Procedure[None]:
    """ArduPilot may send no position until it is asked."""
    for _ in range(_REQUESTS_FOR_A_FIX):
        if vehicle.fix is None:
            request_missing_telemetry(vehicle)
            yield from until(vehicle, lambda: vehicle.fix is not None, _FIX_WITHIN_S)


def _require_idle(vehicle: Remote, writing: bool = False) -> None:
    objection = vehicle.unfit
    if vehicle.armed:
        objection = "it is armed, and might fly the mission at once; land and disarm it first"
    if objection and writing:
        end_transfer(vehicle, mavlink.MAV_MISSION_OPERATION_CANCELLED)
        objection += "; the mission aboard may be half written, so do not fly it"
    if objection:
        raise VehicleError(objection)


def _check_its_place(vehicle: Remote, sortie: Sortie, warn: Callable[[str], None]) -> None:
    fix, origin = vehicle.fix, sortie.origin
    if fix is None:
        warn("it gives no position, so its place and height could not be checked against the plan")
        return
    try:
        away_m = math.dist(origin.to_local(fix.lat, fix.lon), sortie.start.xyz[:2])
    except ValueError:
        away_m = math.inf
    if away_m > _ELSEWHERE_M:
        distance = f"{away_m:,.0f} m" if away_m < math.inf else "over 1,000 km"
        warn(f"it stands {distance} from where this sortie begins; move it there before flying")
    elif origin.amsl_m is not None:
        error_m = fix.amsl_m - origin.amsl_m - sortie.start.z
        if error_m > TOLERANCE_M:
            raise VehicleError(misplaced(error_m))
        if error_m < -TOLERANCE_M:
            warn(misplaced(error_m))
