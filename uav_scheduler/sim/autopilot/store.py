"""The vehicle's side of the mission protocol."""

import math
from collections.abc import Callable
from copy import copy

from uav_scheduler.vehicle.mavlink.wire import Message, mavlink

_COMMANDS_WITH_A_PLACE = (16, 21, 22)


class Store:
    """What both dialects share. `items` are MISSION_ITEM_INT messages, as they were stored."""

    ask_again_s, give_up_s, capacity = 0.0, 0.0, 0

    def __init__(self, send: Callable[[Message], None]) -> None:
        self.items: list[Message] = []
        self.current = 0
        self.finished = False
        # A fault: the result with which to refuse the item of each sequence number.
        self.refusals: dict[int, int] = {}
        self._send = send
        self._now_s = self._asked_s = self._heard_s = 0.0
        self._partner = (0, 0)
        self._receiving = False
        self._next = self._count = 0

    def hear(self, message: Message) -> None:
        """A message such as MISSION_CLEAR_ALL goes to the dialect's `_on_clear_all`."""
        sender = (message.get_srcSystem(), message.get_srcComponent())
        handle = getattr(self, f"_on_{message.get_type().lower().removeprefix('mission_')}", None)
        if handle is None:
            return
        # It keeps no fence or rally points, which have mission types of their own.
        if kind := getattr(message, "mission_type", 0):
            unsupported = mavlink.MAV_MISSION_UNSUPPORTED
            self._send(mavlink.MAVLink_mission_ack_message(*sender, unsupported, kind))
        elif self._receiving and sender != self._partner:
            self._send(mavlink.MAVLink_mission_ack_message(*sender, mavlink.MAV_MISSION_DENIED))
        else:
            self._partner = sender
            handle(message)

    def advance(self, now_s: float) -> None:
        self._now_s = now_s
        if now_s - self._heard_s > self.give_up_s:
            self._give_up()
        elif self._receiving and now_s - self._asked_s > self.ask_again_s:
            self._ask()

    def _give_up(self) -> None:
        self._receiving = False

    def _request(self) -> Message:
        return mavlink.MAVLink_mission_request_int_message(*self._partner, self._next)

    def _ask(self) -> None:
        self._asked_s = self._now_s
        self._send(self._request())

    def _ack(self, result: int) -> None:
        self._send(mavlink.MAVLink_mission_ack_message(*self._partner, result))

    def _begin(self, count: int) -> None:
        if count > self.capacity:
            self._ack(mavlink.MAV_MISSION_NO_SPACE)
        else:
            self._receiving, self._next, self._count, self._heard_s = True, 0, count, self._now_s
            self._ask()

    def _hand_over(self, seq: int) -> None:
        item = copy(self.items[seq])
        item.target_system, item.target_component = self._partner
        item.current = int(seq == self.current)
        self._send(item)


class Px4Store(Store):
    """Swaps the whole mission once it is complete, and serves downloads strictly in order."""

    ask_again_s, give_up_s, capacity = 0.25, 5.0, 500
    _sending = False
    _draft: list[Message]

    def _give_up(self) -> None:
        self._receiving = self._sending = False

    def _on_count(self, message: Message) -> None:
        if self._sending or (self._receiving and self._next):
            self._ack(mavlink.MAV_MISSION_ERROR)
        else:
            self._draft = []
            self._begin(message.count)

    def _on_item_int(self, item: Message) -> None:
        if not self._receiving:
            is_repeat = item.seq + 1 == self._next and not self._sending
            self._ack(mavlink.MAV_MISSION_ACCEPTED if is_repeat else mavlink.MAV_MISSION_ERROR)
            return
        self._heard_s = self._now_s
        if item.seq != self._next:
            return
        if (item.command in _COMMANDS_WITH_A_PLACE) == (item.frame == mavlink.MAV_FRAME_MISSION):
            self.refusals[item.seq] = mavlink.MAV_MISSION_UNSUPPORTED
        if item.seq in self.refusals:
            self._receiving = False
            self._ack(self.refusals[item.seq])
            return
        item.frame = {0: 5, 3: 6}.get(item.frame, item.frame)
        self._draft.append(item)
        self._next += 1
        if self._next < self._count:
            self._ask()
            return
        if list(map(_content, self._draft)) != list(map(_content, self.items)):
            self.items, self.finished = self._draft, False
            self.current = next((item.seq for item in self.items if item.current), self.current)
        self._receiving = False
        self._ack(mavlink.MAV_MISSION_ACCEPTED)

    def _on_request_list(self, _: Message) -> None:
        if not self._receiving:
            self._sending, self._next, self._heard_s = True, 0, self._now_s
            self._send(mavlink.MAVLink_mission_count_message(*self._partner, len(self.items)))

    def _on_request_int(self, request: Message) -> None:
        if not self._sending:
            return
        if request.seq in (self._next - 1, self._next) and request.seq < len(self.items):
            self._next, self._heard_s = request.seq + 1, self._now_s
            self._hand_over(request.seq)
        else:
            self._sending = False
            self._ack(mavlink.MAV_MISSION_ERROR)

    def _on_ack(self, ack: Message) -> None:
        self._sending = False
        self._receiving &= ack.type != mavlink.MAV_MISSION_OPERATION_CANCELLED

    def _on_clear_all(self, _: Message) -> None:
        if not self._receiving and not self._sending:
            self.items, self.current, self.finished = [], 0, False
            self._ack(mavlink.MAV_MISSION_ACCEPTED)

    def _on_set_current(self, message: Message) -> None:
        if not self._receiving and not self._sending and message.seq < len(self.items):
            self.current = message.seq


