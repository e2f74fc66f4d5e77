"""What every router takes and gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from uav_scheduler.model.fleet import Base
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Route, Start, Stop, Unassigned
from uav_scheduler.model.work import Task
from uav_scheduler.model.zones import Zone


@dataclass(frozen=True)
class RoutingProblem:
    """Open tasks, and the UAVs that are free to fly them."""

    starts: Sequence[Start]
    tasks: Sequence[Task]
    bases: Sequence[Base] = ()
    zones: Sequence[Zone] = ()
    hurry: float = 0.0
    # Each UAV's stops to begin the search from. Only kinds and ids are read; waypoints, and
    # tasks that are not in `tasks`, are passed over.
    warm_start: Mapping[str, Sequence[Stop]] = field(default_factory=dict)
    # The UAV that each task is promised to, and the batteries it costs to break that promise.
    owners: Mapping[str, str] = field(default_factory=dict)
    move_price: float = 0.0

    @classmethod
    def of(cls, mission: Mission) -> "RoutingProblem":
        """The whole mission, as known at time zero."""
        starts = [Start.of(uav) for uav in mission.uavs]
        return cls(starts, mission.tasks, mission.bases, mission.no_fly, mission.hurry)


@dataclass(frozen=True)
class RoutingResult:
    """One route for each start, in the same order, and the tasks that are in none."""

    routes: tuple[Route, ...]
    unassigned: tuple[Unassigned, ...]
    emergency_reward: float
    # Of all served tasks, emergencies included.
    reward: float
    # In batteries: the energy used, and the same with the prices of hurry and of moves added.
    energy: float
    cost: float
    iterations: int
