"""What the processes that host agents share: parameters, topics and mission time."""

import math
import secrets
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, Protocol, TypeVar, runtime_checkable

from rclpy.node import Node

from uav_scheduler import msg
from uav_scheduler.files.vehicles import Roster
from uav_scheduler.model.errors import InputError
from uav_scheduler.model.fleet import Uav
from uav_scheduler.model.hails import Hail, HailAnswer
from uav_scheduler.model.orders import GoAhead, LogAck, NodeOrder
from uav_scheduler.model.reports import Report, Telemetry
from uav_scheduler.model.vehicles import BackendName
from uav_scheduler.ros import process, qos
from uav_scheduler.ros.clock import MissionClock, epoch_of
from uav_scheduler.ros.convert.hails import answer_from, hail_message
from uav_scheduler.ros.convert.orders import assignments_from, route_from
from uav_scheduler.ros.convert.reports import failure_message, telemetry_message
from uav_scheduler.ros.names import require_ros_names
from uav_scheduler.vehicle.agent import Agent
from uav_scheduler.vehicle.allegiance import Allegiance
from uav_scheduler.vehicle.backend import Backend
from uav_scheduler.vehicle.fake_worker import FakeWorker
from uav_scheduler.vehicle.ground_time import GroundTime
from uav_scheduler.vehicle.onboard import Onboard

_REPORT_S = 1.0
# The scheduler's time is this far behind ours only if it has begun another mission.
_ANOTHER_MISSION_S = 5.0

Message = TypeVar("Message")


class Hosted(Protocol):
    id: str

    @property
    def next_finish_s(self) -> float: ...

    def advance(self, until_s: float) -> None: ...

    def receive(self, order: NodeOrder) -> None: ...

    def report(self) -> list[Report]: ...


@runtime_checkable
class HostedUav(Hosted, Protocol):
    def hear_ground(self) -> None: ...

    def hail(self) -> Hail | None: ...

    def hear(self, answer: HailAnswer) -> None: ...


def load_solvers() -> None:
    """In the air there is no time to load those that an agent uses, let alone to compile them."""
    from uav_scheduler.solvers import phones, routing

    routing.warm_up()
    phones.warm_up()


