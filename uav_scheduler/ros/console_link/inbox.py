"""The console's subscriptions. They pass on what the scheduler that it follows has sent."""

from collections import defaultdict, deque
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from rclpy.node import Node
from rclpy.qos import QoSProfile
from rclpy.serialization import deserialize_message

from uav_scheduler import msg
from uav_scheduler.ros import qos
from uav_scheduler.vehicle.allegiance import ANYONE

Handler = Callable[[Any], None]

# Deeper than its publishers', or one scheduler's message could push out another's.
LATEST_OF_EACH = QoSProfile(
    depth=4, reliability=qos.LATEST.reliability, durability=qos.LATEST.durability
)
# A serialised Telemetry has a 4-byte header, then the length of `node`, then its text and a NUL.
_NODE_OFFSET = 8
# A serialised order ends with its `scheduler`.
_SENDER_BYTES = 8


class Inbox:
    """Where a message replaces its sender's last, only the newest is unpacked, at each `drain`.

    So the console's work does not grow with the rate of telemetry or of replanning.
    """

    def __init__(self, node: Node) -> None:
        self._node = node
        self._topics: set[str] = set()
        self._newest: dict[tuple[str, bytes], Callable[[], None]] = {}
        self._followed: int | None = None
        # DDS hands out a latched message only once, and its sender may yet come to be followed.
        self._kept: dict[int, dict[str, deque[Callable[[], None]]]] = defaultdict(dict)

    def each(self, topic: str, type_: type, profile: QoSProfile, handle: Handler) -> None:
        self._subscribe(topic, type_, profile, partial(_unpack, type_, handle))

    def events(self, topic: str, type_: type, handle: Handler) -> None:
        """Until a scheduler is followed, any one's are passed on."""

        def heed(message: Any) -> None:
            if self._followed is None or _sender(message) in (ANYONE, self._followed):
                handle(message)

        self.each(topic, type_, qos.EVENTS, heed)

    def feed(self, topic: str, type_: type, handle: Handler) -> None:
        self.each(topic, type_, qos.FEED, partial(self._keep, topic, qos.FEED.depth, handle))

    def latest(self, topic: str, type_: type, handle: Handler) -> None:
        def receive(data: bytes) -> None:
            key, keep = (topic, data[-_SENDER_BYTES:]), partial(self._keep, topic, 1, handle)
            self._newest.pop(
                key, None
            )  # So that they are unpacked in the order in which they came.
            self._newest[key] = partial(_unpack, type_, keep, data)

        self._subscribe(topic, type_, LATEST_OF_EACH, receive)

    def telemetry(self, handle: Handler) -> None:
        def receive(data: bytes) -> None:
            node = data[_NODE_OFFSET : data.find(0, _NODE_OFFSET)]
            self._newest["telemetry", node] = partial(_unpack, msg.Telemetry, handle, data)

        self._subscribe("telemetry", msg.Telemetry, qos.TELEMETRY, receive)

    def drain(self) -> None:
        newest, self._newest = self._newest, {}
        for unpack in newest.values():
            unpack()

    def follow(self, scheduler: int) -> None:
        self._followed = scheduler
        for kept in self._kept[scheduler].values():
            for handle in kept:
                with suppress(ValueError):
                    handle()

    def _subscribe(self, topic: str, type_: type, profile: QoSProfile, receive: Handler) -> None:
        if topic not in self._topics:
            self._topics.add(topic)
            self._node.create_subscription(type_, topic, receive, profile, raw=True)

    def _keep(self, topic: str, depth: int, handle: Handler, message: Any) -> None:
        sender = _sender(message)
        if sender != ANYONE:
            self._kept[sender].setdefault(topic, deque(maxlen=depth)).append(
                partial(handle, message)
            )
        if sender in (ANYONE, self._followed):
            handle(message)


def _sender(message: Any) -> int:
    return getattr(message, "scheduler", ANYONE)


def _unpack(type_: type, handle: Handler, data: bytes) -> None:
    """The scheduler hears the same bad message, and its complaint reaches the feed."""
    try:
        message: Any = deserialize_message(data, type_)
    except (RuntimeError, ValueError):
        return
    with suppress(ValueError):
        handle(message)
