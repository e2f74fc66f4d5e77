"""The shape that every file of zones is read into, and the zones that it stands for."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from uav_scheduler.files.text import normalised
from uav_scheduler.model.errors import InputError, validated
from uav_scheduler.model.zones import Zone

# (longitude, latitude), in degrees.
Spot = tuple[float, float]
# The outer ring, and then the holes.
Polygon = Sequence[Sequence[Spot]]

_LONGEST_NAME = 180
# A comma before three digits might set off thousands, and so is refused.
_METRES = re.compile(r"(\d+(?:\.\d*|,\d\d?)?(?:e[+-]?\d+)?) ?m?", re.ASCII | re.IGNORECASE)
_SWITCH = dict.fromkeys(("true", "yes", "1"), True) | dict.fromkeys(("false", "no", "0", ""), False)
_NAMES = {
    "id": ("id",),
    "name": ("name", "title"),
    "radius_m": ("radiusm", "radius"),
    "margin_m": ("marginm", "margin"),
    "inclusion": ("inclusion",),
    "kind": ("kind",),
}


@dataclass(frozen=True)
class Drawing:
    """One feature, placemark or fence."""

    # As a user would look for it: "zones.kml, placemark 3".
    place: str
    properties: Mapping[str, object]
    polygons: Sequence[Polygon] = ()
    points: Sequence[Spot] = ()
    # What the format holds outside the properties.
    id: object = None
    lines: Sequence[Sequence[Spot]] = ()

    @property
    def corner_count(self) -> int:
        rings = (ring for polygon in self.polygons for ring in polygon)
        return sum(map(len, (self.points, *self.lines, *rings)))

    def text(self, field: str) -> str:
        values = {re.sub(r"[\W_]", "", key.casefold()): v for key, v in self.properties.items()}
        return next(filter(None, (_as_text(values.get(name)) for name in _NAMES[field])), "")


def spot_of(east: float, north: float, place: str) -> Spot:
    if not (abs(north) <= 90 and abs(east) <= 180):
        raise InputError(
            f"{place}: longitude {east:g}, latitude {north:g} is not on Earth; "
            "check their order, and that the file names its coordinate system"
        )
    return east, north


def _closed_line(line: Sequence[Spot], place: str) -> Polygon:
    """Tools that draw circles often save them as a line that ends where it began."""
    if len(line) < 2 or line[0] != line[-1]:
        raise InputError(f"{place}: is an open line, which encloses nothing; draw it as a polygon")
    return [line]


def zones_of(drawings: Sequence[Drawing], stem: str) -> Iterator[Zone]:
    taken: set[str] = set()
    copies: Counter[str] = Counter()
    for number, drawing in enumerate(drawings, start=1):
        name = drawing.text("name") or drawing.text("id") or _as_text(drawing.id)
        name = (name or f"{stem}-{number}")[:_LONGEST_NAME]
        for fields in _fields(drawing):
            id_ = name
            while id_ in taken:
                copies[name] += 1
                id_ = f"{name} ({copies[name] + 1})"
            taken.add(id_)
            try:
                yield validated(Zone, id=id_, **fields)
            except InputError as error:
                raise InputError(f"{drawing.place}: {error}") from None


def _fields(drawing: Drawing) -> list[dict[str, Any]]:
    radius_m, margin_m = _metres(drawing, "radius_m"), _metres(drawing, "margin_m") or 0.0
    inclusion = _is_inclusion(drawing)
    shapes: list[dict[str, Any]] = []
    for polygon in (
        *drawing.polygons,
        *(_closed_line(line, drawing.place) for line in drawing.lines),
    ):
        rings = [[_position(spot) for spot in ring] for ring in polygon] or [[]]
        shapes.append({"polygon": rings[0], "holes": rings[1:]})
    # Beside a polygon, a point with no radius only says where its label goes.
    if radius_m is not None:
        shapes += [{"centre": _position(spot), "radius_m": radius_m} for spot in drawing.points]
    if not shapes:
        cause = "is a point with no `radius_m`" if drawing.points else "has no shape"
        raise InputError(
            f"{drawing.place}: {cause}; make it a polygon or a point with a radius, or remove it"
        )
    if inclusion and len(shapes) > 1:
        raise InputError(
            f"{drawing.place}: is an inclusion zone in {len(shapes)} parts, but a UAV has to be "
            "inside all of them at once; join them with a corridor, or keep one"
        )
    rules = {"inclusion": inclusion, "margin_m": margin_m}
    return [shape | rules for shape in shapes]


def _metres(drawing: Drawing, field: str) -> float | None:
    if not (text := drawing.text(field)):
        return None
    if not (match := _METRES.fullmatch(unicodedata.normalize("NFKC", text))):
        raise InputError(
            f"{drawing.place}, {field}: '{text:.60}' is no length; write metres, such as 1250"
        )
    return float(match[1].replace(",", "."))


def _is_inclusion(drawing: Drawing) -> bool:
    word = drawing.text("inclusion").casefold()
    if word not in _SWITCH:
        raise InputError(
            f"{drawing.place}, inclusion: '{word:.60}' is unclear; write true or false"
        )
    return _SWITCH[word]


def _as_text(value: object) -> str:
    text = f"{value:.15g}" if isinstance(value, float) else "" if value is None else str(value)
    return " ".join(normalised(text).split())


def _position(spot: Spot) -> dict[str, float]:
    return {"lat": spot[1], "lon": spot[0]}
