"""KML placemarks that hold polygons, closed lines or points."""

from xml.etree.ElementTree import Element

from uav_scheduler.files.kml_text import lon_lats_in, placemarks_in, properties_of
from uav_scheduler.files.zones.drawing import Drawing, Polygon, Spot, spot_of
from uav_scheduler.model.errors import InputError


def kml_drawings(text: str, source: str) -> list[Drawing]:
    return [_drawing(mark, f"{source}, {place}") for place, mark in placemarks_in(text, source)]


def _drawing(placemark: Element, place: str) -> Drawing:
    polygons = [_polygon(polygon, place) for polygon in placemark.iterfind(".//{*}Polygon")]
    for path in ("{*}LinearRing", ".//{*}MultiGeometry/{*}LinearRing"):
        polygons += [[_spots(ring, place)] for ring in placemark.iterfind(path)]
    lines = [_spots(line, place) for line in placemark.iterfind(".//{*}LineString")]
    points = [spot for point in placemark.iterfind(".//{*}Point") for spot in _spots(point, place)]
    return Drawing(place, properties_of(placemark), polygons, points, placemark.get("id"), lines)


def _polygon(polygon: Element, place: str) -> Polygon:
    outer = polygon.findall("{*}outerBoundaryIs/{*}LinearRing")
    if len(outer) != 1:
        raise InputError(f"{place}: a polygon has {len(outer)} outer rings; give it one")
    holes = polygon.findall("{*}innerBoundaryIs/{*}LinearRing")
    return [_spots(ring, place) for ring in outer + holes]


def _spots(shape: Element, place: str) -> list[Spot]:
    return [spot_of(lon, lat, place) for lon, lat in lon_lats_in(shape, place)]
