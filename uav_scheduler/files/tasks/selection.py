"""The rows that the user has asked to leave out, and the rewards for grades in words."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from uav_scheduler.files.doubts import warn
from uav_scheduler.files.tasks.columns import column_called, listed
from uav_scheduler.files.tasks.options import TaskOptions
from uav_scheduler.files.tasks.table import Cell, Row, Table, text_of
from uav_scheduler.files.tasks.units import parts_of
from uav_scheduler.files.tasks.values import is_number, number_of, plain
from uav_scheduler.model.errors import InputError


def selected(table: Table, options: TaskOptions) -> Table:
    """The table without what --only, --skip and --shapes leave out, which is always reported."""
    only, skip = _wanted(table, options.only, "--only"), _wanted(table, options.skip, "--skip")

    def is_kept(row: Row) -> bool:
        return (
            all(_key(row.cells[column]) in values for column, values in only.items())
            and not any(_key(row.cells[column]) in values for column, values in skip.items())
            and not (row.outline.shape and options.shapes == "skip")
        )

    rows = list(filter(is_kept, table.rows))
    if not rows:
        raise InputError(
            f"{table.source}: none of its {len(table.rows):,} rows is left; "
            "check --only, --skip and --shapes"
        )
    if left_out := len(table.rows) - len(rows):
        warn(f"{table.source}: {left_out:,} of {len(table.rows):,} rows are left out, as asked")
    return replace(table, rows=rows)


def column_of_grades(table: Table, grades: Mapping[str, str]) -> str:
    keys = set(map(_key, grades))
    found = [
        header
        for column, header in enumerate(table.headers)
        if not keys.isdisjoint(map(_key, {row.cells[column] for row in table.rows}))
    ]
    if len(found) != 1:
        cause = f"the columns {listed(found)} all hold" if found else "no column holds"
        raise InputError(
            f"{table.source}: {cause} grades among {listed(grades)}; "
            "check --grade, and name the column with --column reward=HEADER"
        )
    return found[0]


def rewards_of(table: Table, column: int, grades: Mapping[str, str]) -> dict[Cell, float]:
    """The reward for each grade in the column. Empty if the column holds plain numbers."""
    rewards = {_key(text): _reward(text, value) for text, value in grades.items()}
    counts = Counter(row.cells[column] for row in table.rows if row.cells[column] != "")
    is_graded = any(_key(cell) in rewards for cell in counts)
    where = f"{table.source}, column '{table.headers[column]}'"
    if not is_graded and any(_is_meant_as_number(cell) for cell in counts):
        if grades:
            warn(f"{where}: holds none of the grades, so its numbers are the rewards")
        return {}
    if unknown := [text_of(cell) for cell, _ in counts.most_common() if _key(cell) not in rewards]:
        first = next(row for row in table.rows if text_of(row.cells[column]) == unknown[0])
        raise InputError(
            f"{where}: there is no reward for {listed(unknown)} (as in {first.place}); give each "
            f'one, as in --grade "{unknown[0]:.40}=5", or leave it out with '
            f'--skip "{table.headers[column]}={unknown[0]:.40}"'
        )
    return {cell: rewards[_key(cell)] for cell in counts}


def _is_meant_as_number(cell: Cell) -> bool:
    """As a formula is, or a NaN, which are then refused as what they are."""
    text = plain(text_of(cell)).lstrip("+-")
    is_faulty = text.startswith(("=", "#")) or text in ("nan", "inf", "infinity")
    return is_number(cell) or bool(parts_of(cell, "reward")) or is_faulty


def _reward(text: str, value: str) -> float:
    try:
        if (reward := number_of(value)) < 0:
            raise ValueError("is negative; give a reward of 0 or more")
    except ValueError as error:
        raise InputError(f"--grade {text}={value}: {error}") from None
    return reward


def _wanted(table: Table, pairs: Sequence[tuple[str, str]], option: str) -> dict[int, set[str]]:
    wanted: dict[int, set[str]] = {}
    for header, value in pairs:
        column = column_called(table.headers, header, option, table.source)
        wanted.setdefault(column, set()).add(_key(value))
    for column, values in wanted.items():
        present = dict.fromkeys(text_of(row.cells[column]) for row in table.rows)
        if absent := sorted(values.difference(map(_key, present))):
            warn(
                f"{table.source}: {option} matches no row by {_quoted(absent)}; the column "
                f"'{table.headers[column]}' holds {listed(present)}"
            )
    return wanted


def _quoted(values: Iterable[str]) -> str:
    return listed(value or "(blank)" for value in values)


def _key(cell: Cell) -> str:
    return plain(text_of(cell)).removesuffix(".0")
