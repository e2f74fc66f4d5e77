"""The operator's commands. They are awaited on the web server's thread, and sent on the node's."""

import asyncio
from collections.abc import Iterable
from concurrent.futures import Future
from typing import Any, Literal

from rclpy.executors import Executor
from rclpy.node import Node

from uav_scheduler import msg, srv
from uav_scheduler.model.orders import Reply
from uav_scheduler.model.work import Task
from uav_scheduler.model.zones import Zone
from uav_scheduler.ros import qos
from uav_scheduler.ros.convert.fields import or_none
from uav_scheduler.ros.convert.work import task_message
from uav_scheduler.ros.convert.zones import zone_message

FleetCommand = Literal["hold", "resume", "recall", "stand_down", "go_ahead"]

_SERVICES: dict[str, Any] = {
    "submit_task": srv.SubmitTask,
    "cancel": srv.Cancel,
    "add_zone": srv.AddZone,
    "remove_zone": srv.RemoveZone,
    **dict.fromkeys(("hold", "resume", "recall", "stand_down", "go_ahead"), srv.CommandFleet),
}
_PATIENCE_S = 15.0


class NoAnswerError(RuntimeError):
    """The scheduler neither accepted nor refused. The message says what is known."""


class Commands:
    def __init__(self, node: Node, executor: Executor) -> None:
        self._executor = executor
        self._clients: dict[str, Any] = {
            name: node.create_client(type_, name) for name, type_ in _SERVICES.items()
        }
        self._tasks = node.create_publisher(msg.Task, "tasks", qos.EVENTS)
        self._mishaps = node.create_publisher(msg.Mishap, "mishaps", qos.EVENTS)

    @property
    def can_inject(self) -> bool:
        return bool(self._mishaps.get_subscription_count())

    async def submit(self, task: Task) -> Reply:
        return await self._call("submit_task", task=task_message(task))

    def announce(self, tasks: Iterable[Task]) -> None:
        """With no receipt. The scheduler plans once for a burst, and not once for each task."""

        def publish(messages: list[msg.Task]) -> None:
            for message in messages:
                self._tasks.publish(message)

        self._executor.create_task(publish, list(map(task_message, tasks)))

    async def cancel(self, kind: Literal["task", "job"], id_: str) -> Reply:
        return await self._call("cancel", kind=kind, id=id_)

    async def command(self, name: FleetCommand, uav: str | None) -> Reply:
        """To one UAV, or with None to all."""
        return await self._call(name, uav=uav or "")

    async def add_zone(self, zone: Zone) -> Reply:
        return await self._call("add_zone", zone=zone_message(zone))

    async def remove_zone(self, id_: str) -> Reply:
        return await self._call("remove_zone", id=id_)

    def inject(self, node: str, kind: str, for_s: float | None, factor: float) -> None:
        mishap = msg.Mishap(node=node, kind=kind, for_s=or_none(for_s), factor=float(factor))
        self._executor.create_task(self._mishaps.publish, mishap)

    async def _call(self, name: str, **fields: Any) -> Reply:
        reply: Future[Reply] = Future()
        self._executor.create_task(self._send, name, _SERVICES[name].Request(**fields), reply)
        try:
            return await asyncio.wait_for(asyncio.wrap_future(reply), _PATIENCE_S)
        except TimeoutError:
            raise NoAnswerError(
                "The scheduler has not answered, but may have acted. Check, then try again."
            ) from None

    def _send(self, name: str, request: Any, reply: Future[Reply]) -> None:
        def take(call: Any) -> None:
            reply.set_result(Reply(call.result().accepted, call.result().detail))

        if not reply.set_running_or_notify_cancel():
            return
        # A command is never kept for later, when it might no longer be wanted.
        if self._clients[name].service_is_ready():
            self._clients[name].call_async(request).add_done_callback(take)
        else:
            reply.set_exception(NoAnswerError("The scheduler is out of reach. Nothing was sent."))
