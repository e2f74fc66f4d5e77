"""Fetches the scheduler's whole list of work, which is costly for it, only when that is needed."""

import time
from typing import Any

from rclpy.node import Node

from uav_scheduler import msg, srv
from uav_scheduler.model.orders import OPEN_STATES, WorkStatus
from uav_scheduler.ros.console_link.watcher import Watcher
from uav_scheduler.ros.convert.work import status_from, task_from

# Counts that differ for this long mean a lost message, and not one that is on its way.
_PATIENCE_S = 10.0


class CatchUp:
    """Asks when a scheduler starts or takes over, and if the topics have left a gap."""

    def __init__(self, node: Node, watcher: Watcher) -> None:
        self._node, self._watcher = node, watcher
        self._client: Any = node.create_client(srv.GetPlan, "get_plan")
        self._topic = node.resolve_topic_name("task_status")
        self._publishers: set[bytes] = set()
        self._wanted = False
        self._request: Any = None
        self._agreed_s = time.monotonic()
        self._states: dict[str, str] = {}
        self._placed: set[str] = set()
        self._newer: set[tuple[str, str]] = set()

    def want(self) -> None:
        self._wanted = True

    def note_task(self, id_: str) -> None:
        self._placed.add(id_)

    def note_status(self, status: WorkStatus) -> None:
        if self._request is not None:
            self._newer.add((status.kind, status.id))
        if status.kind == "task":
            self._states[status.id] = status.state

    def check(self, heartbeat: msg.FleetStatus) -> None:
        now_s = time.monotonic()
        publishers = self._node.get_publishers_info_by_topic(self._topic)
        if new := {bytes(each.endpoint_gid) for each in publishers} - self._publishers:
            self._publishers |= new
            self._wanted = True
        if self._request is None and self._counts() == (heartbeat.tasks_open, heartbeat.tasks_done):
            self._agreed_s = now_s
        overdue = now_s > self._agreed_s + _PATIENCE_S
        if (self._wanted or overdue) and self._client.service_is_ready():
            self._wanted, self._agreed_s = False, now_s
            self._ask()

    def _counts(self) -> tuple[int, int]:
        states = [state for id_, state in self._states.items() if id_ in self._placed]
        return sum(map(states.count, OPEN_STATES)), states.count("done")

    def _ask(self) -> None:
        if self._request is not None:
            self._client.remove_pending_request(self._request)
        self._newer = set()
        self._request = self._client.call_async(srv.GetPlan.Request())
        self._request.add_done_callback(self._take)

    def _take(self, request: Any) -> None:
        if request is not self._request:
            return
        plan, self._request = request.result(), None
        self._placed.update(task.id for task in plan.requests)
        kept = {id_: state for id_, state in self._states.items() if ("task", id_) in self._newer}
        self._states = {status.id: status.state for status in plan.tasks} | kept
        statuses = [status_from(status, "task") for status in plan.tasks]
        statuses += [status_from(status, "job") for status in plan.jobs]
        self._watcher.catch_up(list(map(task_from, plan.requests)), statuses, self._newer)
