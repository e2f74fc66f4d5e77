"""Modes, arming and telemetry round a mission store and a copter. It owns no clock."""

from uav_scheduler.model.fleet import Uav
from uav_scheduler.sim.autopilot.copter import Copter, Place
from uav_scheduler.sim.autopilot.store import ArduPilotStore, Px4Store, Store
from uav_scheduler.vehicle.mavlink.ports import Port
from uav_scheduler.vehicle.mavlink.wire import Message, Wire, mavlink

_MODES = {
    "px4": {
        "pilot": 0x00030000,
        "hold": 0x03040000,
        "mission": 0x04040000,
        "return": 0x05040000,
        "land": 0x06040000,
    },
    "ardupilot": {"pilot": 5, "hold": 4, "mission": 3, "return": 6, "land": 9},
}
# All that it can stream, and how often PX4 does so unasked.
_STREAMS_S = {
    "GLOBAL_POSITION_INT": 0.5,
    "MISSION_CURRENT": 1.0,
    "SYS_STATUS": 1.0,
    "EXTENDED_SYS_STATE": 1.0,
    "GPS_RAW_INT": 1.0,
}
_DISARM_AFTER_S = 10.0
_EMPTY = 0.05


class Autopilot:
    """A test plays the pilot and the crew by setting the public fields."""

    def __init__(
        self,
        port: Port,
        dialect: str,
        uav: Uav,
        home: Place,
        system_id: int = 1,
        key: bytes | None = None,
    ) -> None:
        self.port, self.wire = port, Wire(system_id, mavlink.MAV_COMP_ID_AUTOPILOT1, key)
        self.copter, self.dialect, self.is_px4 = Copter(uav, home), dialect, dialect == "px4"
        self.store: Store = Px4Store(self.send) if self.is_px4 else ArduPilotStore(self.send)
        if isinstance(self.store, ArduPilotStore):
            self.store.home = (round(home[0] * 1e7), round(home[1] * 1e7), home[2])
        self.mode, self.armed = "pilot", False
        self.failsafe, self.knows_battery = False, True
        # Why it will not arm, and the ellipsoid's depth below sea level.
        self.objection, self.geoid_m = "", 0.0
        # Every item that it has finished.
        self.flown: list[Message] = []
        self._modes = _MODES[dialect]
        self._started = False
        # ArduPilot streams nothing until it is asked.
        self._periods_s = {"HEARTBEAT": 1.0} | (_STREAMS_S if self.is_px4 else {})
        self._due_s: dict[str, float] = {}
        self._now_s = self._idle_s = 0.0

    def advance(self, now_s: float) -> None:
        seconds, self._now_s = now_s - self._now_s, now_s
        self.store.advance(now_s)
        for peer, data in self.port.read():
            for message in self.wire.decode(peer, data):
                if getattr(message, "target_system", None) == self.wire.system_id:
                    self.hear(message)
        if self.armed:
            self._fly(seconds)
        for kind, period_s in self._periods_s.items():
            if now_s >= self._due_s.get(kind, 0.0):
                self._due_s[kind] = now_s + period_s
                self.send(self._report(kind))

    def send(self, message: Message) -> None:
        self.port.write(self.wire.encode(message))

    def hear(self, message: Message) -> None:
        if message.get_type() == "COMMAND_LONG":
            sender = (message.get_srcSystem(), message.get_srcComponent())
            result = self._obey(message)
            self.send(mavlink.MAVLink_command_ack_message(message.command, result, 0, 0, *sender))
            return
        self.store.hear(message)
        if message.get_type() == "MISSION_SET_CURRENT":
            self.copter.restart_item()
            self.send(self._report("MISSION_CURRENT"))

    def _obey(self, order: Message) -> int:
        accepted, refused = int(mavlink.MAV_RESULT_ACCEPTED), int(mavlink.MAV_RESULT_FAILED)
        if order.command == mavlink.MAV_CMD_SET_MESSAGE_INTERVAL:
            return accepted if self._stream(order.param1, order.param2 / 1e6) else refused
        if order.command == mavlink.MAV_CMD_COMPONENT_ARM_DISARM:
            return accepted if self._arm(order.param1 == 1) else refused
        if order.command == mavlink.MAV_CMD_MISSION_START:
            self._started = self._enter("mission") and (not self.is_px4 or self._arm(True))
            return accepted if self._started else refused
        if order.command == mavlink.MAV_CMD_DO_SET_MODE:
            # They stay floats, since a ground station may fill unused parameters with NaN.
            code = order.param2 * 2**16 + order.param3 * 2**24 if self.is_px4 else order.param2
            mode = next((name for name, known in self._modes.items() if known == code), None)
            return accepted if mode and self._enter(mode) else refused
        return int(mavlink.MAV_RESULT_UNSUPPORTED)

    def _stream(self, message_id: float, period_s: float) -> bool:
        known = mavlink.mavlink_map.get(message_id)
        if known is None or known.msgname not in _STREAMS_S or not period_s > 0:
            return False
        self._periods_s[known.msgname] = period_s
        return True

    def _enter(self, mode: str) -> bool:
        if mode == "mission" and not self.store.items:
            return False
        if mode != self.mode:
            self.copter.restart_item()
        self.mode = mode
        return True

    def _arm(self, armed: bool) -> bool:
        objection = self.objection if armed else ""
        if not armed and self.copter.airborne:
            objection = "In flight"
        if armed and not self.armed and self.mode == "mission" and not self.is_px4:
            objection = "Arm: Auto mode not armable"
        if objection:
            self.send(mavlink.MAVLink_statustext_message(2, objection.encode()))
        elif armed != self.armed:
            self.armed, self._started, self._idle_s = armed, False, 0.0
        return not objection

    def _fly(self, seconds: float) -> None:
        copter, was_airborne = self.copter, self.copter.airborne
        if copter.battery < _EMPTY and not self.failsafe:
            self.failsafe, self.mode = True, "land"
        if self.mode == "mission" and (was_airborne or self.is_px4 or self._started):
            self._fly_the_mission(seconds)
        elif was_airborne and self.mode in ("return", "land"):
            copter.land_at(*(copter.home if self.mode == "return" else copter.place)[:2], seconds)
        elif was_airborne:
            copter.move(copter.place, seconds)
        self._idle_s += 0.0 if copter.airborne else seconds
        if not copter.airborne and (was_airborne or self._idle_s > _DISARM_AFTER_S):
            self.armed = False

    def _fly_the_mission(self, seconds: float) -> None:
        store = self.store
        store.current = max(store.current, 0 if self.is_px4 else 1)
        while not store.finished and store.current < len(store.items):
            item = store.items[store.current]
            if not self.copter.fly_item(item, seconds):
                return
            self.flown.append(item)
            self.copter.restart_item()
            self.send(mavlink.MAVLink_mission_item_reached_message(item.seq))
            store.finished = store.current == len(store.items) - 1
            store.current = 0 if store.finished else store.current + 1
            seconds = 0.0
            self._due_s["MISSION_CURRENT"] = 0.0

    def _report(self, kind: str) -> Message:
        copter, store, uptime_ms = self.copter, self.store, round(self._now_s * 1000)
        lat, lon = (round(degrees * 1e7) for degrees in copter.place[:2])
        amsl_mm, above_mm = (round((copter.place[2] - m) * 1000) for m in (0, copter.home[2]))
        if kind == "GLOBAL_POSITION_INT":
            place = (lat, lon, amsl_mm, above_mm)
            return mavlink.MAVLink_global_position_int_message(uptime_ms, *place, 0, 0, 0, 0)
        if kind == "GPS_RAW_INT":
            ellipsoid_mm = amsl_mm + round(self.geoid_m * 1000)
            fix = (uptime_ms * 1000, 3, lat, lon, amsl_mm, 100, 100, 0, 0, 12, ellipsoid_mm)
            return mavlink.MAVLink_gps_raw_int_message(*fix)
        if kind == "MISSION_CURRENT":
            total = max(len(store.items) - (not self.is_px4), 0)
            state = mavlink.MISSION_STATE_COMPLETE if store.finished else 0
            return mavlink.MAVLink_mission_current_message(store.current, total, state)
        if kind == "SYS_STATUS":
            percent = max(round(copter.battery * 100), 0) if self.knows_battery else -1
            return mavlink.MAVLink_sys_status_message(0, 0, 0, 0, 65535, -1, percent, *[0] * 6)
        if kind == "EXTENDED_SYS_STATE":
            return mavlink.MAVLink_extended_sys_state_message(0, 2 if copter.airborne else 1)
        state = mavlink.MAV_STATE_ACTIVE if self.armed else mavlink.MAV_STATE_STANDBY
        return mavlink.MAVLink_heartbeat_message(
            mavlink.MAV_TYPE_QUADROTOR,
            mavlink.MAV_AUTOPILOT_PX4 if self.is_px4 else mavlink.MAV_AUTOPILOT_ARDUPILOTMEGA,
            1 | mavlink.MAV_MODE_FLAG_SAFETY_ARMED * self.armed,
            self._modes[self.mode],
            mavlink.MAV_STATE_CRITICAL if self.failsafe else state,
            3,
        )
