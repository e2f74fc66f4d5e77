"""Measure the station solvers, in about six minutes. See docs/stations.md."""

import argparse
import math
import os
import resource
import sys
import time
from dataclasses import replace
from functools import cache
from pathlib import Path
from statistics import mean, stdev
from typing import NamedTuple

REPOSITORY = Path(__file__).resolve().parents[2]
sys.path[:0] = [str(REPOSITORY / folder) for folder in (".", "test", "benchmarks")]

import cases  # noqa: E402
import numpy as np  # noqa: E402
from markdown_tables import row, table  # noqa: E402
from published import BEST_J, TABLES  # noqa: E402

from support.station_problems import verified  # noqa: E402
from uav_scheduler.solvers.effort import Effort  # noqa: E402
from uav_scheduler.solvers.stations import (  # noqa: E402
    StationProblem,
    StationResult,
    solve,
    warm_up,
)

SIZES = (*range(100, 1101, 100), 1150, 1200, 1300)
FEW_SIZES = {"2": (100, 500), "6": (100, 600), "7": (1000,)}


class Run(NamedTuple):
    result: StationResult
    wall_s: float
    cpu_s: float


def measure(problem: StationProblem, effort: Effort, name: str = "cover") -> Run:
    """Every answer goes through the checker."""
    warm_up(name)
    began, cpu_began = time.perf_counter(), time.process_time()
    result = solve(problem, effort, solver=name)
    run = Run(result, time.perf_counter() - began, time.process_time() - cpu_began)
    verified(problem, result)
    return run


def hover_bound_j(problem: StationProblem) -> float:
    model = problem.model
    heavy = sum(demand.cycles > model.device_cpu_hz * model.period_s for demand in problem.demands)
    return math.ceil(heavy / model.capacity) * model.hover_power_w * model.period_s


def sizes(options: argparse.Namespace) -> None:
    headings = ("Unserved", "Mean J", "Worst over hover bound", "Below the paper's best")
    table("The paper's sizes, 1 s, 10 draws", "Users", *headings, "Most wall s", "Most CPU s")
    for users in SIZES:
        problems = [cases.paper(users, options.seed + draw) for draw in range(10)]
        runs = [measure(problem, Effort(time_limit_s=1)) for problem in problems]
        energies = [run.result.energy_j for run in runs]
        over = max(j / hover_bound_j(p) - 1 for j, p in zip(energies, problems, strict=True))
        row(
            users,
            sum(len(run.result.unserved) for run in runs),
            f"{mean(energies):,.0f}",
            f"{over:.2%}",
            f"{1 - mean(energies) / BEST_J[users]:.1%}" if users in BEST_J else "",
            f"{max(run.wall_s for run in runs):.2f}",
            f"{max(run.cpu_s for run in runs):.2f}",
        )


def clusters(options: argparse.Namespace) -> None:
    import exact

    ours = ("`cover`, 1 s", "Its bound", "Wall s", "CPU s")
    title = "Stations, or with too few UAVs the users served"
    table(title, "Case", "Users", *ours, "HiGHS, 60 s", "Its bound", "Its CPU s")
    for name, problem in cases.hard(options.data, options.seed, options.all):
        if options.case and name not in options.case:
            continue
        result, wall_s, cpu_s = measure(problem, Effort(time_limit_s=1))
        found = (len(result.stations), result.least_stations)
        if problem.most_stations is not None:
            found = (result.metrics["demands_served"], "")
        elif result.unserved:
            sys.exit(f"{name}: {len(result.unserved)} users are not served")
        peer = exact.solve(problem, 60)
        theirs = (peer.value or "none", peer.bound, f"{peer.cpu_s:.1f}")
        row(name, len(problem.demands), *found, f"{wall_s:.2f}", f"{cpu_s:.2f}", *theirs)


def large(options: argparse.Namespace) -> None:
    headings = ("Unserved", "Stations", "Bound", "Wall s", "CPU s", "Peak MB")
    table("10,000 users, 5 s", "Case", *headings, "Repair, CPU ms", "Stations moved")
    dice = np.random.default_rng(options.seed)
    for name, problem in (
        ("The paper's density", cases.paper(10_000, options.seed)),
        ("Over 10 km square", cases.paper(10_000, options.seed, 10_000)),
        ("Villages", cases.villages(10_000, options.seed)),
    ):
        result, wall_s, cpu_s = measure(problem, Effort(time_limit_s=5))
        peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
        later = replace(cases.after_a_step(problem, dice), warm_start=result.stations)
        repair = measure(later, Effort(iterations=0))
        before = {station.position for station in result.stations}
        moved = sum(station.position not in before for station in repair.result.stations)
        found = (len(result.unserved), len(result.stations), result.least_stations)
        times = (f"{wall_s:.2f}", f"{cpu_s:.2f}", peak_mb, f"{repair.cpu_s * 1000:.0f}")
        row(name, *found, *times, moved)


def papers(options: argparse.Namespace) -> None:
    draws = range(options.seed, options.seed + (25 if options.all else 3))

    @cache
    def results(users: int, name: str) -> list[StationResult]:
        efforts = (Effort(iterations=3000, seed=draw) for draw in draws)
        return [measure(cases.paper(users, e.seed), e, name).result for e in efforts]

    for number, (names, rows) in TABLES.items():
        title = (
            f"Table {number}: mean kJ ± its standard error over {len(draws)} draws (the paper's)"
        )
        table(title, "Users", *(f"`{name}`" for name in names), "Bound", "Unserved")
        for users in rows if options.all else FEW_SIZES[number]:
            cells, unserved = [], 0
            for name, theirs_j in zip(names, rows[users], strict=True):
                ours = [result.energy_j / 1000 for result in results(users, name)]
                error = stdev(ours) / math.sqrt(len(ours))
                cells.append(f"{mean(ours):.1f} ± {error:.1f} ({theirs_j / 1000:.1f})")
                unserved += sum(len(result.unserved) for result in results(users, name))
            bound_j = mean(hover_bound_j(cases.paper(users, draw)) for draw in draws)
            row(users, *cells, f"{bound_j / 1000:.1f}", unserved)


def main() -> None:
    # `large` goes first, so that the peak memory is its own.
    parts = {part.__name__: part for part in (large, sizes, clusters, papers)}
    data = os.environ.get("UAV_SCHEDULER_DATA")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=parts, action="append")
    parser.add_argument("--case", action="append", help="of the clusters, only the one named")
    parser.add_argument("--all", action="store_true", help="more cases and draws; about an hour")
    parser.add_argument("--data", type=Path, default=data, help="the folder of public data sets")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if options.data is None or not (options.data / "amatrice-2016").is_dir():
        print("Leaving out Amatrice; give --data the folder that holds amatrice-2016/.")
        options.data = None
    for name, part in parts.items():
        if not options.only or name in options.only:
            part(options)


if __name__ == "__main__":
    main()
