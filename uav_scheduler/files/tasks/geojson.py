"""GeoJSON points, in WGS 84 or in the system that the file's `crs` names."""

from collections.abc import Callable
from typing import Any

from uav_scheduler.files.json_text import parse_json
from uav_scheduler.files.tasks.table import Feature, Table, cell_of, table_of_features, text_of
from uav_scheduler.model.errors import InputError

ToLonLat = Callable[[float, float], tuple[float, float]]


def read_geojson(text: str, source: str) -> Table:
    data = parse_json(text, source)
    items = None
    if isinstance(data, dict):
        items = [data] if data.get("type") == "Feature" else data.get("features")
    if not isinstance(items, list):
        raise InputError(f"{source}: is not GeoJSON; it needs a list of `features`")
    to_lon_lat = _transformation(data.get("crs"), source)
    features = [
        _feature(item, to_lon_lat, f"{source}, feature {number}")
        for number, item in enumerate(items, start=1)
    ]
    return table_of_features(source, "feature", features)


def _transformation(crs: Any, source: str) -> ToLonLat:
    if crs is None:
        return lambda lon, lat: (lon, lat)
    from pyproj import Transformer  # Slow to import.
    from pyproj.exceptions import ProjError

    try:
        named = {"name": crs} if isinstance(crs, str) else crs["properties"]
        name = named["name"] if "name" in named else f"EPSG:{named['code']}"
        # GeoJSON puts east first, even for a system whose own axes run the other way.
        return Transformer.from_crs(name, "OGC:CRS84", always_xy=True).transform
    except (KeyError, TypeError, ProjError):
        raise InputError(
            f"{source}: the crs {crs!r:.100} is not a known system; export the file in WGS 84"
        ) from None


def _feature(item: Any, to_lon_lat: ToLonLat, place: str) -> Feature:
    if not isinstance(item, dict) or not isinstance(item.get("properties") or {}, dict):
        raise InputError(f"{place}: is not a feature; give it a `geometry` and `properties`")
    geometry = item.get("geometry")
    point = None
    if geometry is not None:
        lon, lat = to_lon_lat(*_coordinates(geometry, place))
        if not (abs(lat) <= 90 and abs(lon) <= 180):
            raise InputError(
                f"{place}: [{lon:g}, {lat:g}] is not [longitude, latitude]; "
                "swap them, or name the right coordinate system in the file's `crs`"
            )
        point = (lat, lon)
    return Feature(item.get("properties") or {}, point, text_of(cell_of(item.get("id"))))


def _coordinates(geometry: Any, place: str) -> tuple[float, float]:
    match geometry:
        case {"type": "Point", "coordinates": [east, north, *_]} | {
            "type": "MultiPoint",
            "coordinates": [[east, north, *_]],
        }:
            try:
                # By way of text, which accepts "13.2" and refuses `true`.
                return float(str(east)), float(str(north))
            except ValueError:
                pass
        case {"type": kind} if kind != "Point":
            raise InputError(
                f"{place}: is a {kind}, but a task is one point; export centroids instead"
            )
    raise InputError(f"{place}: its point is not two numbers; write [longitude, latitude]")
