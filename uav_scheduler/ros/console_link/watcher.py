"""What the console is told, in the model's terms, so that it needs no ROS of its own."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from uav_scheduler.model.edge import Station, UnservedDemand
from uav_scheduler.model.fleet import Base
from uav_scheduler.model.orders import AssignmentsOrder, Notice, RouteOrder, WorkStatus
from uav_scheduler.model.position import Origin, Position
from uav_scheduler.model.reports import Telemetry
from uav_scheduler.model.work import Task
from uav_scheduler.model.zones import Zone


class Standing(NamedTuple):
    """What the scheduler holds of a UAV."""

    duty: str
    in_contact: bool


@dataclass(frozen=True)
class Heartbeat:
    time_s: float
    origin: Origin | None
    uavs: Mapping[str, Standing]


class Watcher(Protocol):
    """All of it is called on the node's thread."""

    def hear_heartbeat(self, heartbeat: Heartbeat) -> None: ...

    def hear_telemetry(self, telemetry: Telemetry) -> None: ...

    def hear_route(self, order: RouteOrder) -> None: ...

    def hear_assignments(self, order: AssignmentsOrder) -> None: ...

    def hear_task(self, task: Task) -> None: ...

    def hear_status(self, status: WorkStatus) -> None: ...

    def hear_notice(self, notice: Notice) -> None: ...

    def hear_site(self, bases: Sequence[Base], zones: Sequence[Zone]) -> None: ...

    def hear_stations(
        self, stations: Sequence[Station], unserved: Sequence[UnservedDemand], cover_m: float
    ) -> None: ...

    def hear_demand(self, id_: str, position: Position | None) -> None:
        """With no position, the demand has ended."""

    def catch_up(
        self, tasks: Sequence[Task], statuses: Sequence[WorkStatus], newer: Collection[object]
    ) -> None:
        """Take the scheduler's whole list, but for each `(kind, id)` in `newer`."""

    def forget_scheduler(self) -> None:
        """All that follows is from another scheduler, with a mission and a clock of its own."""

    def tick(self, simulated: bool, rival: bool) -> None:
        """A batch of news is over.

        `simulated`: some node takes injected failures. `rival`: there is a second scheduler.
        """
