"""The mission protocol. A mission counts as aboard only once it has been read back."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from uav_scheduler.vehicle.mavlink.exchange import Retries, ask, pause
from uav_scheduler.vehicle.mavlink.items import Item
from uav_scheduler.vehicle.mavlink.readback import UnreadError, difference, end_transfer
from uav_scheduler.vehicle.mavlink.remote import Procedure, Remote, VehicleError
from uav_scheduler.vehicle.mavlink.wire import Message, mavlink, name_of

_ATTEMPTS = 6
# Nothing is begun again after this long.
_PATIENCE_S, _PATIENCE_S_PER_ITEM = 40.0, 4.0
# The same outcome this often is not the link's doing.
_REPEATS = 3
_MOST_ITEMS = 65535
# These may answer a stray copy of a message, while the transfer goes on.
_VAGUE = (
    mavlink.MAV_MISSION_ERROR,
    mavlink.MAV_MISSION_DENIED,
    mavlink.MAV_MISSION_OPERATION_CANCELLED,
)
_AFTER_VAGUE_S = 2.0
# ArduPilot refuses to clear a mission until its own 8 s wait for the next item is over.
_CLEAR_WITHIN_S = 10.0


@dataclass
class _Attempt:
    # The furthest item that it asked for.
    asked: int = -1
    # Its last MAV_MISSION_RESULT, if any.
    result: int | None = None

    @property
    def accepted(self) -> bool:
        return bool(self.result == mavlink.MAV_MISSION_ACCEPTED)

    @property
    def refused(self) -> bool:
        return not self.accepted and self.result not in (None, *_VAGUE)

    def trouble(self, items: Sequence[Item]) -> str:
        subject = f"the mission of {len(items)} items"
        if self.asked >= 0:
            subject = f"item {self.asked} ({name_of('MAV_CMD', items[self.asked].command)})"
        if self.result is None:
            return f"no answer came to {subject}"
        return f"{subject} was refused with {name_of('MAV_MISSION_RESULT', self.result)}"


def install(vehicle: Remote, items: Sequence[Item]) -> Procedure[None]:
    """Put the mission aboard and read it back, or raise VehicleError and leave no wrong one."""
    if len(items) > _MOST_ITEMS:
        raise VehicleError(f"MAVLink cannot carry a mission of {len(items)} items")
    if vehicle.dialect.ignores_repeats and not vehicle.armed:
        yield from _clear_if_the_same(vehicle, items)
    troubles: Counter[str] = Counter()
    touched, give_up_s = False, vehicle.now_s + _PATIENCE_S + _PATIENCE_S_PER_ITEM * len(items)
    for _ in range(_ATTEMPTS):
        attempt = yield from _send(vehicle, items)
        touched |= attempt.accepted or (vehicle.dialect.writes_in_place and attempt.asked >= 0)
        trouble = attempt.trouble(items) + vehicle.complaint
        if attempt.asked == len(items) - 1 and not attempt.refused:
            # Even with no word of acceptance, since that may be all that was lost.
            try:
                found = yield from difference(vehicle, items, give_up_s)
            except UnreadError as error:
                found = str(error)
            if found is None:
                return
            trouble = found if attempt.accepted else trouble
        end_transfer(vehicle, mavlink.MAV_MISSION_OPERATION_CANCELLED)
        troubles[trouble] += 1
        hopeless = troubles[trouble] == _REPEATS or vehicle.silent or vehicle.now_s > give_up_s
        if attempt.refused or hopeless:
            break
        yield from pause(vehicle, 2 * vehicle.wait_s)
    if not touched:
        raise VehicleError(trouble)
    if (yield from clear(vehicle)):
        raise VehicleError(f"{trouble}; the mission aboard has been cleared")
    raise VehicleError(f"{trouble}; the mission aboard may be half written, so do not fly it")


def rewind(vehicle: Remote) -> Procedure[bool]:
    """Make the first item current, as an upload alone does not. Return whether it confirmed."""
    first = vehicle.dialect.first_item
    # The command replaces the message in the specification, but older autopilots lack it.
    command = (mavlink.MAV_CMD_DO_SET_MISSION_CURRENT, 0, first, 0, 0, 0, 0, 0, 0)

    def confirms(reply: Message) -> bool:
        return bool(reply.get_type() == "MISSION_CURRENT" and reply.seq == first)

    for question in (
        mavlink.MAVLink_mission_set_current_message(*vehicle.target, first),
        mavlink.MAVLink_command_long_message(*vehicle.target, *command),
    ):
        if (yield from ask(vehicle, question, confirms, tries=5)):
            return True
    return False


def _send(vehicle: Remote, items: Sequence[Item]) -> Procedure[_Attempt]:
    attempt, last = _Attempt(), len(items) - 1
    vehicle.forget_replies()
    retries = Retries(vehicle, mavlink.MAVLink_mission_count_message(*vehicle.target, len(items)))
    vague_s = 0.0
    while True:
        yield
        for reply in vehicle.replies():
            if reply.get_type().startswith("MISSION_REQUEST") and reply.seq <= last:
                message = _item_message(vehicle, reply.seq, items[reply.seq])
                if reply.seq > attempt.asked:
                    retries.answered()
                    attempt, retries = _Attempt(reply.seq), Retries(vehicle, message)
                else:
                    vehicle.send(message)
            elif reply.get_type() == "MISSION_ACK" and _bears_on(reply, attempt.asked == last):
                vague_s = vehicle.now_s if attempt.result is None else vague_s
                attempt.result = reply.type
                if attempt.accepted or attempt.refused:
                    return attempt
        waited_s = vehicle.now_s - vague_s
        if attempt.result is not None and waited_s > max(_AFTER_VAGUE_S, 3 * vehicle.wait_s):
            return attempt
        if not retries.keep_trying():
            return attempt


def _bears_on(ack: Message, all_sent: bool) -> bool:
    if ack.type == mavlink.MAV_MISSION_ACCEPTED:
        return all_sent
    # ArduPilot's answer to an item that came twice.
    return bool(ack.type != mavlink.MAV_MISSION_INVALID_SEQUENCE)


def _item_message(vehicle: Remote, seq: int, item: Item) -> Message:
    current, goes_on = int(seq == 0), 1
    head = (*vehicle.target, seq, item.frame, item.command, current, goes_on)
    place = (item.lat_e7, item.lon_e7, item.alt_m)
    return mavlink.MAVLink_mission_item_int_message(*head, *item.params, *place)


def _clear_if_the_same(vehicle: Remote, items: Sequence[Item]) -> Procedure[None]:
    try:
        same = (yield from difference(vehicle, items, vehicle.now_s)) is None
    except UnreadError:
        return
    if same:
        yield from clear(vehicle)
    # Lets late copies of these messages arrive before the upload begins.
    yield from pause(vehicle, vehicle.wait_s)


def clear(vehicle: Remote) -> Procedure[bool]:
    def accepts(reply: Message) -> bool:
        return bool(
            reply.get_type() == "MISSION_ACK" and reply.type == mavlink.MAV_MISSION_ACCEPTED
        )

    question = mavlink.MAVLink_mission_clear_all_message(*vehicle.target)
    until_s = vehicle.now_s + _CLEAR_WITHIN_S
    while not (yield from ask(vehicle, question, accepts)):
        if vehicle.now_s > until_s:
            return False
    return True
