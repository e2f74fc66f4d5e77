"""The missions. Nothing that a solver was tuned on is reported."""

import csv
import os
import sys
from dataclasses import dataclass
from pathlib import Path

from support.routing_missions import mission_of, toptw_problem
from uav_scheduler.model.mission import Mission
from uav_scheduler.sim import generators

TUNING_SEEDS = range(100)
REPORTED_SEEDS = range(100, 120)


@dataclass(frozen=True)
class Case:
    family: str
    name: str
    mission: Mission
    record: float | None = None


def generated(seeds: range) -> list[Case]:
    makers = {
        "li-50": lambda seed: generators.li(tasks=200, tau_s=50, seed=seed),
        "li-90": lambda seed: generators.li(tasks=200, tau_s=90, seed=seed),
        "rise": lambda seed: generators.rise(seed=seed, dynamic=False),
    }
    return [Case(name, str(seed), make(seed)) for name, make in makers.items() for seed in seeds]


def orienteering(tuning: bool, every: int = 1) -> list[Case]:
    """In order of name, the first, third and so on of the files are for tuning.

    Each file gives four cases, so an odd `every` samples all numbers of routes alike.
    """
    folder = Path(os.environ.get("UAV_SCHEDULER_DATA", ""), "toptw")
    if not (folder / "best_known.csv").is_file():
        sys.exit("set UAV_SCHEDULER_DATA to a folder with toptw/; see docs/routing-benchmark.md")
    _, *rows = csv.reader((folder / "best_known.csv").read_text().splitlines())
    names = sorted({name for name, *_ in rows})[0 if tuning else 1 :: 2]
    return [
        Case("toptw", f"{name}/{routes}", mission_of(toptw_problem(path, int(routes))), float(best))
        for name, routes, best in sorted(row for row in rows if row[0] in names)[::every]
        for path in [folder / f"{name}.txt"]
    ]
