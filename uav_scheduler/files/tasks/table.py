"""The shape that every file of tasks is read into."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from uav_scheduler.files.text import normalised

# Text as it was typed, or a number that the file marks as one. A blank is "".
Cell = str | float


@dataclass(frozen=True)
class Row:
    # As a user would look for it: "line 7", "feature 3".
    place: str
    cells: Sequence[Cell]
    # What a map format holds outside its columns: (lat, lon), and the feature's own id.
    point: tuple[float, float] | None = None
    id: str = ""


@dataclass(frozen=True)
class Table:
    """Every row has one cell for each header."""

    source: str
    headers: Sequence[str]
    rows: Sequence[Row]


@dataclass(frozen=True)
class Feature:
    properties: Mapping[str, object]
    point: tuple[float, float] | None
    id: str


def cell_of(value: object) -> Cell:
    if value is None:
        return ""
    if isinstance(value, float):
        return value
    if isinstance(value, list):
        return ";".join(map(str, value))
    # Whole numbers too, since a long id would lose digits as a float.
    return normalised(str(value)).strip().strip("\u200b\ufeff")


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def table_of_features(source: str, noun: str, features: Sequence[Feature]) -> Table:
    headers = list(dict.fromkeys(key for feature in features for key in feature.properties))
    rows = [
        Row(f"{noun} {number}", [cell_of(f.properties.get(key)) for key in headers], f.point, f.id)
        for number, f in enumerate(features, start=1)
    ]
    return Table(source, headers, rows)
