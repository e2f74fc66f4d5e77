"""The options of `uav-scheduler study`, and the study that they ask for."""

import argparse
import re
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar, get_args

from uav_scheduler.cli import options as shared
from uav_scheduler.files.limits import MOST_UAVS, require_at_most
from uav_scheduler.model.errors import InputError
from uav_scheduler.model.mission import Mission
from uav_scheduler.study.design import Design, Losses, Measure, solver_name
from uav_scheduler.study.measures import on_offer

Item = TypeVar("Item")

_MOST_TRIALS = 1_000_000
_USUAL_SIZES = 8
_USUAL_LOSSES = (1, 2)


def add_study_options(parser: argparse.ArgumentParser) -> None:
    shared.add_mission(parser)
    parser.add_argument(
        "--out",
        metavar="FOLDER",
        type=Path,
        help="for the results, table and plot; a study that is there resumes; default: NAME-study",
    )
    grid = parser.add_argument_group("what to compare", "Every combination is simulated.")
    for flag, parse, what in (
        ("--fleet", _whole_numbers(1), "sizes, as in 2-6,8; default: up to twice the mission's"),
        ("--lose", _whole_numbers(0), "lose exactly so many UAVs; default: 1,2"),
        (
            "--failure-rate",
            _each(shared.non_negative),
            "losses per flight hour of a UAV, as in 0.1,0.5",
        ),
        ("--solvers", _each(str), "as in search,edf,edf+ga; default: search"),
    ):
        grid.add_argument(flag, metavar="LIST", type=parse, action="extend", default=[], help=what)
    seeds = shared.whole(1, _MOST_TRIALS)
    grid.add_argument("--seeds", metavar="N", type=seeds, default=10, help="how many; default: 10")
    aim = parser.add_argument_group("what is enough")
    aim.add_argument("--target", metavar="PERCENT", type=_share, default=0.9, help="default: 90")
    aim.add_argument("--measure", choices=get_args(Measure), help="of what; default: reward")
    aim.add_argument(
        "--deadline", metavar="S", type=shared.positive, help="every task is due by then at latest"
    )
    how = parser.add_argument_group("running", "The results are the same wherever they are run.")
    how.add_argument("--iterations", metavar="N", type=shared.whole(0), help="for each solve")
    how.add_argument("--time-limit", help=argparse.SUPPRESS)
    where = how.add_mutually_exclusive_group()
    where.add_argument(
        "--processes", metavar="N", type=shared.whole(1, 1024), help="default: one for each core"
    )
    where.add_argument(
        "--dask", metavar="ADDRESS", type=_address, help="use the cluster of this Dask scheduler"
    )
    shared.add_task_file_options(parser)


def design_from(options: argparse.Namespace, mission: Mission) -> Design:
    if options.time_limit is not None:
        raise InputError(
            "a study takes no --time-limit: its results would depend on each machine's speed and "
            "load, and could not be compared or resumed; give --iterations instead"
        )
    if not mission.uavs:
        raise InputError(
            f"{options.mission}: has no UAVs to make fleets from; add one of each kind"
        )
    own, steps = len(mission.uavs), range(1, _USUAL_SIZES + 1)
    usual = (min(MOST_UAVS, max(1, 2 * own * step // _USUAL_SIZES)) for step in steps)
    counts = options.lose or (() if options.failure_rate else _USUAL_LOSSES)
    losses = [Losses(count=count) for count in sorted({0, *counts})]
    losses += [Losses(per_hour=rate) for rate in sorted(set(options.failure_rate)) if rate]
    design = Design(
        solvers=tuple(dict.fromkeys(map(solver_name, options.solvers or ["search"]))),
        losses=tuple(losses),
        fleets=tuple(sorted(set(options.fleet or usual))),
        seeds=options.seeds,
    )
    require_at_most(len(design), _MOST_TRIALS, "simulations", "the study", "compare fewer things")
    return design


def measure_from(options: argparse.Namespace, mission: Mission) -> Measure:
    offered = list(on_offer(mission))
    if not offered:
        raise InputError(f"{options.mission}: has no tasks or jobs to study; add some, or --tasks")
    measure: Measure = options.measure or offered[0]
    if measure not in offered:
        raise InputError(f"{options.mission}: has no {measure}; give --measure {offered[0]}")
    return measure


def _each(parse: Callable[[str], Item]) -> Callable[[str], list[Item]]:
    return lambda text: [parse(part.strip()) for part in text.split(",")]


def _whole_numbers(least: int) -> Callable[[str], list[int]]:
    def span(text: str) -> range:
        first, dash, last = text.partition("-")
        if not (first and dash):
            first = last = text
        low = shared.whole(least, MOST_UAVS)(first)
        return range(low, shared.whole(low, MOST_UAVS)(last) + 1)

    return lambda text: [number for numbers in _each(span)(text) for number in numbers]


def _address(text: str) -> str:
    """Dask would fill in a missing host or port with a guess."""
    parts = re.fullmatch(r"(?:\w+://)?[^/\s]+:([0-9]{1,5})", text)
    if not parts or int(parts[1]) > 65535:
        raise argparse.ArgumentTypeError(f"should be like tcp://127.0.0.1:8786, not {text!r}")
    return text


def _share(text: str) -> float:
    percent = shared.positive(text.removesuffix("%"))
    # 0.9 is likelier to mean 90% than what it says.
    if not 1 < percent <= 100:
        raise argparse.ArgumentTypeError(
            f"should be a percentage above 1, such as 90, not {text!r}"
        )
    return percent / 100
