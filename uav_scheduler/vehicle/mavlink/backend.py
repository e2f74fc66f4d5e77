"""A PX4 or ArduPilot multicopter as the onboard agent's backend."""

import math
from collections import deque
from contextlib import suppress

from uav_scheduler.vehicle.backend import Happening, HappeningKind, Reading, Sortie
from uav_scheduler.vehicle.mavlink.authority import UNHEARD
from uav_scheduler.vehicle.mavlink.commands import request_missing_telemetry
from uav_scheduler.vehicle.mavlink.datum import TOLERANCE_M, misplaced
from uav_scheduler.vehicle.mavlink.drafting import Drafter
from uav_scheduler.vehicle.mavlink.handling import Handler
from uav_scheduler.vehicle.mavlink.link import LISTEN_S, Link
from uav_scheduler.vehicle.mavlink.readback import end_transfer
from uav_scheduler.vehicle.mavlink.remote import Procedure, Remote, VehicleError
from uav_scheduler.vehicle.mavlink.wire import mavlink

_ASK_FOR_TELEMETRY_S = 3.0
_FIX_LASTS_S = 10.0
_PROGRESS, _PROGRESS_WITHIN_S = ("MISSION_CURRENT", "GLOBAL_POSITION_INT"), 5.0
# It hovers while we try, so after this many failed uploads it is sent home.
_FAILURES_IN_THE_AIR = 2
_HALF_WRITTEN = "its mission may be half written"


