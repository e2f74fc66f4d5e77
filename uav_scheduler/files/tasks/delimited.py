"""CSV and its kin, separated by commas, semicolons, tabs or bars."""

import csv
import io
from collections.abc import Iterator, Mapping
from itertools import islice

from uav_scheduler.files.tasks.grid import (
    TITLE_ROWS,
    find_header,
    is_blank,
    no_header,
    table_of_grid,
)
from uav_scheduler.files.tasks.table import Row, Table, cell_of
from uav_scheduler.model.errors import InputError

_SEPARATORS = ",;\t|"


def read_delimited(text: str, source: str, named: Mapping[str, str]) -> Table:
    # The right separator is the one that reveals a header.
    tops = {
        separator: list(islice(_rows(text, separator, source, strict=False), TITLE_ROWS + 1))
        for separator in _SEPARATORS
    }
    for separator, top in tops.items():
        if find_header(top, named) is not None:
            return table_of_grid(source, list(_rows(text, separator, source, strict=True)), named)
    raise no_header(source, max(tops.values(), key=lambda top: sum(len(r.cells) for r in top)))


def _rows(text: str, separator: str, source: str, *, strict: bool) -> Iterator[Row]:
    """With `strict`, a quote left open is an error: it would swallow the rows below it."""
    reader = csv.reader(
        io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict
    )
    line = 1
    try:
        for fields in reader:
            cells = [cell_of(field) for field in fields]
            if not is_blank(cells):
                yield Row(f"line {line}", cells)
            line = reader.line_num + 1
    except csv.Error as error:
        if strict:
            raise InputError(
                f"{source}, line {line}: a quoted value does not end where it should ({error}); "
                'close the quote, and write a quote inside a value as ""'
            ) from None
