"""What is asked of the fleet: flights, computing, and network cover."""

from typing import Annotated, Literal

from pydantic import Field, model_validator

from uav_scheduler.model.base import Frozen, Id, NonNegative, Positive, Triangle
from uav_scheduler.model.position import Position

QosClass = Literal["realtime", "image", "audio", "raw_video", "video"]


class Task(Frozen):
    """A visit to one place: a delivery, a survey or a search."""

    id: Id
    position: Position
    service_s: NonNegative = 0.0
    release_s: NonNegative = 0.0
    deadline_s: NonNegative | None = None
    payload_kg: NonNegative = 0.0
    reward: NonNegative = 1.0
    requires: tuple[Id, ...] = ()
    emergency: bool = False
    announce_s: NonNegative = 0.0
    name: Annotated[str, Field(max_length=500)] | None = None


class Step(Frozen):
    """One piece of computing: its cycles, or its time on each node that can run it."""

    cycles: Triangle | None = None
    duration_s: dict[Id, Triangle] | None = None
    data_bits: NonNegative = 0.0
    # A name that real workers have registered. The scheduler only passes it on.
    function: Id | None = None

    @model_validator(mode="after")
    def _has_one_size(self) -> "Step":
        if (self.cycles is None) == (self.duration_s is None):
            raise ValueError("give either cycles or duration_s")
        return self


class Job(Frozen):
    """Steps that run in order.

    `deadline_s` counts from the mission's start, and `within_s` from when the job appears.
    """

    id: Id
    steps: Annotated[tuple[Step, ...], Field(min_length=1)]
    source: Id | None = None
    qos: QosClass | None = None
    release_s: NonNegative = 0.0
    deadline_s: NonNegative | None = None
    within_s: Positive | None = None
    announce_s: NonNegative = 0.0
    after_task: Id | None = None

    def due_s(self, appears_s: float) -> float | None:
        """When it must be finished, given when it appears."""
        relative = None if self.within_s is None else appears_s + self.within_s
        return min((due for due in (self.deadline_s, relative) if due is not None), default=None)


class JobScheduling(Frozen):
    # How the later of two uncertain times is taken. Only `component` keeps a true worst case.
    maximum: Literal["component", "rank"] = "component"
    # What the job solvers minimise.
    objective: Literal["makespan", "fgm"] = "makespan"


class Demand(Frozen):
    """A person on the ground whose device needs an edge server overhead."""

    id: Id
    position: Position
    cycles: NonNegative
    data_bits: NonNegative = 0.0
    announce_s: NonNegative = 0.0
    leaves_s: NonNegative | None = None


class StationKeeping(Frozen):
    # What serving one demand for an hour is worth, in the reward of tasks.
    reward_per_hour: NonNegative = 10.0
    # A relief UAV is due at a station this long before the one there has to leave.
    overlap_s: NonNegative = 20.0
