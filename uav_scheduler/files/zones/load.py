"""The choice of a reader for a file of zones."""

from dataclasses import replace
from operator import itemgetter
from pathlib import Path
from statistics import fmean

from uav_scheduler.files.archive import is_zip, kml_in
from uav_scheduler.files.json_text import parse_json
from uav_scheduler.files.limits import MOST_ITEMS, require_at_most
from uav_scheduler.files.text import decode, read_bytes
from uav_scheduler.files.zones.drawing import Drawing, zones_of
from uav_scheduler.files.zones.geojson import geojson_drawings
from uav_scheduler.files.zones.kml import kml_drawings
from uav_scheduler.files.zones.qgc import is_qgc, qgc_drawings
from uav_scheduler.model.errors import InputError
from uav_scheduler.model.zones import DRAWN_SIDES, Zone


def load_zones(path: Path | str, code_page: str | None = None) -> tuple[Zone, ...]:
    """The file's zones, in `lat` and `lon`."""
    path = Path(path)
    drawings = _read(read_bytes(path), str(path), code_page)
    if any(drawing.text("kind") == "zone" for drawing in drawings):
        drawings = [_as_exported(drawing) for drawing in drawings if not _is_of_plan(drawing)]
    if not drawings:
        raise InputError(f"{path}: holds no zones; add some, or leave the file out")
    corners = sum(drawing.corner_count for drawing in drawings)
    require_at_most(corners, MOST_ITEMS, "corners", str(path), "keep only the zones near the area")
    return tuple(zones_of(drawings, path.stem))


def _is_of_plan(drawing: Drawing) -> bool:
    """A map from `export` also holds sorties, and points for tasks, bases and the like."""
    has_area = drawing.polygons or drawing.lines or drawing.text("radius_m")
    return drawing.text("kind") == "sortie" or (
        drawing.text("kind") not in ("", "zone") and not has_area
    )


def _as_exported(drawing: Drawing) -> Drawing:
    """`export` draws a circle as a regular polygon, and gives its radius."""
    if not (drawing.text("kind") == "zone" and drawing.text("radius_m") and drawing.polygons):
        return drawing
    rim = [spot for ring in drawing.polygons[0] for spot in ring[1:]]
    if len(rim) != DRAWN_SIDES:
        return drawing
    # The Earth's curvature would pull the mean latitude of all corners off the centre.
    ends = (min(rim, key=itemgetter(1)), max(rim, key=itemgetter(1)))
    centre = (fmean(lon for lon, _ in rim), fmean(lat for _, lat in ends))
    return replace(drawing, polygons=(), points=[centre])


def _read(data: bytes, source: str, code_page: str | None) -> list[Drawing]:
    # Going by content, since downloads and pipes often have the wrong suffix or none.
    text = decode(kml_in(data, source) if is_zip(data) else data, source, code_page)
    first = text.lstrip()[:1]
    if first == "<":
        return kml_drawings(text, source)
    if first not in ("{", "[", ""):
        raise InputError(
            f"{source}: is not GeoJSON, KML, KMZ or a QGroundControl plan; export it as one of them"
        )
    parsed = parse_json(text, source)
    return qgc_drawings(parsed, source) if is_qgc(parsed) else geojson_drawings(parsed, source)
