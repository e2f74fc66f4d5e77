"""The choice of a reader for a file of tasks."""

from collections.abc import Mapping
from pathlib import Path

from uav_scheduler.files.tasks.columns import require_fields
from uav_scheduler.files.tasks.delimited import read_delimited
from uav_scheduler.files.tasks.geojson import read_geojson
from uav_scheduler.files.tasks.kml import read_kml, read_kmz
from uav_scheduler.files.tasks.rows import tasks_of
from uav_scheduler.files.tasks.table import Table
from uav_scheduler.files.tasks.workbook import read_workbook
from uav_scheduler.files.text import decode, read_bytes
from uav_scheduler.model.errors import InputError
from uav_scheduler.model.work import Task

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def load_tasks(
    path: Path, columns: Mapping[str, str], defaults: Mapping[str, str]
) -> list[tuple[str, Task]]:
    """One task for each row, with the place where it stands in the file."""
    require_fields(columns, "--column")
    require_fields(defaults, "--default")
    table = _read_table(path, columns)
    if not table.rows:
        raise InputError(f"{path}: holds no tasks; add some, or leave the file out")
    return tasks_of(table, columns, defaults)


def _read_table(path: Path, columns: Mapping[str, str]) -> Table:
    # Going by content, since downloads and pipes often have the wrong suffix or none.
    data, source = read_bytes(path), str(path)
    if data.startswith(_ZIP):
        if b"xl/workbook" in data or path.suffix.lower() == ".xlsx":
            return read_workbook(data, source, columns)
        return read_kmz(data, source)
    if data.startswith(_OLD_OFFICE):
        raise InputError(f"{path}: is an old or encrypted Excel file; save it as .xlsx or CSV")
    text = decode(data, source)
    if not text.strip():
        raise InputError(f"{path}: is empty; check that it is the right file, and was saved")
    first, suffix = text.lstrip()[0], path.suffix.lower()
    if suffix not in (".csv", ".tsv"):
        if first == "{" or suffix in (".json", ".geojson"):
            return read_geojson(text, source)
        if first == "<" or suffix == ".kml":
            return read_kml(text, source)
    return read_delimited(text, source, columns)
