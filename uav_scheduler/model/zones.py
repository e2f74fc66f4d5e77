"""Airspace that no route may cross."""

from typing import Annotated

from pydantic import Field

from uav_scheduler.model.base import Frozen, Id
from uav_scheduler.model.position import Position


class Zone(Frozen):
    """A no-fly polygon, closed at every height. A route may touch its edge."""

    id: Id
    polygon: Annotated[tuple[Position, ...], Field(min_length=3)]
