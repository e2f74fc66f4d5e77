"""Features as GeoJSON (RFC 7946)."""

import json
from collections.abc import Iterable

import shapely
from shapely.affinity import translate
from shapely.geometry import mapping
from shapely.geometry.polygon import orient

from uav_scheduler.files.export.features import Feature


def geojson_text(features: Iterable[Feature]) -> str:
    lines = (json.dumps(_feature(feature), ensure_ascii=False) for feature in features)
    return '{"type": "FeatureCollection", "features": [\n' + ",\n".join(lines) + "\n]}\n"


def _feature(feature: Feature) -> dict[str, object]:
    # The names of the simplestyle convention, which web maps follow.
    colour = {"marker-color" if feature.shape == "point" else "stroke": feature.colour}
    return {
        "type": "Feature",
        "geometry": _geometry(feature) if feature.parts else None,
        "properties": {**feature.properties, **colour},
    }


def _geometry(feature: Feature) -> object:
    first_lon, first_lat = feature.parts[0][0]
    if feature.shape == "point":
        return {"type": "Point", "coordinates": [first_lon, first_lat]}
    edge, *holes = (
        [(lon + 360 * round((first_lon - lon) / 360), lat) for lon, lat in part]
        for part in feature.parts
    )
    if feature.shape == "line":
        lines = _cut_at_antimeridian(shapely.LineString(edge))
        return mapping(lines[0] if len(lines) == 1 else shapely.MultiLineString(lines))
    areas = [orient(area) for area in _cut_at_antimeridian(shapely.Polygon(edge, holes))]
    return mapping(areas[0] if len(areas) == 1 else shapely.MultiPolygon(areas))


def _cut_at_antimeridian(shape: shapely.Geometry) -> list[shapely.Geometry]:
    """Uncut, a flight in Fiji would be drawn the long way round the world."""
    west, _, east, _ = shape.bounds
    if west >= -180 and east <= 180:
        return [shape]
    sides = (
        shapely.clip_by_rect(translate(shape, by), -180, -90, 180, 90) for by in (0, 360, -360)
    )
    return [part for side in sides for part in shapely.get_parts(side)]