class ArduPilotStore(Store):
    """Writes each item over the old one as it comes, and keeps home in item 0."""

    ask_again_s, give_up_s, capacity = 1.0, 8.0, 700
    home: tuple[int, int, float] = (0, 0, 0.0)

    def _give_up(self) -> None:
        if self._receiving:
            self._receiving = False
            self._ack(mavlink.MAV_MISSION_OPERATION_CANCELLED)

    def _request(self) -> Message:
        return mavlink.MAVLink_mission_request_message(*self._partner, self._next)

    def _on_count(self, message: Message) -> None:
        if message.count <= self.capacity:
            del self.items[message.count :]
        self._begin(message.count)

    def _on_item_int(self, item: Message) -> None:
        if not self._receiving:
            self._ack(mavlink.MAV_MISSION_ERROR)
            return
        if item.seq != self._next:
            self._ack(mavlink.MAV_MISSION_INVALID_SEQUENCE)
            return
        if item.command not in _COMMANDS_WITH_A_PLACE and math.isnan(item.param4):
            self.refusals[item.seq] = mavlink.MAV_MISSION_INVALID_PARAM4
        if item.seq in self.refusals:
            self._receiving = False
            self._ack(self.refusals[item.seq])
            return
        self.items[item.seq : item.seq + 1] = [self._packed(item)]
        self._next, self._heard_s = self._next + 1, self._now_s
        self._receiving = self._next < self._count
        self._ask() if self._receiving else self._ack(mavlink.MAV_MISSION_ACCEPTED)

    def _packed(self, item: Message) -> Message:
        if item.seq == 0:
            item.command, item.frame, (item.x, item.y, item.z) = 16, 0, self.home
        if item.command in _COMMANDS_WITH_A_PLACE:
            item.param1, item.param4 = int(item.param1), float(item.command == 21)
            item.z = int(item.z * 100) / 100
        else:
            item.frame = 0
        return item

    def _on_request_list(self, _: Message) -> None:
        if self._receiving:
            self._ack(mavlink.MAV_MISSION_DENIED)
        else:
            self._send(mavlink.MAVLink_mission_count_message(*self._partner, len(self.items)))

    def _on_request_int(self, request: Message) -> None:
        if self._receiving or request.seq >= len(self.items):
            self._ack(mavlink.MAV_MISSION_DENIED)
        else:
            self._hand_over(request.seq)

    def _on_clear_all(self, _: Message) -> None:
        if not self._receiving:
            self.items, self.current = [], 0
        self._ack(mavlink.MAV_MISSION_ERROR if self._receiving else mavlink.MAV_MISSION_ACCEPTED)

    def _on_set_current(self, message: Message) -> None:
        if message.seq < len(self.items):
            self.current, self.finished = max(message.seq, 1), False


def _content(item: Message) -> tuple[object, ...]:
    return (item.command, item.frame, item.param1, item.param2, item.x, item.y, item.z)