class MavlinkBackend:
    """Call `advance` after every poll of the link."""

    real = True

    def __init__(self, link: Link, system_id: int, drafter: Drafter) -> None:
        self._link, self._system_id, self._drafter = link, system_id, drafter
        self._handler: Handler | None = None
        self._procedure: Procedure[None] | None = None
        self._news: deque[Happening] = deque()
        self._reading: Reading | None = None
        self._wanted: Sortie | None = None
        self._launch_wanted = self._airborne = False
        # Why it is out of our hands.
        self._lost_to: str | None = None
        self._mission_s = self._polled_s = self._ask_s = 0.0
        self._failures, self._down_s = 0, math.inf
        self._warned: dict[str, str | None] = {}

    def read(self) -> Reading | None:
        return self._reading

    def load(self, sortie: Sortie) -> None:
        self._wanted = sortie

    def launch(self) -> None:
        self._launch_wanted = True

    def swap(self) -> None:
        """The crew has done it."""

    def advance(self, until_s: float) -> Happening | None:
        self._mission_s = until_s
        vehicle = self._link.vehicles.get(self._system_id)
        if vehicle and vehicle.now_s != self._polled_s and not self._news:
            self._polled_s = vehicle.now_s
            self._step(vehicle)
        return self._news.popleft() if self._news else None

    def _step(self, vehicle: Remote) -> None:
        if self._handler is None and vehicle.now_s >= self._ask_s:
            self._ask_for_telemetry(vehicle)
        if vehicle.now_s < vehicle.first_heard_s + LISTEN_S:
            return
        self._reading = self._read(vehicle)
        if self._handler is None:
            if self._reading is None:
                return
            self._handler = Handler(vehicle, self._drafter, lambda: self._mission_s)
        handler = self._handler
        if not vehicle.unfit:
            self._follow(vehicle, handler)
        if self._down_s == math.inf and self._keeps_control(vehicle, handler):
            if vehicle.now_s >= self._ask_s:
                self._ask_for_telemetry(vehicle)
            self._work(vehicle, handler)

    def _ask_for_telemetry(self, vehicle: Remote) -> None:
        self._ask_s = vehicle.now_s + _ASK_FOR_TELEMETRY_S
        request_missing_telemetry(vehicle)

    def _read(self, vehicle: Remote) -> Reading | None:
        fix, datum, uav = vehicle.fix, self._drafter.datum, self._drafter.uav
        self._warn("unfit", vehicle.unfit)
        if vehicle.unfit or vehicle.silent:
            return None
        if fix is None or vehicle.now_s - fix.heard_s > _FIX_LASTS_S:
            return None
        if self._reading and fix.heard_s < vehicle.now_s:
            return self._reading._replace(battery=vehicle.battery)
        try:
            datum.hear(uav, fix)
            point = datum.to_local(fix)
        except ValueError:
            self._warn("far", "it is over 1,000 km from the mission; check the origin and its home")
            return None
        if datum.amsl_m is None:
            return None
        if not vehicle.armed and abs(error_m := datum.error_m(uav, fix)) > TOLERANCE_M:
            self._warn("height", self._warned.get("height") or misplaced(error_m))
        # A metre to one side, a forecast would have it climb to its layer again to cross that.
        if self._handler and (tracker := self._handler.tracker) and (stop := tracker.overhead()):
            point = (*stop, point[2])
        return Reading(point, vehicle.battery)

    def _follow(self, vehicle: Remote, handler: Handler) -> None:
        if vehicle.airborne and not self._airborne:
            self._airborne = True
            self._tell("took_off")
        if tracker := handler.tracker:
            self._news.extend(tracker.news(self._mission_s))
            if tracker.meddled and vehicle.airborne:
                handler.authority.yield_to(tracker.meddled)
                handler.tracker = None
        if vehicle.armed or not self._airborne:
            self._down_s = math.inf
            return
        # After a gap, the heartbeat may come before the reports of how far it got.
        self._down_s = min(self._down_s, vehicle.now_s)
        reported = all(vehicle.last_heard_s(kind) >= self._down_s for kind in _PROGRESS)
        if reported or vehicle.now_s > self._down_s + _PROGRESS_WITHIN_S:
            self._drop_work(vehicle, handler)
            if self._lost_to == UNHEARD and not vehicle.in_failsafe:
                self._tell("handed_back")
            handler.tracker, self._failures, self._airborne, self._lost_to = None, 0, False, None
            self._tell("landed")

    def _keeps_control(self, vehicle: Remote, handler: Handler) -> bool:
        cause = handler.authority.lost_to()
        if cause is None and self._reading is None:
            cause = "it does not know where it is"
        if cause and not self._lost_to:
            mixed = handler.writing and vehicle.dialect.writes_in_place
            self._drop_work(vehicle, handler)
            self._tell("uncontrolled", f"{cause}; {_HALF_WRITTEN}" if mixed else cause)
        elif self._lost_to and not cause:
            self._tell("handed_back")
        self._lost_to = cause
        return cause is None

    def _work(self, vehicle: Remote, handler: Handler) -> None:
        if self._airborne and not vehicle.airborne and self._procedure:
            # To go on would be to take off with no go-ahead.
            with suppress(StopIteration):
                self._procedure.throw(VehicleError("it has touched down"))
            self._drop_work(vehicle, handler)
        if self._wanted and handler.writing and not self._launch_wanted:
            wanted = self._wanted
            self._drop_work(vehicle, handler)
            self._wanted = wanted
        if self._procedure is None and self._launch_wanted:
            self._procedure = self._launching(handler)
        elif self._procedure is None and self._wanted and _can_be_loaded(vehicle, handler):
            self._procedure, self._wanted = self._loading(vehicle, handler, self._wanted), None
        # A procedure yields None for as long as it goes on.
        if self._procedure is not None and next(self._procedure, True):
            self._procedure = None

    def _drop_work(self, vehicle: Remote, handler: Handler) -> None:
        if handler.writing:
            end_transfer(vehicle, mavlink.MAV_MISSION_OPERATION_CANCELLED)
        if self._procedure:
            self._procedure.close()
        self._procedure = self._wanted = None
        self._launch_wanted = handler.writing = False

    def _loading(self, vehicle: Remote, handler: Handler, sortie: Sortie) -> Procedure[None]:
        load = handler.load_in_the_air if vehicle.airborne else handler.load_on_the_ground
        try:
            yield from load(sortie)
        except VehicleError as error:
            self._tell("refused", str(error), sortie)
            self._failures += vehicle.airborne
        else:
            self._tell("aboard", sortie=sortie)
            self._failures = 0
        try:
            if self._failures >= _FAILURES_IN_THE_AIR:
                raise VehicleError("no route could be loaded")
            # Only after `aboard`, since it may finish a stop before a heartbeat shows it flying.
            if vehicle.airborne and handler.tracker and handler.tracker.sortie is sortie:
                yield from handler.change_mode("mission")
        except VehicleError as error:
            yield from self._send_home(vehicle, handler, str(error))

    def _send_home(self, vehicle: Remote, handler: Handler, cause: str) -> Procedure[None]:
        if not vehicle.airborne:
            return
        try:
            yield from handler.change_mode("return")
        except VehicleError as error:
            handler.authority.yield_to(f"{cause}, and {error}; a pilot must land it")
        else:
            handler.authority.yield_to(f"{cause}, so it is returning to launch")

    def _launching(self, handler: Handler) -> Procedure[None]:
        try:
            yield from handler.launch()
        except VehicleError as error:
            self._tell("not_launched", str(error))
        self._launch_wanted = False

    def _warn(self, subject: str, text: str | None) -> None:
        if text and text != self._warned.get(subject):
            self._tell("warning", text)
        self._warned[subject] = text

    def _tell(self, kind: HappeningKind, detail: str = "", sortie: Sortie | None = None) -> None:
        self._news.append(Happening(kind, self._mission_s, sortie, detail=detail))


def _can_be_loaded(vehicle: Remote, handler: Handler) -> bool:
    if not vehicle.airborne:
        return not vehicle.armed
    return not (handler.tracker and handler.tracker.near_the_ground)
