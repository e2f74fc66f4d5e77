"""Excel workbooks."""

import io
import warnings
from collections.abc import Mapping
from typing import Any

from uav_scheduler.files.tasks.columns import listed
from uav_scheduler.files.tasks.grid import find_header, is_blank, no_header, table_of_grid
from uav_scheduler.files.tasks.table import Cell, Row, Table, cell_of
from uav_scheduler.model.errors import InputError


def read_workbook(data: bytes, source: str, named: Mapping[str, str]) -> Table:
    try:
        sheets = _visible_sheets(data)
    except Exception as error:  # noqa: BLE001 (openpyxl lets through whatever its parsers raise)
        raise InputError(
            f"{source}: is not a readable workbook ({error}); save it again as .xlsx or CSV"
        ) from None
    titles = [title for title, rows in sheets.items() if find_header(rows, named) is not None]
    if not titles:
        raise no_header(source, max(sheets.values(), key=len, default=[]))
    if len(titles) > 1:
        raise InputError(
            f"{source}: the sheets {listed(titles)} all hold positions; "
            "hide the ones that are not tasks, or save each as a file of its own"
        )
    return table_of_grid(f"{source}, sheet '{titles[0]}'", sheets[titles[0]], named)


def _visible_sheets(data: bytes) -> dict[str, list[Row]]:
    import openpyxl  # Slow to import.

    with warnings.catch_warnings():
        # They concern styles and extensions, which are of no interest here.
        warnings.simplefilter("ignore")
        results, typed = (
            openpyxl.load_workbook(io.BytesIO(data), data_only=only) for only in (True, False)
        )
    return {
        sheet.title: _rows(sheet, typed[sheet.title])
        for sheet in results.worksheets
        if sheet.sheet_state == "visible"
    }


def _rows(results: Any, typed: Any) -> list[Row]:
    grid = [
        [_cell(*pair) for pair in zip(*rows, strict=True)]
        for rows in zip(results.iter_rows(), typed.iter_rows(), strict=True)
    ]
    # A merged cell shows its value beside every row that it spans, but stores it once.
    for span in results.merged_cells.ranges:
        for cells in grid[span.min_row : span.max_row]:
            cells[span.min_col - 1] = grid[span.min_row - 1][span.min_col - 1]
    return [Row(f"row {n}", cells) for n, cells in enumerate(grid, start=1) if not is_blank(cells)]


def _cell(result: Any, typed: Any) -> Cell:
    # A formula that was never worked out must not pass for a blank.
    never_run = result.value is None and typed.data_type == "f" and result.data_type == "n"
    return cell_of(typed.value if never_run else result.value)
