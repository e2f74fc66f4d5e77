"""One autopilot as the link hears it: what it last said, and a way to answer."""

import math
from collections import deque
from collections.abc import Callable, Generator, Hashable, Iterator
from typing import NamedTuple, TypeVar

from uav_scheduler.vehicle.mavlink.dialects import Mode, dialect_of
from uav_scheduler.vehicle.mavlink.senders import Senders
from uav_scheduler.vehicle.mavlink.wire import Message, mavlink

_Result = TypeVar("_Result")
# A conversation with a vehicle. It yields to wait, and is resumed once the link has been polled.
Procedure = Generator[None, None, _Result]

_REPLIES = frozenset(
    [
        "COMMAND_ACK",
        "MISSION_ACK",
        "MISSION_COUNT",
        "MISSION_CURRENT",
        "MISSION_ITEM",
        "MISSION_ITEM_INT",
        "MISSION_REQUEST",
        "MISSION_REQUEST_INT",
    ]
)
# The first two are the mission protocol's own. A round trip, once measured, sets the wait.
_FIRST_WAIT_S, _SHORTEST_WAIT_S, _LONGEST_WAIT_S = 1.5, 0.25, 3.0
_BATTERY_LASTS_S = 10.0
_COMPLAINT_LASTS_S = 5.0
# A lossy link drops five heartbeats in a row every hour or so, but not all else with them.
_SILENT_AFTER_S, _NO_HEARTBEAT_S = 5.0, 10.0
_CANNOT_HOVER = (
    mavlink.MAV_TYPE_FIXED_WING,
    mavlink.MAV_TYPE_GROUND_ROVER,
    mavlink.MAV_TYPE_SURFACE_BOAT,
    mavlink.MAV_TYPE_SUBMARINE,
    *range(19, 26),  # The VTOL types, whose modes and take-off differ.
)


class VehicleError(Exception):
    """The vehicle refused, or did not answer."""


class Fix(NamedTuple):
    lat: float
    lon: float
    amsl_m: float
    above_home_m: float
    uptime_s: float
    heard_s: float


