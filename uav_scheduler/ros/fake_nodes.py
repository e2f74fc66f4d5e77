"""A process that hosts some of a mission's fake UAVs, phones and computers."""

import math
import secrets
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from rclpy.executors import Executor
from rclpy.node import Node
from std_msgs.msg import Header

from uav_scheduler import msg
from uav_scheduler.files import load_mission
from uav_scheduler.model.errors import InputError
from uav_scheduler.model.orders import LogAck, NodeOrder
from uav_scheduler.model.reports import Telemetry
from uav_scheduler.ros import process, qos
from uav_scheduler.ros.clock import MissionClock, epoch_of
from uav_scheduler.ros.convert.orders import assignments_from, route_from
from uav_scheduler.ros.convert.reports import failure_message, telemetry_message
from uav_scheduler.ros.names import require_ros_names
from uav_scheduler.sim.nodes import FakeNode, FakeUav, fake_fleet

_TICK_S = 0.25
_REPORT_S = 1.0


class FakeNodes(Node):
    def __init__(self, _: Executor) -> None:
        super().__init__("fake_nodes")
        path = process.declare(self, "mission", "", "The mission file, with the fleet and events.")
        ids = process.declare(self, "nodes", "", "Ids to host, between spaces. Empty: all.").split()
        seed = process.declare(self, "seed", 0, "Seeds the time that each step takes.")
        mission = load_mission(Path(path))
        require_ros_names(mission, path)
        fleet = fake_fleet(mission, seed, boot=secrets.randbits(63))
        if unknown := [id_ for id_ in ids if id_ not in fleet]:
            raise InputError(f"parameter nodes: {path} has no UAV or device '{unknown[0]}'")
        self._fakes = [fleet[id_] for id_ in ids or fleet]
        self._report_s = dict.fromkeys(fleet, 0.0)
        self._mission_clock = MissionClock(self.get_clock(), None)
        self._telemetry = self.create_publisher(msg.Telemetry, "telemetry", qos.TELEMETRY)
        self._failures = self.create_publisher(msg.Failure, "failures", qos.EVENTS)
        self._progress = self.create_publisher(Header, "sim/progress", 10)
        self.create_subscription(msg.FleetStatus, "fleet_status", self._set_clock, qos.LATEST)
        for fake in self._fakes:
            self._listen(fake, "assignments", msg.Assignments, assignments_from)
            if isinstance(fake, FakeUav):
                self._listen(fake, "route", msg.Route, route_from)
                self._listen(fake, "log_ack", msg.LogAck, partial(_ack_from, fake.id))
        self.create_timer(_TICK_S, self._tick)
        process.wall_timer(self, _TICK_S, self._tell_progress)

    def _listen(
        self, fake: FakeNode, topic: str, type_: type, convert: Callable[[Any], NodeOrder]
    ) -> None:
        def receive(message: Any) -> None:
            try:
                order = convert(message)
            except ValueError as error:
                self.get_logger().warning(f"Ignored a message on '{fake.id}/{topic}': {error}")
                return
            if self._mission_clock.epoch_s is not None:
                self._live(fake, self._mission_clock.now_s())
                fake.receive(order)

        self.create_subscription(type_, f"{fake.id}/{topic}", receive, qos.LATEST)

    def _set_clock(self, status: msg.FleetStatus) -> None:
        self._mission_clock.epoch_s = epoch_of(status)

    def _tick(self) -> None:
        if self._mission_clock.epoch_s is None:
            return
        now_s = self._mission_clock.now_s()
        for fake in self._fakes:
            self._live(fake, now_s)
        self._tell_progress()

    def _live(self, fake: FakeNode, now_s: float) -> None:
        finishes = fake.next_finish_s <= now_s
        fake.advance(now_s)
        if now_s > 0 and (finishes or fake.gone or now_s >= self._report_s[fake.id]):
            self._report_s[fake.id] = math.floor(now_s) + _REPORT_S
            for report in fake.report():
                if isinstance(report, Telemetry):
                    self._telemetry.publish(telemetry_message(report))
                else:
                    self._failures.publish(failure_message(report))

    def _tell_progress(self) -> None:
        """Lets the scenario hold its clock until this process is connected, and has caught up."""
        if self._mission_clock.epoch_s is not None and self._telemetry.get_subscription_count():
            stamp = self.get_clock().now().to_msg()
            self._progress.publish(Header(stamp=stamp, frame_id=self.get_name()))


def _ack_from(node: str, message: msg.LogAck) -> LogAck:
    return LogAck(node, message.boot, message.logged)


def main() -> int:
    return process.run(FakeNodes)


if __name__ == "__main__":
    raise SystemExit(main())
