"""A whole mission: its sections, their cross-references, and one frame for all positions."""

import math
from collections.abc import Collection, Iterable, Iterator
from datetime import datetime
from typing import Any

from pydantic import ModelWrapValidatorHandler, field_validator, model_validator

from uav_scheduler.model.base import Frozen, NonNegative, known_version
from uav_scheduler.model.edge import EdgeModel
from uav_scheduler.model.events import (
    DemandWalks,
    Event,
    NodeEvent,
    TaskCancelled,
    UavEvent,
    ZoneAdded,
)
from uav_scheduler.model.fleet import Base, Device, Uav
from uav_scheduler.model.offloading import Offloading
from uav_scheduler.model.position import FARTHEST_M, Origin, Position, locate
from uav_scheduler.model.radio import Radio
from uav_scheduler.model.work import Demand, Job, JobScheduling, StationKeeping, Task
from uav_scheduler.model.zones import Zone

MISSION_VERSION = 1

_PLACED = ("bases", "uavs", "tasks", "no_fly", "devices", "demands")


class Mission(Frozen):
    """The fleet, the work, and what will befall them in a simulation."""

    version: int = MISSION_VERSION
    origin: Origin | None = None
    # The date and time of time zero, against which clock times in files of tasks are read.
    start: datetime | None = None
    bases: tuple[Base, ...] = ()
    uavs: tuple[Uav, ...] = ()
    tasks: tuple[Task, ...] = ()
    no_fly: tuple[Zone, ...] = ()
    devices: tuple[Device, ...] = ()
    jobs: tuple[Job, ...] = ()
    demands: tuple[Demand, ...] = ()
    events: tuple[Event, ...] = ()
    # A UAV that finishes after h hours costs `hurry` * h² batteries on top of those it uses.
    hurry: NonNegative = 0.0
    offloading: Offloading = Offloading()
    radio: Radio = Radio()
    job_scheduling: JobScheduling = JobScheduling()
    edge: EdgeModel = EdgeModel()
    station_keeping: StationKeeping = StationKeeping()

    @field_validator("version")
    @classmethod
    def _readable(cls, version: int) -> int:
        return known_version(version, MISSION_VERSION, "mission")

    @field_validator(*_PLACED, "jobs", "events", mode="before")
    @classmethod
    def _blank_section_is_empty(cls, section: object) -> object:
        return () if section is None else section

    @model_validator(mode="wrap")
    @classmethod
    def _consistent(cls, data: Any, build: ModelWrapValidatorHandler["Mission"]) -> "Mission":
        mission = build(data)
        if isinstance(data, dict):
            _check_ids(mission)
            _check_references(mission)
            _check_somewhere_to_land(mission)
            # In place, as pydantic ignores another object returned during `Mission(...)`.
            mission.__dict__.update(_in_one_frame(mission, [key for key in data if key in _PLACED]))
            mission.__dict__["events"] = tuple(_located_events(mission))
            if mission.origin is not None:
                _require_near(mission)
        return mission


def _check_ids(mission: Mission) -> None:
    # UAVs and devices share one namespace, since both are nodes with topics of their own.
    for sections in ("bases", "uavs devices", "tasks", "no_fly", "jobs", "demands"):
        seen: dict[str, str] = {}
        for section in sections.split():
            for index, item in enumerate(getattr(mission, section)):
                place = f"{section}[{index}]"
                if seen.setdefault(item.id, place) != place:
                    raise ValueError(
                        f"{place}: the id '{item.id}' is repeated from {seen[item.id]}; rename one"
                    )


def _require(place: str, names: Iterable[str | None], known: Collection[str], what: str) -> None:
    for name in names:
        if name is not None and name not in known:
            raise ValueError(f"{place}: there is no {what} '{name}'; correct the id, or add it")


def _check_references(mission: Mission) -> None:
    uavs = {uav.id for uav in mission.uavs}
    nodes = uavs | {device.id for device in mission.devices}
    tasks = {task.id for task in mission.tasks}
    demands = {demand.id for demand in mission.demands}
    for index, job in enumerate(mission.jobs):
        _require(f"jobs[{index}].source", [job.source], nodes, "UAV or device")
        _require(f"jobs[{index}].after_task", [job.after_task], tasks, "task")
        for number, step in enumerate(job.steps):
            place = f"jobs[{index}].steps[{number}].duration_s"
            _require(place, step.duration_s or (), nodes, "UAV or device")
    for index, event in enumerate(mission.events):
        if isinstance(event, UavEvent):
            _require(f"events[{index}].uav", [event.uav], uavs, "UAV")
        elif isinstance(event, NodeEvent):
            _require(f"events[{index}].node", [event.node], nodes, "UAV or device")
        elif isinstance(event, TaskCancelled):
            _require(f"events[{index}].task", [event.task], tasks, "task")
        elif isinstance(event, DemandWalks):
            _require(f"events[{index}].demand", [event.demand], demands, "demand")


def _check_somewhere_to_land(mission: Mission) -> None:
    if mission.tasks and not mission.bases:
        for index, uav in enumerate(mission.uavs):
            if uav.end == "base":
                raise ValueError(
                    f"uavs[{index}]: '{uav.id}' must end at a base, but the mission has none; "
                    "add a base, or set `end: anywhere`"
                )


def _positions_of(item: object) -> tuple[Position, ...]:
    match item:
        case (Zone() as zone) | ZoneAdded(zone=zone):
            return zone.positions
        case DemandWalks(to=at):
            return (at,)
    position = getattr(item, "position", None)
    return () if position is None else (position,)


def _require_near(mission: Mission) -> None:
    """Degrees so far out are refused, so a plan's copy of the mission could not be read."""
    for section in (*_PLACED, "events"):
        for index, item in enumerate(getattr(mission, section)):
            for at in _positions_of(item):
                if (away_m := math.hypot(at.x, at.y)) > FARTHEST_M:
                    raise ValueError(
                        f"{section}[{index}]: x {at.x:.0f}, y {at.y:.0f} is "
                        f"{away_m / 1000:,.0f} km from the origin; "
                        "if they are a map's coordinates, give lat and lon instead"
                    )


def _located(item: Any, origin: Origin, place: str) -> Any:
    try:
        if isinstance(item, Zone):
            return item.located(origin)
        if item.position is None:
            return item
        return item.model_copy(update={"position": locate(item.position, origin)})
    except ValueError as error:
        raise ValueError(f"{place}: the position of '{item.id}': {error}") from None


def _located_events(mission: Mission) -> Iterator[Event]:
    for index, event in enumerate(mission.events):
        try:
            if isinstance(event, ZoneAdded):
                yield event.model_copy(update={"zone": event.zone.located(mission.origin)})
            elif isinstance(event, DemandWalks):
                yield event.model_copy(update={"to": locate(event.to, mission.origin)})
            else:
                yield event
        except ValueError as error:
            raise ValueError(f"events[{index}]: {error}") from None


def _in_one_frame(mission: Mission, sections: list[str]) -> dict[str, object]:
    """The fields that change once every position has local and geographic coordinates."""
    geographic = (
        Origin(lat=position.lat, lon=position.lon)
        for section in sections
        for item in getattr(mission, section)
        for position in _positions_of(item)
        if position.lat is not None and position.lon is not None
    )
    origin = mission.origin or next(geographic, None)
    if origin is None:
        return {}
    return {"origin": origin} | {
        section: tuple(
            _located(item, origin, f"{section}[{index}]")
            for index, item in enumerate(getattr(mission, section))
        )
        for section in sections
    }
