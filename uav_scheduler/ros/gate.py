"""The way in for all messages and requests. What is too large or too frequent is not even read."""

import time
from collections.abc import Callable, Hashable, Mapping
from functools import partial, wraps
from typing import Any

from rclpy.event_handler import SubscriptionEventCallbacks
from rclpy.node import Node
from rclpy.qos import QoSProfile
from rclpy.serialization import deserialize_message, serialize_message
from rclpy.service import Service

from uav_scheduler.model.errors import InputError
from uav_scheduler.model.orders import Reply
from uav_scheduler.ros import limits, qos
from uav_scheduler.ros.backlog import Backlog
from uav_scheduler.ros.station import Station

_LONGEST_NAME = 200
_QUEUED_NS = 20_000_000


class Gate:
    def __init__(self, node: Node, station: Station, knows: Callable[[str], bool]) -> None:
        """`knows` says whether a node is in the fleet."""
        self._node, self._station, self._knows = node, station, knows
        self._backlog = Backlog(station.executor.create_task)

    def subscribe(
        self, topic: str, type_: type, profile: QoSProfile, handle: Callable[[Any], object]
    ) -> None:
        station, flow = self._station, limits.flow_of(topic)
        by_node = topic in ("telemetry", "failures")
        allowances = limits.Allowances(flow.rate, station.steady_s)
        strangers = limits.Allowances(limits.STRANGERS, station.steady_s)

        def receive(data: bytes, info: Mapping[str, Any]) -> None:
            node, weight = _first_text(data) if by_node else "", _weight(len(data))
            sender = _publisher(info), node
            if len(data) > flow.most_bytes:
                id_ = f"{_first_text(data)!r}: " if topic in ("tasks", "jobs", "demands") else ""
                ignore(node, id_ + _too_large(len(data), flow))
            elif by_node and not self._knows(node):
                if strangers.take(_publisher(info), weight):
                    read(node, data)
                else:
                    cause = _too_often(limits.STRANGERS)
                    station.complain(f"Ignored unknown nodes on '{topic}': {cause}", about=topic)
            elif not allowances.take(sender, weight):
                ignore(node, _too_often(flow.rate))
            elif topic == "telemetry" and (self._backlog or _has_queued(info)):
                if sender in self._backlog:  # It is not silent: we have not read its last.
                    station.dispatcher.excuse_node(node, station.now_s())
                self._backlog.add(sender, partial(read, node, data))
            else:
                read(node, data)

        def read(node: str, data: bytes) -> None:
            try:
                handle(_decoded(data, type_))
            except ValueError as error:
                ignore(node, str(error))
            except Exception as error:  # noqa: BLE001
                station.survive(error, f"a message on '{topic}'")
            if topic == "failures":
                station.act_urgently()
            else:
                station.act_soon()

        def ignore(node: str, cause: str) -> None:
            sender = f" from {node!r}" if by_node else ""
            station.complain(f"Ignored a message on '{topic}'{sender}: {cause}", about=topic)

        def mismatch(_: object) -> None:
            station.complain(qos.mismatch_text(topic, "publisher", profile))

        callbacks = SubscriptionEventCallbacks(incompatible_qos=mismatch)
        self._node.create_subscription(
            type_, topic, _for_any_executor(receive), profile, event_callbacks=callbacks, raw=True
        )

    # Quoted, as Jazzy's Service is not generic.
    def serve(self, name: str, type_: type, handle: Callable[[Any], Reply]) -> "Service[Any, Any]":
        station, flow = self._station, limits.flow_of(name)
        allowance = limits.Allowances(flow.rate, station.steady_s)

        def reply_to(request: Any) -> Reply:
            if (size := len(serialize_message(request))) > flow.most_bytes:
                return Reply(False, _too_large(size, flow))
            if not allowance.take(None, _weight(size)):
                return Reply(False, _too_often(flow.rate))
            reply = handle(request)
            # The answer is a promise, so the journal is written first.
            station.act()
            if reply.accepted and (fault := station.journal_fault):
                return Reply(False, f"in force, but a restart would lose it ({fault}); ask again")
            return reply

        def answer(request: Any, response: Any) -> Any:
            try:
                reply = reply_to(request)
            except ValueError as error:
                reply = Reply(False, str(error))
            except Exception as error:  # noqa: BLE001
                station.survive(error, f"a call of '{name}'")
                reply = Reply(False, f"the scheduler failed on this request: {error!r:.300}")
            response.accepted, response.detail = reply.accepted, reply.detail
            return response

        return self._node.create_service(type_, name, answer)


def _for_any_executor(receive: Callable[[bytes, Mapping[str, Any]], None]) -> Callable[..., None]:
    """A signature with two parameters asks who sent it, but the events executor passes one pair."""

    @wraps(receive)
    def callback(*given: Any) -> None:
        receive(*(given[0] if len(given) == 1 else given))

    return callback


def _decoded(data: bytes, type_: type) -> Any:
    try:
        return deserialize_message(data, type_)
    except (RuntimeError, ValueError):
        raise InputError(
            "it cannot be decoded; send text as UTF-8, and build the sender with these messages"
        ) from None


def _first_text(data: bytes) -> str:
    """A message's first field, which must be a string, read straight from its CDR encoding."""
    length = int.from_bytes(data[4:8], "little" if data[1:2] == b"\x01" else "big")
    return data[8 : 8 + min(length - 1, _LONGEST_NAME)].decode(errors="replace")


def _publisher(info: Mapping[str, Any]) -> Hashable:
    """None where rclpy does not say. All publishers then count as one."""
    gid = info.get("publisher_gid")
    return bytes(gid["data"]) if gid else None


def _has_queued(info: Mapping[str, Any]) -> bool:
    received_ns = info.get("received_timestamp")
    return bool(received_ns and time.time_ns() > received_ns + _QUEUED_NS)


def _weight(size: int) -> float:
    return max(1.0, size / limits.BYTES_PER_MESSAGE)


def _too_large(size: int, flow: limits.Flow) -> str:
    return f"it has {size:,} bytes, and the limit is {flow.most_bytes:,}; send less in one"


def _too_often(rate: limits.Rate) -> str:
    return f"over the limit of {rate.per_s:,g} a second; slow down, and send it again"
