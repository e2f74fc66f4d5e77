"""Mission files, joined with any files of tasks and of no-fly zones."""

import math
from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from uav_scheduler.files.document import Document
from uav_scheduler.files.doubts import warn
from uav_scheduler.files.limits import MOST_ITEMS, MOST_UAVS, require_at_most
from uav_scheduler.files.tasks import Setting, TaskOptions, load_tasks, start_of
from uav_scheduler.files.zones import load_zones
from uav_scheduler.model.errors import InputError, validated
from uav_scheduler.model.events import ZoneAdded
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.position import Origin
from uav_scheduler.model.zones import Zone

Files = Path | str | Sequence[Path | str]


def load_mission(
    path: Path | str,
    tasks: Files = (),
    *,
    start: datetime | str | None = None,
    no_fly: Files = (),
    no_fly_margin_m: float | None = None,
    **options: Any,
) -> Mission:
    """Read a YAML or JSON mission, and add what is in each of the files `tasks` and `no_fly`.

    `start` replaces the mission's own. Every zone gets a margin of at least `no_fly_margin_m`.
    `options` are the fields of `TaskOptions`, such as `columns={"reward": "people"}`.
    """
    reading = validated(TaskOptions, **options)
    _require_a_use(reading, has_tasks=bool(tasks))
    document = Document(Path(path), example="uavs", code_page=reading.encoding)
    document.require_readable(Mission)
    if "routes" in document.data:
        raise InputError(f"{path}: is a plan, not a mission; name the file that it was made from")
    data = document.data | _start(document, start, reading)
    setting = Setting(_origin_in(data), data.get("start"))
    rows: list[tuple[str, BaseModel]] = []
    for file in _paths(tasks):
        rows += load_tasks(file, reading, setting)
        require_at_most(len(rows), MOST_ITEMS, "tasks, with the files before it", str(file))
    zones = [
        (f"{file}, zone {number}", zone)
        for file in _paths(no_fly)
        for number, zone in enumerate(load_zones(file, reading.encoding), start=1)
    ]
    places = _add(data, "tasks", rows) | _add(data, "no_fly", zones)
    for section, items in data.items():
        if isinstance(items, list):
            most = MOST_UAVS if section == "uavs" else MOST_ITEMS
            require_at_most(len(items), most, f"{section:.40}", str(path))
    mission = document.build(Mission, data, places)
    if places and setting.origin is None:
        _warn_of_borrowed_origin(mission, document, next(iter(places.values())))
    return mission if no_fly_margin_m is None else _with_margin(mission, no_fly_margin_m)


def _paths(files: Files) -> list[Path]:
    return [Path(files)] if isinstance(files, Path | str) else list(map(Path, files))


def _require_a_use(reading: TaskOptions, has_tasks: bool) -> None:
    if not has_tasks and reading != TaskOptions(
        encoding=reading.encoding, date_order=reading.date_order
    ):
        raise InputError("--column and its like apply to a file of tasks; name one with --tasks")


def _start(
    document: Document, given: datetime | str | None, reading: TaskOptions
) -> dict[str, datetime]:
    # Not left to pydantic, which would take `start: 0800` for seconds since 1970.
    start = document.data.get("start") if given is None else given
    if start is None or isinstance(start, datetime):
        return {"start": start} if start else {}
    try:
        return {"start": start_of(str(start), reading.date_order, may_be_today=given is not None)}
    except ValueError as error:
        place = f"{document.where(('start',))}: start" if given is None else "--start"
        raise InputError(f"{place}: {error}") from None


def _origin_in(data: dict[str, Any]) -> Origin | None:
    """Needed before the mission can be built, since its jobs may name tasks in other files."""
    for spot in [data["origin"]] if data.get("origin") else _mappings_in(data):
        if isinstance(spot, dict) and spot.get("lat") is not None:
            try:
                return Origin.model_validate({"lat": spot["lat"], "lon": spot.get("lon")})
            except ValidationError:
                break
    return None


def _mappings_in(value: object) -> Iterator[dict[str, Any]]:
    if isinstance(value, dict):
        yield value
    if isinstance(value, dict | list):
        for part in value.values() if isinstance(value, dict) else value:
            if isinstance(part, dict | list):
                yield from _mappings_in(part)


def _add(
    data: dict[str, Any], section: str, items: Sequence[tuple[str, BaseModel]]
) -> dict[str, str]:
    """Append the items, and return where each came from."""
    own = data.get(section) or []
    if not items or not isinstance(own, list):
        return {}
    data[section] = [*own, *(item for _, item in items)]
    return {f"{section}[{index}]": place for index, (place, _) in enumerate(items, len(own))}


def _with_margin(mission: Mission, least_m: float) -> Mission:
    if not 0 <= least_m < math.inf:
        raise InputError(f"--no-fly-margin: cannot be {least_m:g} m; give 0 or more")
    if not (mission.no_fly or any(isinstance(event, ZoneAdded) for event in mission.events)):
        warn("--no-fly-margin has no effect, as there are no zones; add some with --no-fly")
    zones = tuple(_widened(zone, least_m) for zone in mission.no_fly)
    events = tuple(
        event.model_copy(update={"zone": _widened(event.zone, least_m)})
        if isinstance(event, ZoneAdded)
        else event
        for event in mission.events
    )
    return mission.model_copy(update={"no_fly": zones, "events": events})


def _widened(zone: Zone, least_m: float) -> Zone:
    try:
        return validated(Zone, **dict(zone) | {"margin_m": max(zone.margin_m, least_m)})
    except InputError as error:
        raise InputError(f"--no-fly-margin: '{zone.id}': {error}") from None


def _warn_of_borrowed_origin(mission: Mission, document: Document, first_added: str) -> None:
    """A fleet in local metres lands wherever the first task is, which is rarely what was meant."""
    if mission.origin is not None and any("x" in spot for spot in _mappings_in(document.data)):
        warn(
            f"{first_added}: the mission has no origin, so its x and y count from lat "
            f"{mission.origin.lat}, lon {mission.origin.lon}; "
            "add an `origin` to put the fleet elsewhere"
        )
