"""KML placemarks."""

from xml.etree.ElementTree import Element

from uav_scheduler.files.kml_text import lon_lats_in, placemarks_in, properties_of
from uav_scheduler.files.tasks.table import Feature, Outline, Table, table_of_features
from uav_scheduler.model.errors import InputError

_NOT_POINTS = ("Polygon", "LineString", "LinearRing", "Track")


def read_kml(text: str, source: str) -> Table:
    features = (_feature(mark, source, place) for place, mark in placemarks_in(text, source))
    return table_of_features(source, features, "WGS84")


def _feature(placemark: Element, source: str, place: str) -> Feature:
    outline = _outline(placemark, f"{source}, {place}")
    return Feature(place, properties_of(placemark), outline, placemark.get("id", ""))


def _outline(placemark: Element, place: str) -> Outline:
    points = placemark.findall(".//{*}Point")
    if len(points) == 1:
        match list(lon_lats_in(points[0], place)):
            case [point]:
                return Outline(point)
        raise InputError(f"{place}: its point is not one position; write longitude,latitude")
    kinds = [kind for kind in _NOT_POINTS if placemark.find(f".//{{*}}{kind}") is not None]
    if not (points or kinds):
        return Outline()
    corners = list(lon_lats_in(placemark, place))
    return Outline.around(corners, "several points" if points else f"a {kinds[0]}")
