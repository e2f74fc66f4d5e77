"""The parts of KML that files of tasks and of zones have in common."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from uav_scheduler.files.limits import require_few_values
from uav_scheduler.files.xml_text import parse_xml
from uav_scheduler.model.errors import InputError


def placemarks_in(text: str, source: str) -> Iterator[tuple[str, Element]]:
    """Each with its place, as in "placemark 3"."""
    # One element can hold any number of coordinates.
    require_few_values(text, ",", source)
    root = parse_xml(text, source)
    if root.find(".//{*}NetworkLink") is not None:
        raise InputError(f"{source}: links to other files; export the placemarks themselves")
    for number, placemark in enumerate(root.iterfind(".//{*}Placemark"), start=1):
        yield f"placemark {number}", placemark


def properties_of(placemark: Element) -> dict[str, str | None]:
    """The name and the extended data."""
    properties = {"name": placemark.findtext("{*}name")}
    for data in placemark.iterfind(".//{*}Data"):
        properties[data.get("name", "")] = data.findtext("{*}value")
    for data in placemark.iterfind(".//{*}SimpleData"):
        properties[data.get("name", "")] = data.text
    # Tools that convert to KML often repeat the name as a field.
    if any(key != "name" and key.lower() == "name" for key in properties):
        del properties["name"]
    return properties


def lon_lats_in(shape: Element, place: str) -> Iterator[tuple[float, float]]:
    """Every position within the element, without its height."""
    for listed in shape.iterfind(".//{*}coordinates"):
        # Google Earth forgives spaces beside the commas, so files have them.
        text = ",".join(map(str.strip, (listed.text or "").split(",")))
        for position in re.finditer(r"\S+", text):
            yield _lon_lat(position[0], place)


def _lon_lat(text: str, place: str) -> tuple[float, float]:
    parts = text.split(",", 3)
    try:
        lon, lat = map(float, parts[:2])
        if len(parts) <= 3:
            return lon, lat
    except ValueError:
        pass
    raise InputError(
        f"{place}: '{text:.60}' is no position; write longitude,latitude in degrees, "
        "with spaces between positions"
    )
