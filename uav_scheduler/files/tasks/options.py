"""What the user says about a file of tasks, and what its mission says."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Literal

from pydantic import BeforeValidator

from uav_scheduler.files.tasks.table import cell_of, text_of
from uav_scheduler.model.base import Frozen
from uav_scheduler.model.position import Origin

DateOrder = Literal["dmy", "mdy", "ymd"]
PastClock = Literal["today", "tomorrow"]
Shapes = Literal["centre", "skip"]
# A script may give a number, a switch or a list, where a command line has only text.
_AsTyped = Annotated[str, BeforeValidator(lambda value: text_of(cell_of(value)))]


class TaskOptions(Frozen):
    """Each field is an option of the command line; docs/task-files.md explains them."""

    # By the field of a task: its header, its value where blank, the unit of its bare numbers.
    columns: dict[str, str] = {}  # noqa: RUF012 (pydantic copies it)
    defaults: dict[str, _AsTyped] = {}  # noqa: RUF012
    units: dict[str, str] = {}  # noqa: RUF012
    # The reward for each text.
    grades: dict[str, str] = {}  # noqa: RUF012
    # Pairs of a header and a value.
    only: tuple[tuple[str, str], ...] = ()
    skip: tuple[tuple[str, str], ...] = ()
    sheet: str | None = None
    encoding: str | None = None
    decimal_mark: Literal[".", ","] | None = None
    date_order: DateOrder | None = None
    past_clock: PastClock | None = None
    crs: str | None = None
    swap_lat_lon: bool = False
    shapes: Shapes | None = None


@dataclass(frozen=True)
class Setting:
    """Where and when the mission is, as far as that is known."""

    origin: Origin | None = None
    start: datetime | None = None
    # The mission time from which "15 min" counts.
    now_s: float = 0.0
