"""The conventions that all messages share."""

from geometry_msgs.msg import Point

from uav_scheduler import msg
from uav_scheduler.model.position import Position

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


def place_fields(place: msg.Place) -> dict[str, float]:
    if place.geographic:
        return {"lat": place.lat, "lon": place.lon, "z": place.z}
    return {"x": place.x, "y": place.y, "z": place.z}


def place_message(position: Position) -> msg.Place:
    """With both kinds of coordinates, where the position has them."""
    lat, lon = position.lat or 0.0, position.lon or 0.0
    if not position.is_local:
        return msg.Place(geographic=True, lat=lat, lon=lon, z=position.z)
    return msg.Place(x=position.x, y=position.y, z=position.z, lat=lat, lon=lon)
