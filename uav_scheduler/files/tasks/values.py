"""Numbers, switches and lists as people type them into cells."""

import re
import unicodedata
from collections.abc import Iterable

from uav_scheduler.files.tasks.table import Cell, text_of

_YES = frozenset({"true", "yes", "y", "t", "on", "1", "x", "はい", "○", "〇", "✓"})
_NO = frozenset({"false", "no", "n", "f", "off", "0", "いいえ"})

# By decimal mark: the form of a number, whose thousands may be set apart.
_FORMS = {
    mark: re.compile(
        rf"[+-]?(\d*|[1-9]\d{{0,2}}([{other} '’]\d{{3}})+)([{mark}]\d*)?(e[+-]?\d+)?", re.ASCII
    )
    for mark, other in (".,", ",.")
}


def decimal_marks(cells: Iterable[tuple[Cell, bool]]) -> frozenset[str]:
    """The marks that some cell must be using. Each comes with whether it holds degrees."""
    marks: set[str] = set()
    for cell, is_degrees in cells:
        if isinstance(cell, str) and len(readings := _readings(cell, is_degrees)) == 1:
            marks.update(readings)
    return frozenset(marks)


def number_of(cell: Cell, marks: frozenset[str], *, is_degrees: bool = False) -> float:
    """`marks` settles a number such as 1,250, by the way the rest of its file is written."""
    if not isinstance(cell, str):
        return cell
    readings = _readings(cell, is_degrees)
    values = set(readings.values())
    if len(values) == 1:
        return values.pop()
    if not values:
        wanted = "decimal degrees, such as 37.048" if is_degrees else "a number without a unit"
        raise ValueError(f"'{cell:.60}' is not a number; write {wanted}")
    if "," not in marks and ("." in marks or "." in cell):
        return readings["."]
    if marks == {","} and "," in cell:
        return readings[","]
    low, high = sorted(values, key=abs)
    raise ValueError(f"'{cell}' could be {low:g} or {high:g}; write {high:g} or {low:.4f}")


def without_unit(cell: Cell, field: str) -> Cell:
    """Drop the field's own unit, as in "60 s". Any other stays, and makes the cell no number."""
    unit = "m" if field in ("x", "y", "z") else field.partition("_")[2]
    match = re.fullmatch(rf"(.*\d) ?{unit}", cell) if unit and isinstance(cell, str) else None
    return match[1] if match else cell


def switch_of(cell: Cell) -> bool:
    word = _plain(text_of(cell)).removesuffix(".0")
    if word not in _YES | _NO:
        raise ValueError(f"'{text_of(cell):.60}' is neither yes nor no; write one of those")
    return word in _YES


def names_of(cell: Cell) -> list[str]:
    return [name.strip() for name in re.split("[,;|、\n]", text_of(cell)) if name.strip()]


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().replace("−", "-").strip()


def _readings(cell: str, is_degrees: bool) -> dict[str, float]:
    """What the cell would mean under each decimal mark with which it makes sense."""
    # Spreadsheets guard a value as '12 or ="12".
    text = _plain(cell).removeprefix("'").removeprefix('="').removesuffix('"')
    if is_degrees:
        text = text.rstrip("° ")
    readings = {}
    for mark, form in _FORMS.items():
        match = form.fullmatch(text)
        if match is None or not re.search(r"\d", text.partition("e")[0]):
            continue
        # Degrees never reach a thousand.
        if not (is_degrees and match[2]):
            readings[mark] = float(re.sub(rf"[^\de+\-{mark}]", "", text).replace(",", "."))
    return readings
