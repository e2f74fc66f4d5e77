"""Which column holds which field of a task."""

import logging
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches

from uav_scheduler.model.errors import InputError
from uav_scheduler.model.work import Task

_log = logging.getLogger(__name__)

COORDINATES = ("lat", "lon", "x", "y", "z")
FIELDS = (*COORDINATES, *(field for field in Task.model_fields if field != "position"))

# Besides the field's own name. A quantity is recognised only where its header gives the unit.
# Elevation and altitude are left out: they count from the sea, and z counts from the origin.
_USUAL = {
    "lat": ("latitude", "latdeg", "latitudedeg", "latitudine", "latitud", "breitengrad", "緯度"),
    "lon": (
        *("longitude", "lng", "long", "londeg", "longitudedeg"),
        *("longitudine", "longitud", "längengrad", "経度"),
    ),
    "x": ("xm",),
    "y": ("ym",),
    "z": ("zm",),
    "id": ("taskid", "record", "fid", "objectid"),
    "name": ("名称", "施設名", "名前", "title", "label", "nome", "nombre", "nom"),
    "reward": ("人数", "避難者数", "headcount"),
    "service_s": ("servicetimes", "serviceseconds"),
    "deadline_s": ("deadlineseconds",),
    "payload_kg": ("weightkg",),
}
# A header that begins like this probably means the field, but its unit or sense is not certain.
_SUGGESTIVE = {
    "service_s": ("service", "duration"),
    "release_s": ("release",),
    "deadline_s": ("deadline", "due", "期限"),
    "payload_kg": ("payload", "weight"),
    "reward": ("reward", "priority", "people"),
    "requires": ("require",),
    "emergency": ("emergenc", "urgent"),
    "announce_s": ("announce",),
}
_NOTE = re.compile(r"\s*[(\[].*[)\]]\s*$")


def require_fields(names: Iterable[str], option: str) -> None:
    for name in names:
        if name not in FIELDS:
            guess = get_close_matches(name.lower(), FIELDS, n=1)
            remedy = f"did you mean '{guess[0]}'?" if guess else f"use one of {', '.join(FIELDS)}"
            raise InputError(f"{option} {name}=…: a task has no field '{name}'; {remedy}")


def is_header(cells: Sequence[str], named: Mapping[str, str]) -> bool:
    """Whether the row names a pair of coordinates, each in a column of its own."""
    for pair in (("lat", "lon"), ("x", "y")):
        first, second = (
            (_called(cells, named[field]) if field in named else []) or _usual(cells, field)
            for field in pair
        )
        if first and second and len({*first, *second}) > 1:
            return True
    return False


def find_columns(headers: Sequence[str], named: Mapping[str, str], source: str) -> dict[str, int]:
    """The index of each field's column. `named` holds the user's choices, which come first."""
    columns: dict[str, int] = {}
    for field, header in named.items():
        if found := _called(headers, header):
            columns[field] = _only(found, headers, field, source)
        elif _plain(header) in _USUAL.get(field, ()):
            # No slip of the pen, so one command can serve files of which only some have it.
            _log.warning("%s: has no column '%s' to take %s from", source, header, field)
        else:
            raise InputError(
                f"{source}: has no column '{header}'; give --column {field}= one of "
                f"{listed(headers)}"
            )
    free = ["" if index in columns.values() else header for index, header in enumerate(headers)]
    for field in FIELDS:
        if field not in columns and (found := _usual(free, field)):
            columns[field] = _only(found, headers, field, source)
    _warn_of_near_misses(headers, columns, source)
    return columns


def listed(headers: Iterable[str]) -> str:
    names = [f"'{header:.40}'" for header in headers if header]
    return ", ".join(names[:30]) + (", …" if len(names) > 30 else "")


def _plain(header: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", header).casefold()))


def _called(headers: Sequence[str], name: str) -> list[int]:
    """The columns with exactly this name; or else in any spelling; or else beginning with it."""
    plain = _plain(name)
    exact = [index for index, header in enumerate(headers) if header == name.strip()]
    if exact or not plain:
        return exact
    spellings = list(enumerate(map(_plain, headers)))
    alike = [index for index, header in spellings if header == plain]
    return alike or [index for index, header in spellings if header.startswith(plain)]


def _usual(headers: Sequence[str], field: str) -> list[int]:
    if field in ("lat", "lon"):
        headers = [_NOTE.sub("", unicodedata.normalize("NFKC", header)) for header in headers]
    spellings = list(enumerate(map(_plain, headers)))
    own, others = (_plain(field),), _USUAL.get(field, ())
    # Any label will do, so the best is taken. Rival columns of numbers are for the user to settle.
    ranks = [own, *((name,) for name in others)] if field in ("id", "name") else [own, others]
    for names in ranks:
        if found := [index for index, header in spellings if header in names]:
            return found
    # Japanese lists add the date of the count to the header.
    return [index for index, text in spellings if field == "reward" and text.startswith("人数")]


def _only(found: Sequence[int], headers: Sequence[str], field: str, source: str) -> int:
    if len(found) > 1:
        raise InputError(
            f"{source}: {field} could be any of the columns {listed(headers[i] for i in found)}; "
            f"choose with --column {field}=HEADER, or rename one"
        )
    return found[0]


def _warn_of_near_misses(headers: Sequence[str], columns: Mapping[str, int], source: str) -> None:
    for index, header in enumerate(headers):
        for field, stems in _SUGGESTIVE.items():
            unused = field not in columns and index not in columns.values()
            if unused and _plain(header).startswith(stems):
                _log.warning(
                    "%s: the column '%s' is not used; if it holds %s, add --column '%s=%s'",
                    *(source, header, field, field, header),
                )