class Remote:
    def __init__(
        self, heartbeat: Message, now_s: float, send: Callable[[Message, "Remote"], None]
    ) -> None:
        self.system_id: int = heartbeat.get_srcSystem()
        self.component_id: int = heartbeat.get_srcComponent()
        self.dialect = dialect_of(heartbeat.autopilot)
        self.heartbeat = heartbeat
        self.now_s = self.heard_s = self.first_heard_s = now_s
        self.peer: Hashable = None
        self.speaks_version_1 = False
        self.fix: Fix | None = None
        # The newest MISSION_CURRENT.
        self.current: Message | None = None
        # Counts the missions that it has taken from other ground stations.
        self.foreign_uploads = 0
        self.wait_s = _FIRST_WAIT_S
        self._send = send
        self._senders = Senders()
        self._replies: deque[Message] = deque(maxlen=200)
        self._landed_state = mavlink.MAV_LANDED_STATE_UNDEFINED
        # The share left, and when that was heard, by each kind of message that gives it.
        self._batteries: dict[str, tuple[float, float]] = {}
        self._kinds_heard_s: dict[str, float] = {}
        self._complaint = ("", -math.inf)

    @property
    def target(self) -> tuple[int, int]:
        return self.system_id, self.component_id

    @property
    def silent(self) -> bool:
        quiet_s = self.now_s - max(self._kinds_heard_s.values(), default=self.heard_s)
        return quiet_s > _SILENT_AFTER_S or self.now_s - self.heard_s > _NO_HEARTBEAT_S

    @property
    def armed(self) -> bool:
        return bool(self.heartbeat.base_mode & mavlink.MAV_MODE_FLAG_SAFETY_ARMED)

    @property
    def mode(self) -> Mode | None:
        """None for a mode that only a pilot would choose."""
        return self.dialect.mode_of(self.heartbeat.custom_mode)

    @property
    def in_failsafe(self) -> bool:
        return self.heartbeat.system_status in (
            mavlink.MAV_STATE_CRITICAL,
            mavlink.MAV_STATE_EMERGENCY,
            mavlink.MAV_STATE_FLIGHT_TERMINATION,
        )

    @property
    def airborne(self) -> bool:
        if self._landed_state == mavlink.MAV_LANDED_STATE_UNDEFINED:
            return self.armed and self.fix is not None and abs(self.fix.above_home_m) > 1
        return self.armed and self._landed_state != mavlink.MAV_LANDED_STATE_ON_GROUND

    @property
    def battery(self) -> float | None:
        """The lower, since PX4 puts its weakest pack in SYS_STATUS, which need not be the first."""
        since_s = self.now_s - _BATTERY_LASTS_S
        fresh = (share for share, heard_s in self._batteries.values() if heard_s > since_s)
        return min(fresh, default=None)

    @property
    def complaint(self) -> str:
        """Its latest warning, to follow a sentence. It usually says why a command was refused."""
        text, heard_s = self._complaint
        return f" (it says: {text})" if self.now_s - heard_s < _COMPLAINT_LASTS_S else ""

    @property
    def unfit(self) -> str | None:
        """Why it must be given no mission, if so."""
        if self._senders.are_two(self.now_s):
            return f"two vehicles share system id {self.system_id}; give each its own"
        if self.heartbeat.type in _CANNOT_HOVER:
            return f"system {self.system_id} is not a multicopter, and only those are supported"
        return None

    def last_heard_s(self, kind: str) -> float:
        return self._kinds_heard_s.get(kind, -math.inf)

    def send(self, message: Message) -> None:
        self._send(message, self)

    def replies(self) -> Iterator[Message]:
        """Takes the answers that have come for us, oldest first."""
        while self._replies:
            yield self._replies.popleft()

    def forget_replies(self) -> None:
        self._replies.clear()

    def measure(self, round_trip_s: float) -> None:
        wanted_s = min(max(1.5 * round_trip_s, _SHORTEST_WAIT_S), _LONGEST_WAIT_S)
        self.wait_s += (wanted_s - self.wait_s) / 2

    def back_off(self) -> None:
        self.wait_s = min(self.wait_s * 1.1, _LONGEST_WAIT_S)

    def hear(self, message: Message, peer: Hashable, for_us: bool) -> None:
        kind = message.get_type()
        is_newest = self._senders.is_newest(kind, peer, message.get_seq(), self.now_s)
        if getattr(message, "mission_type", 0) != mavlink.MAV_MISSION_TYPE_MISSION:
            return
        if kind in _REPLIES and for_us and (is_newest or kind != "MISSION_CURRENT"):
            self._replies.append(message)
        if kind == "MISSION_ACK" and not for_us and message.type == mavlink.MAV_MISSION_ACCEPTED:
            self.foreign_uploads += 1
        if is_newest:
            self.peer, self._kinds_heard_s[kind] = peer, self.now_s
            self.speaks_version_1 = message.get_msgbuf()[0] == mavlink.PROTOCOL_MARKER_V1
            self._note(kind, message)

    def _note(self, kind: str, message: Message) -> None:
        if kind == "HEARTBEAT":
            self.heartbeat, self.heard_s = message, self.now_s
            self.dialect = dialect_of(message.autopilot)
        elif kind == "GLOBAL_POSITION_INT" and _is_on_earth(message):
            degrees = (message.lat / 1e7, message.lon / 1e7)
            heights_m = (message.alt / 1e3, message.relative_alt / 1e3)
            self.fix = Fix(*degrees, *heights_m, message.time_boot_ms / 1e3, self.now_s)
            if not self.armed:
                self._senders.stands_at(message.lat, message.lon, self.now_s)
        elif kind == "SYS_STATUS" or (kind == "BATTERY_STATUS" and message.id == 0):
            # -1 is unknown. A battery other than the first may be the payload's.
            if 0 <= message.battery_remaining <= 100:
                self._batteries[kind] = (message.battery_remaining / 100, self.now_s)
        elif kind == "EXTENDED_SYS_STATE":
            self._landed_state = message.landed_state
        elif kind == "MISSION_CURRENT":
            self.current = message
        elif kind == "STATUSTEXT" and message.severity <= mavlink.MAV_SEVERITY_WARNING:
            self._complaint = ("".join(filter(str.isprintable, message.text)), self.now_s)


def _is_on_earth(position: Message) -> bool:
    """With no fix, ArduPilot sends zeros."""
    return bool(0 < abs(position.lat) <= 90e7 and abs(position.lon) <= 180e7)
