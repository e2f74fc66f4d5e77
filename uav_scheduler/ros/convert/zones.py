"""No-fly zones. In `polygon`, a point whose coordinates are all NaN begins a hole."""

import math
from typing import Any

from geometry_msgs.msg import Point

from uav_scheduler import msg
from uav_scheduler.model.errors import InputError, validated
from uav_scheduler.model.zones import Zone
from uav_scheduler.ros.convert.fields import coordinates, optional, or_none, point


def zone_message(zone: Zone) -> msg.Zone:
    points = [point(at) for at in zone.polygon or zone.positions]
    for hole in zone.holes:
        points += [Point(x=math.nan, y=math.nan, z=math.nan), *map(point, hole)]
    return msg.Zone(
        id=zone.id,
        polygon=points,
        radius_m=or_none(zone.radius_m),
        inclusion=zone.inclusion,
        margin_m=float(zone.margin_m),
    )


def zone_from(message: msg.Zone) -> Zone:
    shape = _shape(list(map(coordinates, message.polygon)), optional(message.radius_m))
    return validated(
        Zone, id=message.id, inclusion=message.inclusion, margin_m=message.margin_m, **shape
    )


def _shape(points: list[dict[str, float]], radius_m: float | None) -> dict[str, Any]:
    if radius_m is not None:
        if len(points) != 1:
            raise InputError(
                f"polygon: has {len(points)} points, but radius_m makes the zone a circle; "
                "give the centre alone, or set radius_m to -1"
            )
        return {"centre": points[0], "radius_m": radius_m}
    rings: list[list[dict[str, float]]] = [[]]
    for corner in points:
        if all(map(math.isnan, corner.values())):
            rings.append([])
        else:
            rings[-1].append(corner)
    return {"polygon": rings[0], "holes": rings[1:]}
