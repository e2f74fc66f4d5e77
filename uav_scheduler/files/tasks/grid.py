"""A sheet of cells made into a table, by finding its header under any title."""

from collections.abc import Mapping, Sequence

from uav_scheduler.files.tasks.columns import is_header, listed
from uav_scheduler.files.tasks.table import Cell, Row, Table, text_of
from uav_scheduler.model.errors import InputError

# How many rows that are not blank may stand above the header.
TITLE_ROWS = 30


def find_header(rows: Sequence[Row], named: Mapping[str, str]) -> int | None:
    for index, row in enumerate(rows[: TITLE_ROWS + 1]):
        if is_header([text_of(cell) for cell in row.cells], named):
            return index
    return None


def table_of_grid(source: str, rows: Sequence[Row], named: Mapping[str, str]) -> Table:
    """`rows` holds no blank ones."""
    at = find_header(rows, named)
    if at is None:
        raise no_header(source, rows)
    header = _trimmed(rows[at].cells)
    # A column without a header is fine where the header row leaves room for it.
    width = len(rows[at].cells)
    body = []
    for row in rows[at + 1 :]:
        cells = _trimmed(row.cells)
        if len(cells) > width:
            raise InputError(
                f"{source}, {row.place}: has {len(cells)} cells under {width} headers; "
                "put quotes round any value that holds the separator"
            )
        # Files that were joined end to end repeat their header.
        if cells != header:
            body.append(Row(row.place, cells + [""] * (width - len(cells))))
    return Table(source, [text_of(cell) for cell in rows[at].cells], body)


def no_header(source: str, rows: Sequence[Row]) -> InputError:
    if not rows:
        return InputError(f"{source}: is empty; it needs a header and a row for each task")
    widest = max(rows[:TITLE_ROWS], key=lambda row: len(_trimmed(row.cells)))
    return InputError(
        f"{source}, {widest.place}: found no latitude and longitude, or x and y, among "
        f"{listed(map(text_of, widest.cells))}; name them with --column lat=HEADER "
        "--column lon=HEADER, or add a header row"
    )


def is_blank(cells: Sequence[Cell]) -> bool:
    return all(cell == "" for cell in cells)


def _trimmed(cells: Sequence[Cell]) -> list[Cell]:
    kept = list(cells)
    while kept and kept[-1] == "":
        kept.pop()
    return kept