class Host(Node):
    """A subclass calls `fly` for each of `self.uavs`. Every `tick_s`, each agent is advanced."""

    def __init__(self, name: str, backend: BackendName, tick_s: float) -> None:
        super().__init__(name)
        declare = partial(process.declare, self)
        path = declare("mission", "", "The mission file, with the fleet.")
        vehicles = declare("vehicles", "", "The vehicles file, with each UAV's settings.")
        default = declare("backend", backend, "Flies each UAV for which that file names no other.")
        named = declare("nodes", "", "Ids to host, between spaces. Empty: all of this backend.")
        if not path:
            raise InputError("parameter mission: not set; give the mission file, as mission:=FILE")
        self.roster = Roster(path, default, vehicles)
        self.mission = self.roster.mission
        require_ros_names(self.mission, Path(path))
        ours = self.roster.flown_by(backend)
        ours += [device.id for device in self.mission.devices if backend == "fake"]
        self.ids: list[str] = named.split() or ours
        if strangers := [id_ for id_ in self.ids if id_ not in ours]:
            raise InputError(
                f"parameter nodes: {path} has no UAV or device '{strangers[0]}' "
                f"with the backend {backend}; correct the id, or the vehicles file"
            )
        self.uavs = [uav for uav in self.mission.uavs if uav.id in self.ids]
        self.boot = secrets.randbits(63)
        self._hosted: list[Hosted] = []
        self._flying: dict[str, HostedUav] = {}
        self._report_s: dict[str, float] = {}
        self._early: dict[tuple[str, str, int], Callable[[], None]] = {}
        self._simulated = bool(self.get_parameter("use_sim_time").value)
        self._simulated_time = MissionClock(self.get_clock(), None)
        self._ground_time, self._allegiance = GroundTime(), Allegiance()
        self.telemetry = self.create_publisher(msg.Telemetry, "telemetry", qos.TELEMETRY)
        self._failures = self.create_publisher(msg.Failure, "failures", qos.EVENTS)
        self._hails = self.create_publisher(msg.Hail, "hails", qos.TELEMETRY)
        self.create_subscription(msg.HailAnswer, "hail_answers", self._hear_phone, qos.TELEMETRY)
        self.create_subscription(msg.FleetStatus, "fleet_status", self._hear_ground, qos.LATEST)
        if self._simulated:
            self.create_timer(tick_s, self.tick)
        else:
            process.wall_timer(self, tick_s, self.tick)

    @property
    def knows_the_time(self) -> bool:
        return self._simulated_time.epoch_s is not None or self._ground_time.known

    def now_s(self) -> float:
        """Mission time. It stands at zero until the scheduler is first heard."""
        if not self._simulated:
            return self._ground_time.now_s(time.monotonic())
        return self._simulated_time.now_s() if self.knows_the_time else 0.0

    def fly(self, uav: Uav, backend: Backend) -> Agent:
        agent = Agent(uav, backend, self.boot)
        if backend.real:
            load_solvers()
        worker = None if backend.real else FakeWorker(uav.id, uav.cpu_hz, seed=0)
        self.host(Onboard(agent, self.mission.offloading, worker), flies=True)
        return agent

    def host(self, hosted: Hosted, flies: bool) -> None:
        id_ = hosted.id
        self._hosted.append(hosted)
        self._report_s[id_] = 0.0
        self._listen(hosted, "assignments", msg.Assignments, assignments_from)
        if flies:
            assert isinstance(hosted, HostedUav)
            self._flying[id_] = hosted
            self._listen(hosted, "route", msg.Route, route_from)
            self._listen(hosted, "log_ack", msg.LogAck, lambda m: LogAck(id_, m.boot, m.logged))
            self._listen(hosted, "go_ahead", msg.GoAhead, lambda m: GoAhead(id_, m.boot, m.logged))

    def tick(self) -> None:
        now_s = self.now_s()
        for hosted in self._hosted:
            self._live(hosted, now_s)
        while self._early and now_s > 0:
            self._early.pop(next(iter(self._early)))()

    def read(self, topic: str, convert: Callable[[Any], Message], message: Any) -> Message | None:
        try:
            return convert(message)
        except ValueError as error:
            self.get_logger().warning(f"Ignored a message on '{topic}': {error}")
            return None

    def _listen(
        self, hosted: Hosted, topic: str, type_: type, convert: Callable[[Any], NodeOrder]
    ) -> None:
        def receive(message: Any) -> None:
            if not self.knows_the_time:
                self._early[hosted.id, topic, message.scheduler] = partial(receive, message)
                return
            if not self._allegiance.heeds(message.scheduler):
                return
            if order := self.read(f"{hosted.id}/{topic}", convert, message):
                self._live(hosted, self.now_s())
                hosted.receive(order)

        self.create_subscription(type_, f"{hosted.id}/{topic}", receive, qos.LATEST)

    def _hear_phone(self, message: msg.HailAnswer) -> None:
        uav = self._flying.get(message.uav)
        if uav and (answer := self.read("hail_answers", answer_from, message)):
            uav.hear(answer)

    def _hear_ground(self, status: msg.FleetStatus) -> None:
        self._allegiance.hear_heartbeat(status.scheduler, time.monotonic())
        if not self._allegiance.heeds(status.scheduler):
            return
        for uav in self._flying.values():
            uav.hear_ground()
        if self._simulated:
            self._simulated_time.epoch_s = epoch_of(status)
            return
        self._ground_time.hear(status.mission_time_s, time.monotonic())
        if self._ground_time.ahead_s > _ANOTHER_MISSION_S:
            self.get_logger().error(
                "The scheduler's time has gone back, as with a new journal; restart this node",
                throttle_duration_sec=10.0,
            )

    def _live(self, hosted: Hosted, now_s: float) -> None:
        finishes = hosted.next_finish_s <= now_s
        hosted.advance(now_s)
        finishes |= hosted.next_finish_s <= now_s
        if now_s > 0 and (finishes or now_s >= self._report_s[hosted.id]):
            self._report_s[hosted.id] = math.floor(now_s) + _REPORT_S
            if (uav := self._flying.get(hosted.id)) and (hail := uav.hail()):
                self._hails.publish(hail_message(hail))
            for report in hosted.report():
                if isinstance(report, Telemetry):
                    message = telemetry_message(report)
                    message.obeys = self._allegiance.scheduler
                    self.telemetry.publish(message)
                else:
                    self._failures.publish(failure_message(report))
