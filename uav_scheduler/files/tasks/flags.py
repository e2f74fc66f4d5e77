"""`TaskOptions` as flags. The command line and the console share them, as messages name them."""

import argparse
import shlex
from typing import NoReturn, get_args

from uav_scheduler.files.tasks.options import DateOrder, PastClock, Shapes, TaskOptions
from uav_scheduler.model.errors import InputError, validated

_PAIRS = (
    ("--column", "columns", "FIELD=HEADER", "name a column that is not recognised"),
    ("--default", "defaults", "FIELD=VALUE", "a value for a field that the file lacks"),
    ("--unit", "units", "FIELD=UNIT", "the unit of a column's bare numbers, such as min"),
    ("--grade", "grades", "TEXT=REWARD", "the reward for a grade that is given in words"),
    ("--only", "only", "HEADER=VALUE", "take only the rows with this value"),
    ("--skip", "skip", "HEADER=VALUE", "leave out the rows with this value"),
)
_CHOICES = (
    ("--date-order", get_args(DateOrder), "how to read 01/02/2024"),
    ("--past-clock", get_args(PastClock), "the day of a clock time earlier than the start"),
    ("--shapes", get_args(Shapes), "what to do with lines and polygons"),
)


def add_flags(group: argparse._ActionsContainer) -> None:
    for flag, name, metavar, about in _PAIRS:
        group.add_argument(
            flag,
            dest=name,
            metavar=metavar,
            type=_pair,
            action="append",
            default=[],
            help=f"{about}; repeatable",
        )
    for flag, choices, about in _CHOICES:
        group.add_argument(flag, choices=choices, help=about)
    group.add_argument(
        "--decimal-mark",
        choices=(".", ","),
        metavar="MARK",
        help="'.' or ',', for numbers such as 1,250",
    )
    group.add_argument("--swap-lat-lon", action="store_true", help="exchange the two coordinates")
    group.add_argument("--crs", metavar="CODE", help="the system of x and y, such as EPSG:6675")
    group.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")
    group.add_argument(
        "--encoding", metavar="NAME", help="the code page of files that are not Unicode"
    )


def options_of(flags: argparse.Namespace) -> TaskOptions:
    given = {name: getattr(flags, name) for name in TaskOptions.model_fields}
    for _, name, *_ in _PAIRS:
        given[name] = (tuple if name in ("only", "skip") else dict)(given[name])
    return validated(TaskOptions, **given)


def parse_flags(text: str) -> TaskOptions:
    parser = _QuietParser(add_help=False, allow_abbrev=False)
    add_flags(parser)
    try:
        words = shlex.split(text.replace("\u3000", " "))
    except ValueError as error:
        raise InputError(f"the options cannot be read: {error}; check the quotes") from None
    return options_of(parser.parse_args(words))


class _QuietParser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"the options cannot be read: {message}")


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name and equals):
        raise argparse.ArgumentTypeError(f"should look like reward=people, not {text!r}")
    return name.strip(), value
