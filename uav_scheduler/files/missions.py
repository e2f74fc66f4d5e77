"""Mission files, joined with any files of tasks."""

import logging
from collections.abc import Mapping, Sequence
from pathlib import Path
from types import MappingProxyType

from uav_scheduler.files.document import Document
from uav_scheduler.files.tasks import load_tasks
from uav_scheduler.model.errors import InputError
from uav_scheduler.model.mission import Mission

_log = logging.getLogger(__name__)
_NONE: Mapping[str, str] = MappingProxyType({})


def load_mission(
    path: Path | str,
    tasks: Sequence[Path | str] = (),
    columns: Mapping[str, str] = _NONE,
    defaults: Mapping[str, str] = _NONE,
) -> Mission:
    """Read a YAML or JSON mission, and add the tasks in each of the files `tasks`.

    `columns` gives the header for a field, and `defaults` the value of a field that a file of
    tasks lacks or leaves blank.
    """
    if (columns or defaults) and not tasks:
        raise InputError("--column and --default apply to a file of tasks; name one with --tasks")
    document = Document(Path(path), example="uavs")
    added = [row for file in tasks for row in load_tasks(Path(file), columns, defaults)]
    own = document.data.get("tasks") or []
    if not added or not isinstance(own, list):
        return document.build(Mission, document.data)

    places = {f"tasks[{len(own) + index}]": place for index, (place, _) in enumerate(added)}
    data = document.data | {"tasks": [*own, *(task for _, task in added)]}
    mission = document.build(Mission, data, places)
    _warn_of_borrowed_origin(mission, document, places.get(f"tasks[{len(own)}]", ""))
    return mission


def _warn_of_borrowed_origin(mission: Mission, document: Document, first_row: str) -> None:
    """A fleet in local metres lands wherever the first task is, which is rarely what was meant."""
    if mission.origin is None or document.data.get("origin"):
        return
    items = [item for key in ("bases", "uavs", "tasks") for item in document.data.get(key) or ()]
    if items and not any("lat" in item["position"] for item in items):
        _log.warning(
            "%s: the mission has no origin, so its x and y count from lat %s, lon %s; "
            "add an `origin` to put the fleet elsewhere",
            first_row,
            mission.origin.lat,
            mission.origin.lon,
        )
