"""The conventions that all messages share."""

from typing import Any, TypeVar

from geometry_msgs.msg import Point
from pydantic import BaseModel, ValidationError

from uav_scheduler.model.errors import InputError, explain
from uav_scheduler.model.position import Position

Model = TypeVar("Model", bound=BaseModel)

_NONE = -1.0


def optional(value: float) -> float | None:
    """Only exactly -1 means none, so that any other negative number is reported as an error."""
    return None if value == _NONE else value


def or_none(value: float | None) -> float:
    return _NONE if value is None else float(value)


def point(position: Position) -> Point:
    return Point(x=position.x, y=position.y, z=position.z)


def coordinates(message: Point) -> dict[str, float]:
    return {"x": message.x, "y": message.y, "z": message.z}


def validated(model: type[Model], **fields: Any) -> Model:
    try:
        return model.model_validate(fields)
    except ValidationError as error:
        raise InputError(explain(error, model).replace("\n", "; ")) from None
