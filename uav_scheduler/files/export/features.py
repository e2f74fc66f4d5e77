"""A plan as points, lines and areas with properties, for the map formats."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import cycle
from typing import Literal, NamedTuple

from uav_scheduler.files.export.pick import Pick
from uav_scheduler.files.landmarks import bases_of, zones_of
from uav_scheduler.files.outcomes import Outcome
from uav_scheduler.files.palette import INK, RED, UAV_COLOURS
from uav_scheduler.files.traces import Trace
from uav_scheduler.model.errors import InputError
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Plan
from uav_scheduler.model.position import Origin, Position

Value = str | float | bool | None
LonLat = tuple[float, float]
Shape = Literal["point", "line", "area"]

_TASK_FIELDS = ("reward", "emergency", "payload_kg", "deadline_s")


class Feature(NamedTuple):
    layer: str
    shape: Shape
    # One list for a point or a line, an area's closed edge and holes, or none if it has no place.
    parts: list[list[LonLat]]
    colour: str
    properties: Mapping[str, Value]


def features_of(plan: Plan, pick: Pick) -> list[Feature]:
    """Areas come first and points last, the order in which a map should draw them."""
    colours = dict(zip((route.uav for route in plan.routes), cycle(UAV_COLOURS)))
    return [
        *_zones(plan),
        *(_sortie(plan, trace, colours[trace.uav]) for trace in pick.traces(plan)),
        *_bases(plan),
        *(_task(plan, task, colours.get(task.uav or "", RED)) for task in pick.outcomes(plan)),
        *_stations(plan, pick),
        *(_ground(plan, plan.mission) if plan.mission and pick.is_whole else ()),
    ]


def _feature(
    plan: Plan,
    layer: str,
    shape: Shape,
    parts: Iterable[Iterable[Position]],
    colour: str,
    properties: dict[str, Value],
) -> Feature:
    origin = plan.mission.origin if plan.mission else None
    lon_lats = [[_lon_lat(position, origin) for position in part] for part in parts]
    given = {key: value for key, value in properties.items() if value not in (None, "")}
    return Feature(layer, shape, lon_lats, colour, given)


def _lon_lat(position: Position, origin: Origin | None) -> LonLat:
    lat, lon = position.lat, position.lon
    if lat is None or lon is None:
        if origin is None:
            raise InputError(
                "the mission has no origin, so its positions are not on the map; add "
                "`origin: {lat: ..., lon: ...}` to it, and plan again or name it with --mission"
            )
        lat, lon = origin.to_geographic(position.x, position.y)
    return round(lon, 7), round(lat, 7)


def _point(
    plan: Plan, layer: str, at: Position | None, colour: str, **properties: Value
) -> Feature:
    height = {"z_m": at.z or None} if at else {}
    return _feature(plan, layer, "point", [[at]] if at else [], colour, properties | height)


def _zones(plan: Plan) -> Iterator[Feature]:
    for zone, from_s in zones_of(plan):
        properties: dict[str, Value] = {"kind": "zone", "id": zone.id, "name": zone.id}
        properties |= zone.model_dump(include={"inclusion", "margin_m", "radius_m"})
        properties["from_s"] = from_s
        yield _feature(plan, "No-fly zones", "area", zone.outline(), RED, properties)


def _sortie(plan: Plan, trace: Trace, colour: str) -> Feature:
    properties: dict[str, Value] = {
        "kind": "sortie",
        "name": f"{trace.uav}, sortie {trace.number}",
        "uav": trace.uav,
        "sortie": trace.number,
        "start_s": round(trace.start_s, 1),
        "end_s": round(trace.end_s, 1),
        "length_m": round(trace.metres),
        "tasks": trace.task_count,
    }
    # A line needs two points.
    path = trace.path if len(trace.path) > 1 else trace.path * 2
    return _feature(plan, "Sorties", "line", [path], colour, properties)


def _bases(plan: Plan) -> Iterator[Feature]:
    for id_, position in bases_of(plan).items():
        yield _point(plan, "Bases", position, INK, kind="base", id=id_, name=id_)


def _task(plan: Plan, outcome: Outcome, colour: str) -> Feature:
    layer = "Served tasks" if outcome.served else "Unserved tasks"
    return _point(plan, layer, outcome.position, colour, **task_facts(outcome))


def task_facts(outcome: Outcome) -> dict[str, Value]:
    facts: dict[str, Value] = {
        "kind": "task",
        "id": outcome.id,
        "name": outcome.name,
        "status": "served" if outcome.served else "unserved",
        "reason": outcome.reason,
        "detail": outcome.detail,
        "uav": outcome.uav,
        "sortie": outcome.sortie,
        "arrive_s": outcome.arrive_s and round(outcome.arrive_s, 1),
        "finish_s": outcome.finish_s and round(outcome.finish_s, 1),
    }
    if outcome.task is not None:
        facts |= {key: getattr(outcome.task, key) for key in _TASK_FIELDS}
    return facts


def _stations(plan: Plan, pick: Pick) -> Iterator[Feature]:
    for number, station in enumerate(plan.stations, start=1):
        if pick.uav in (None, station.uav):
            yield _point(
                plan,
                "Stations",
                station.position,
                INK,
                kind="station",
                id=station.id,
                name=station.id or f"station {number}",
                uav=station.uav,
                demands=len(station.demands),
                cover_m=plan.mission.edge.cover_m if plan.mission else None,
            )


def _ground(plan: Plan, mission: Mission) -> Iterator[Feature]:
    for device in mission.devices:
        if at := device.position:
            yield _point(plan, "Devices", at, INK, kind=device.kind, id=device.id, name=device.id)
    left = {entry.demand: entry for entry in plan.unserved_demands}
    for demand in mission.demands:
        why = left.get(demand.id)
        yield _point(
            plan,
            "Demands",
            demand.position,
            RED if why else INK,
            kind="demand",
            id=demand.id,
            name=demand.id,
            status="unserved" if why else "served",
            reason=why.reason if why else None,
            detail=why.detail if why else None,
        )
