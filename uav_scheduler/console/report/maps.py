"""What stands on the map, and how much of the ground is shown."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from uav_scheduler.console.report.fleet import Flier
from uav_scheduler.console.report.frame import Frame
from uav_scheduler.console.report.labels import Label, Spot, labels_for
from uav_scheduler.console.report.words import clock
from uav_scheduler.files.landmarks import bases_of, zones_of
from uav_scheduler.files.outcomes import Outcome
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Plan
from uav_scheduler.model.position import Position
from uav_scheduler.model.words import counted

# Routes that fill less than this share of the map's width get a second, closer map.
_CLOSER = 1 / 3
_LEAST_ARROW_LEG = 45
_DENSE_FROM = 400
# In order of importance: earlier kinds are named first, and drawn on top.
_KINDS = (
    *("base", "lost", "unserved-emergency", "emergency", "station", "start", "unserved", "task"),
    *("zone", "computer", "phone", "unserved-demand", "demand"),
)
_RANK = {kind: rank for rank, kind in enumerate(_KINDS)}


class Pin(NamedTuple):
    kind: str
    position: Position
    name: str
    text: str
    flier: Flier | None = None


class Map(NamedTuple):
    frame: Frame
    # Tasks are then plain dots, with no names until the reader zooms in.
    is_dense: bool
    pins: list[tuple[Pin, Label | None]]
    # For each UAV: x, y and heading in degrees.
    arrows: dict[str, list[tuple[float, float, int]]]


def maps_of(plan: Plan, outcomes: Sequence[Outcome], fleet: Sequence[Flier]) -> list[Map]:
    mission = plan.mission or Mission()
    pins = [*_tasks(outcomes, fleet), *_fleet(plan, fleet), *_ground(plan, mission)]
    flown = [place for flier in fleet for sortie in flier.sorties for place in sortie.path]
    places = [*flown, *(pin.position for pin in pins)]
    corners = [[corner for ring in zone.outline() for corner in ring] for zone, _ in zones_of(plan)]
    if not places and not corners:
        return []
    core = Frame(places or [corner for zone in corners for corner in zone])
    # A zone far away, or a fence round a whole province, must not shrink the mission to a dot.
    near = (zone for zone in corners if Frame(places + zone).scale > 0.6 * core.scale)
    frames = [Frame(places + [corner for zone in near for corner in zone]) if places else core]
    if flown and frames[0].scale < _CLOSER * Frame(flown).scale:
        frames.append(Frame(flown))
    pins = sorted([*pins, *_zones(plan)], key=lambda pin: _RANK[pin.kind])
    return [_map(frame, pins, fleet) for frame in frames]


def _map(frame: Frame, pins: Sequence[Pin], fleet: Sequence[Flier]) -> Map:
    shown = [pin for pin in pins if frame.shows(pin.position)]
    landmarks = sum(_RANK[pin.kind] <= _RANK["unserved-emergency"] for pin in shown)
    is_dense = len(shown) >= _DENSE_FROM
    spots = [Spot(*frame.at(pin.position), pin.name) for pin in shown]
    labels = labels_for(spots, frame.width, landmarks, from_zoom=2 if is_dense else 1)
    return Map(
        frame,
        is_dense,
        [(pin, labels.get(index)) for index, pin in enumerate(shown)][::-1],
        {flier.route.uav: list(_arrows(frame, flier)) for flier in fleet},
    )


def _arrows(frame: Frame, flier: Flier) -> Iterator[tuple[float, float, int]]:
    for sortie in flier.sorties:
        for (x0, y0), (x1, y1) in pairwise(map(frame.at, sortie.path)):
            if math.hypot(x1 - x0, y1 - y0) >= _LEAST_ARROW_LEG:
                # Off the middle, so that the ways there and back each show their own.
                x, y = round(x0 + 0.4 * (x1 - x0), 1), round(y0 + 0.4 * (y1 - y0), 1)
                yield x, y, round(math.degrees(math.atan2(y1 - y0, x1 - x0)))


def _tasks(outcomes: Sequence[Outcome], fleet: Sequence[Flier]) -> Iterator[Pin]:
    fliers = {flier.route.uav: flier for flier in fleet}
    for task in outcomes:
        if task.position is None:
            continue
        if task.uav is None:
            kind = "unserved-emergency" if task.emergency else "unserved"
            text = f"{task.name} is unserved: {task.detail or task.reason}"
            yield Pin(kind, task.position, task.name, text)
        else:
            kind = "emergency" if task.emergency else "task"
            text = f"{task.name}: {task.uav}, sortie {task.sortie}, at {clock(task.finish_s)}"
            yield Pin(kind, task.position, task.name, text, fliers[task.uav])


def _fleet(plan: Plan, fleet: Sequence[Flier]) -> Iterator[Pin]:
    bases = bases_of(plan)
    for id_, position in bases.items():
        yield Pin("base", position, id_, f"Base {id_}")
    at_bases = {(position.x, position.y) for position in bases.values()}
    for flier in fleet:
        name, start = flier.route.uav, flier.uav and flier.uav.position
        if start and (start.x, start.y) not in at_bases:
            yield Pin("start", start, name, f"{name} starts here", flier)
        if flier.route.lost and flier.route.stops:
            last = flier.route.stops[-1]
            text = f"{name} was last heard here, at {clock(last.depart_s)}"
            yield Pin("lost", last.position, f"{name} lost", text, flier)


def _ground(plan: Plan, mission: Mission) -> Iterator[Pin]:
    for number, station in enumerate(plan.stations, start=1):
        name = station.id or f"station {number}"
        text = f"{name}: {counted(len(station.demands), 'demand')}, {station.uav or 'no UAV'}"
        yield Pin("station", station.position, name, text)
    for device in mission.devices:
        if device.position is not None:
            yield Pin(device.kind, device.position, "", f"{device.kind.title()} {device.id}")
    left = {entry.demand: entry.detail or entry.reason for entry in plan.unserved_demands}
    for demand in mission.demands:
        if demand.id in left:
            text = f"Demand {demand.id} is unserved: {left[demand.id]}"
            yield Pin("unserved-demand", demand.position, "", text)
        else:
            yield Pin("demand", demand.position, "", f"Demand {demand.id}")


def _zones(plan: Plan) -> Iterator[Pin]:
    for zone, from_s in zones_of(plan):
        top = max(zone.outline()[0], key=lambda corner: corner.y)
        name = zone.id if from_s is None else f"{zone.id}, from {clock(from_s)}"
        yield Pin("zone", top, name, name)
