"""The options that several subcommands share."""

import argparse
import math
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TextIO

from uav_scheduler.cli.summary import summary
from uav_scheduler.files import load_mission, save_plan
from uav_scheduler.files.output import is_stream, require_other_file, require_writable
from uav_scheduler.files.tasks.flags import add_flags, options_of
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Plan
from uav_scheduler.solvers.effort import Effort

AddParser = Callable[..., argparse.ArgumentParser]

_LARGEST = 1e9


def positive(text: str) -> float:
    if not 0 < (value := _number(text)) < _LARGEST:
        raise argparse.ArgumentTypeError(f"should be a number greater than 0, not {text!r}")
    return value


def non_negative(text: str) -> float:
    if not 0 <= (value := _number(text)) < _LARGEST:
        raise argparse.ArgumentTypeError(f"should be a number of 0 or more, not {text!r}")
    return abs(value)


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def whole(least: int, most: int = 2**62 - 1) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not (text.isascii() and text.isdigit() and least <= int(text) <= most):
            limits = f"from {least} to {most}" if most < 2**32 else f"of {least} or more"
            raise argparse.ArgumentTypeError(f"should be a whole number {limits}, not {text!r}")
        return int(text)

    return parse


def add_mission(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("mission", metavar="MISSION", type=Path, help="a YAML or JSON file")


def add_journal(parser: argparse.ArgumentParser) -> None:
    about = "the scheduler's file, which may be in use"
    parser.add_argument("journal", metavar="JOURNAL", type=Path, help=about)


def add_task_file_options(parser: argparse.ArgumentParser) -> None:
    """Everything that `mission_from` needs, besides the mission itself."""
    tasks = parser.add_argument_group("tasks from other files")
    _add_files(tasks, "--tasks", "tasks from CSV, xlsx, GeoJSON, KML, KMZ, .plan or .waypoints")
    tasks.add_argument(
        "--start",
        metavar="TIME",
        help="when the mission starts, for clock times: '2024-01-09 08:00', 08:00 or now",
    )
    add_flags(tasks)
    zones = parser.add_argument_group("no-fly zones")
    _add_files(zones, "--no-fly", "zones from GeoJSON, KML, KMZ or a QGroundControl fence")
    zones.add_argument(
        "--no-fly-margin",
        metavar="M",
        type=non_negative,
        help="keep this many metres from every zone",
    )


def _add_files(group: argparse._ArgumentGroup, flag: str, what: str) -> None:
    group.add_argument(
        flag, metavar="FILE", type=Path, action="append", default=[], help=f"add {what}; repeatable"
    )


def add_solving_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", metavar="FILE", type=Path, help="write the plan as JSON")
    add_task_file_options(parser)
    group = parser.add_argument_group("search", "A solve ends at whichever limit comes first.")
    group.add_argument(
        "--solver",
        metavar="NAME",
        action="append",
        default=[],
        help="in place of a default solver, such as edf or ga; repeatable, once for each problem",
    )
    group.add_argument("--time-limit", metavar="S", type=positive, help="seconds for each solve")
    group.add_argument("--iterations", metavar="N", type=whole(0), help="iterations for each solve")
    group.add_argument("--seed", metavar="N", type=whole(0), default=0, help="default: 0")
    group.add_argument("--threads", metavar="N", type=whole(1, 256), default=1, help="default: 1")


def mission_from(options: argparse.Namespace) -> Mission:
    return load_mission(
        options.mission,
        options.tasks,
        start=options.start,
        no_fly=options.no_fly,
        no_fly_margin_m=options.no_fly_margin,
        **dict(options_of(options)),
    )


def effort_from(options: argparse.Namespace) -> Effort:
    return Effort(
        time_limit_s=options.time_limit,
        iterations=options.iterations,
        seed=options.seed,
        threads=options.threads,
    )


def input_files(options: argparse.Namespace) -> list[Path]:
    """Those that `mission_from` reads, which no output may replace."""
    return [options.mission, *options.tasks, *options.no_fly]


def stream_for_messages(*outs: Path | None) -> TextIO:
    """Standard output, unless a file that the command writes may be going there."""
    return sys.stderr if any(out and is_stream(out) for out in outs) else sys.stdout


def require_usable_out(options: argparse.Namespace) -> None:
    if options.out is not None:
        require_writable(options.out)
        require_other_file(options.out, input_files(options))


def deliver(plan: Plan, options: argparse.Namespace, flown: bool) -> None:
    if options.out is not None:
        save_plan(plan, options.out)
    print(summary(plan, flown), file=stream_for_messages(options.out))
