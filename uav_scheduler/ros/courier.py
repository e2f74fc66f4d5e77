"""Hands work, cancellations and zones to the scheduler, again and again until it has them."""

import time
from itertools import islice
from typing import Any, Literal

from rclpy.node import Node

from uav_scheduler import msg, srv
from uav_scheduler.model.events import TaskCancelled, ZoneAdded
from uav_scheduler.model.work import Job, Task
from uav_scheduler.ros import qos
from uav_scheduler.ros.convert.work import job_message, task_message
from uav_scheduler.ros.convert.zones import zone_message

Parcel = Task | Job | TaskCancelled | ZoneAdded
Key = tuple[Literal["task", "job", "cancel", "zone"], str]

_RETRY_S = 1.0
# More than this under way at once would only be sent again while it waits in the queue.
_WINDOW = 100


class Courier:
    def __init__(self, node: Node) -> None:
        self._tasks = node.create_publisher(msg.Task, "tasks", qos.EVENTS)
        self._jobs = node.create_publisher(msg.Job, "jobs", qos.EVENTS)
        self._cancel: Any = node.create_client(srv.Cancel, "cancel")
        self._add_zone: Any = node.create_client(srv.AddZone, "add_zone")
        self._waiting: dict[Key, Parcel] = {}
        self._sent_s: dict[Key, float] = {}

    @property
    def done(self) -> bool:
        return not self._waiting

    def add(self, parcel: Parcel) -> None:
        if isinstance(parcel, TaskCancelled):
            self._waiting["cancel", parcel.task] = parcel
        elif isinstance(parcel, ZoneAdded):
            self._waiting["zone", parcel.zone.id] = parcel
        else:
            self._waiting["task" if isinstance(parcel, Task) else "job", parcel.id] = parcel

    def confirm(self, key: Key) -> None:
        self._waiting.pop(key, None)
        self._sent_s.pop(key, None)

    def send(self) -> None:
        wall_s = time.monotonic()
        for key, parcel in islice(self._waiting.items(), _WINDOW):
            if wall_s >= self._sent_s.get(key, 0.0) + _RETRY_S and self._send(key, parcel):
                self._sent_s[key] = wall_s

    def _send(self, key: Key, parcel: Parcel) -> bool:
        if not self._tasks.get_subscription_count():
            return False
        if isinstance(parcel, Task):
            self._tasks.publish(task_message(parcel))
        elif isinstance(parcel, Job):
            self._jobs.publish(job_message(parcel))
        elif isinstance(parcel, ZoneAdded):
            answer = self._add_zone.call_async(srv.AddZone.Request(zone=zone_message(parcel.zone)))
            answer.add_done_callback(lambda _: self.confirm(key))
        elif ("task", parcel.task) in self._waiting:
            return False
        else:
            answer = self._cancel.call_async(srv.Cancel.Request(id=parcel.task, kind="task"))
            answer.add_done_callback(lambda _: self.confirm(key))
        return True
