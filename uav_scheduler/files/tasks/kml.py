"""KML placemarks, plain or zipped as KMZ."""

import io
import zipfile
import zlib
from xml.etree.ElementTree import Element, ParseError

from uav_scheduler.files.tasks.table import Feature, Table, table_of_features
from uav_scheduler.files.text import decode
from uav_scheduler.model.errors import InputError

_LARGEST_BYTES = 200_000_000
_NOT_POINTS = ("LineString", "LinearRing", "Polygon", "Track")


def read_kmz(data: bytes, source: str) -> Table:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [
                member
                for member in archive.infolist()
                if member.filename.lower().endswith(".kml") and "__MACOSX" not in member.filename
            ]
            content = None
            if len(members) == 1 and members[0].file_size <= _LARGEST_BYTES:
                content = archive.read(members[0])
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError) as error:
        raise InputError(f"{source}: cannot be unzipped ({error}); export it again") from None
    if content is None:
        raise InputError(
            f"{source}: is an archive, but neither an .xlsx workbook nor one KML file under "
            "200 MB; unzip it and name the file of tasks, or save it as CSV"
        )
    return read_kml(decode(content, source), source)


def read_kml(text: str, source: str) -> Table:
    root = _parse(text, source)
    if root.find(".//{*}NetworkLink") is not None:
        raise InputError(f"{source}: links to other files; export the placemarks themselves")
    features = [
        _feature(placemark, f"{source}, placemark {number}")
        for number, placemark in enumerate(root.iterfind(".//{*}Placemark"), start=1)
    ]
    return table_of_features(source, "placemark", features)


def _parse(text: str, source: str) -> Element:
    from defusedxml import DefusedXmlException, ElementTree

    body = text.lstrip()
    try:
        return ElementTree.fromstring(body)
    except ParseError as error:
        line = error.position[0] + text.count("\n") - body.count("\n")
        cause = str(error).partition(": line")[0]
        raise InputError(
            f"{source}, line {line}: is not valid XML: {cause}; correct it, or export it again"
        ) from None
    except DefusedXmlException:
        raise InputError(f"{source}: declares XML entities; remove its DOCTYPE") from None


def _feature(placemark: Element, place: str) -> Feature:
    properties = {"name": placemark.findtext("{*}name")}
    for data in placemark.iterfind(".//{*}Data"):
        properties[data.get("name", "")] = data.findtext("{*}value")
    for data in placemark.iterfind(".//{*}SimpleData"):
        properties[data.get("name", "")] = data.text
    # Tools that convert to KML often repeat the name as a field.
    if any(key != "name" and key.lower() == "name" for key in properties):
        del properties["name"]
    return Feature(properties, _point(placemark, place), placemark.get("id", ""))


def _point(placemark: Element, place: str) -> tuple[float, float] | None:
    points = placemark.findall(".//{*}Point")
    if len(points) != 1:
        shapes = [kind for kind in _NOT_POINTS if placemark.find(f".//{{*}}{kind}") is not None]
        if points or shapes:
            found = "has several points" if points else f"is a {shapes[0]}"
            raise InputError(f"{place}: {found}, but a task is one point; export points only")
        return None
    text = (points[0].findtext("{*}coordinates") or "").strip()
    parts = text.split(",")
    try:
        lon, lat = map(float, parts[:2])
        if len(parts) <= 3 and abs(lat) <= 90 and abs(lon) <= 180:
            return lat, lon
    except ValueError:
        pass
    raise InputError(f"{place}: '{text:.60}' is no position; write longitude,latitude in degrees")
