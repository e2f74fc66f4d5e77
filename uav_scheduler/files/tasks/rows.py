"""The one path from a table to tasks."""

import hashlib
import logging
import re
from collections import Counter
from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError

from uav_scheduler.files.tasks.columns import COORDINATES, find_columns
from uav_scheduler.files.tasks.table import Cell, Row, Table, text_of
from uav_scheduler.files.tasks.values import (
    decimal_marks,
    names_of,
    number_of,
    switch_of,
    without_unit,
)
from uav_scheduler.model.errors import InputError, cause_of
from uav_scheduler.model.work import Task

_log = logging.getLogger(__name__)

_PROBLEMS_SHOWN = 8
# Line breaks within a cell, and codes that would drive the terminal that shows the name.
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]+")
_DEGREES = ("lat", "lon")
_NOT_NUMBERS = ("id", "name", "requires", "emergency")


def tasks_of(
    table: Table, named: Mapping[str, str], defaults: Mapping[str, str]
) -> list[tuple[str, Task]]:
    """Each row as a task, with its place. No row is ever left out: a bad one is an error."""
    reader = _RowReader(table, named, defaults)
    tasks, problems = [], []
    for row in table.rows:
        try:
            tasks.append((f"{table.source}, {row.place}", reader.task_of(row)))
        except InputError as error:
            problems.append(str(error))
    if problems := list(dict.fromkeys(problems)):
        more = len(problems) - _PROBLEMS_SHOWN
        tail = [f"and {more} more rows with problems"] if more > 0 else []
        raise InputError("\n".join(problems[:_PROBLEMS_SHOWN] + tail))
    if "x" not in named:
        _refuse_degrees_as_metres(table, [task for _, task in tasks])
    reader.warn_of_blank_rewards()
    return tasks


class _RowReader:
    def __init__(self, table: Table, named: Mapping[str, str], defaults: Mapping[str, str]) -> None:
        self._table = table
        self._named = named
        self._columns = find_columns(table.headers, named, table.source)
        self._marks = decimal_marks(
            (without_unit(row.cells[index], field), field in _DEGREES)
            for field, index in self._columns.items()
            if field not in _NOT_NUMBERS
            for row in table.rows
        )
        self._defaults = {
            field: _value(field, text, frozenset(), f"--default {field}={text}")
            for field, text in defaults.items()
        }
        self._made_ids: Counter[str] = Counter()

    def task_of(self, row: Row) -> Task:
        fields = self._defaults | self._position(row)
        for field in self._columns:
            if field not in COORDINATES and self._has(row, field):
                fields[field] = self._read(row, field)
        position = {field: fields.pop(field) for field in COORDINATES if field in fields}
        if "id" not in fields:
            fields["id"] = row.id or self._make_id(position, fields.get("name", ""))
        try:
            return Task(position=position, **fields)  # type: ignore[arg-type]
        except ValidationError as error:
            problem = error.errors()[0]
        field = [part for part in problem["loc"] if isinstance(part, str)][-1]
        hint = (
            "; check for swapped columns, metres or a row of totals"
            if field in _DEGREES
            else "; correct it"
        )
        remedy = "" if problem["type"] == "value_error" else hint
        raise InputError(f"{self._where(row, field)}: {cause_of(problem, Task)}{remedy}")

    def warn_of_blank_rewards(self) -> None:
        """A missing head count makes a full shelter look like the least urgent."""
        if "reward" in self._columns and "reward" not in self._defaults:
            blank = [row for row in self._table.rows if not self._has(row, "reward")]
            if blank:
                _log.warning(
                    "%s: is blank, so the reward is 1 (%d such rows); --default reward=N sets it",
                    self._where(blank[0], "reward"),
                    len(blank),
                )

    def _position(self, row: Row) -> dict[str, Any]:
        height = {"z": self._read(row, "z")} if self._has(row, "z") else {}
        if row.point is not None and not self._named.keys() & {"lat", "lon", "x", "y"}:
            return {"lat": row.point[0], "lon": row.point[1]} | height
        pairs = [("x", "y")] if self._named.keys() & {"x", "y"} else [_DEGREES, ("x", "y")]
        pairs = [pair for pair in pairs if self._columns.keys() >= set(pair)]
        for pair in pairs:
            if any(self._has(row, field) for field in pair):
                return {field: self._read(row, field) for field in pair} | height
        where = self._where(row, pairs[0][0] if pairs else "")
        raise InputError(f"{where}: there is no position; fill it in, or remove the row")

    def _has(self, row: Row, field: str) -> bool:
        return field in self._columns and row.cells[self._columns[field]] != ""

    def _read(self, row: Row, field: str) -> Any:
        if not self._has(row, field):
            raise InputError(f"{self._where(row, field)}: is blank; fill it in, or remove the row")
        return _value(field, row.cells[self._columns[field]], self._marks, self._where(row, field))

    def _where(self, row: Row, field: str) -> str:
        if field in self._defaults and not self._has(row, field):
            return f"--default {field}"
        place = f"{self._table.source}, {row.place}"
        if field not in self._columns:
            return place
        return f"{place}, column '{self._table.headers[self._columns[field]]}'"

    def _make_id(self, position: Mapping[str, float], name: str) -> str:
        """From the place and name, so that it survives sorting the file or adding rows to it."""
        spot = [f"{position[field]:.6f}" for field in COORDINATES[:4] if field in position]
        made = "task-" + hashlib.sha256(",".join([*spot, name]).encode()).hexdigest()[:8]
        self._made_ids[made] += 1
        return made if self._made_ids[made] == 1 else f"{made}-{self._made_ids[made]}"


def _value(field: str, cell: Cell, marks: frozenset[str], place: str) -> Any:
    try:
        if field == "id":
            return text_of(cell)
        if field == "name":
            return _CONTROLS.sub(" ", text_of(cell)).strip()
        if field == "requires":
            return names_of(cell)
        if field == "emergency":
            return switch_of(cell)
        return number_of(without_unit(cell, field), marks, is_degrees=field in _DEGREES)
    except ValueError as error:
        raise InputError(f"{place}: {error}") from None


def _refuse_degrees_as_metres(table: Table, tasks: list[Task]) -> None:
    """GIS tools call longitude and latitude X and Y, which as metres would all be one spot."""
    points = [task.position.xyz[:2] for task in tasks if task.position.is_local]
    if len(set(points)) < 2:
        return
    xs, ys = zip(*points, strict=True)
    if max(map(abs, xs + ys)) <= 180 and max(xs) - min(xs) < 1 and max(ys) - min(ys) < 1:
        raise InputError(
            f"{table.source}: all x and y lie within one metre, so they look like degrees; "
            "add --column lon=x --column lat=y, or --column x=x if they are metres"
        )
