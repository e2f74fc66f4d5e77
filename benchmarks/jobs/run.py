"""Measure the job solvers, in about eight minutes. See docs/job-solvers.md."""

import argparse
import os
import random
import sys
from dataclasses import replace
from pathlib import Path
from statistics import mean, median

REPOSITORY = Path(__file__).resolve().parents[2]
sys.path[:0] = [str(REPOSITORY / folder) for folder in (".", "test", "benchmarks")]

import instances  # noqa: E402
from markdown_tables import row, table  # noqa: E402
from measure import CORES, Run, measure, measure_cp_sat  # noqa: E402

from uav_scheduler.solvers.choice import NAMES  # noqa: E402
from uav_scheduler.solvers.effort import Effort  # noqa: E402
from uav_scheduler.solvers.jobs import JobProblem, warm_up  # noqa: E402

PAPER_GENERATIONS = 1000
EQUAL_TIMES_S = (0.01, 0.1)


def share(runs: list[Run]) -> str:
    return f"{sum(run.cpu_s for run in runs) / sum(run.wall_s for run in runs):.2f}"


def job_shops(options: argparse.Namespace) -> None:
    peer = ("CP-SAT, 10 s", "Its CPU s", "Its CPU share") if options.peer_python else ()
    table("Job shops", "Instance", "Best known", "`tabu`, 1 s", "CPU share", *peer)
    gaps, peer_gaps = [], []
    for name, problem, best in instances.job_shops(options.data):
        ours = measure(problem, Effort(time_limit_s=1, seed=options.seed))
        gaps.append(ours.makespan / best - 1)
        cells = [name, f"{best:g}", f"{ours.makespan:g}", ours.share]
        if peer:
            theirs = measure_cp_sat(problem, options.peer_python, 10)
            peer_gaps.append(theirs.makespan / best - 1)
            cells += [f"{theirs.makespan:g}", f"{theirs.cpu_s:.1f}", theirs.share]
        row(*cells)
    peer_cells = [f"{mean(peer_gaps):.2%}", "", ""] if peer else []
    row("Mean gap", "", f"{mean(gaps):.2%}", "", *peer_cells)


def fuzzy_job_shops(options: argparse.Namespace) -> None:
    headings = ("Instance", "Best published", "`tabu`, 1 s", "Makespan", "CPU share")
    table("Fuzzy job shops, maximum by rank", *headings)
    for name, problem, best in instances.fuzzy_job_shops(options.data):
        ours = measure(problem, Effort(time_limit_s=1, seed=options.seed))
        cases = ", ".join(f"{case:g}" for case in ours.result.makespan_s)
        row(name, f"{best:g}", f"{ours.makespan:g}", cases, ours.share)


def paper_cases(options: argparse.Namespace) -> None:
    table(
        "The paper's cases: means of the expected time from the event to the end, in ms",
        *("Case", "`asfj`", "Its s", "`ga`", "Its s", "`tabu`, 1 % of the time"),
        *("Reached", "No longer at equal time", "Fgm: `asfj`", "`ga`", "CPU share"),
    )
    for event in ("insertion", "destruction"):
        for jobs, nodes in instances.TABLE_III:
            seeds = range(options.seed, options.seed + options.draws)
            draws = [_compare(_paper_case(jobs, nodes, event, seed), seed) for seed in seeds]
            _paper_row(f"{jobs}×4×{nodes} {event}", draws)


def _paper_case(jobs: int, nodes: int, event: str, seed: int) -> JobProblem:
    dice = random.Random(f"{jobs} {nodes} {event} {seed}")
    problem = instances.paper_problem(dice, jobs, nodes)
    # By `asfj`, so that the default does not start from a schedule of its own making.
    planned = measure(problem, Effort(iterations=20, seed=seed), "asfj").result
    return instances.after_event(dice, problem, planned, event)


def _compare(problem: JobProblem, seed: int) -> tuple[float, dict[str, Run]]:
    paper = Effort(iterations=PAPER_GENERATIONS, seed=seed)
    runs = {name: measure(problem, paper, name) for name in ("asfj", "ga")}
    runs |= {f"{name} fgm": measure(problem, paper, name, "fgm") for name in ("asfj", "ga")}
    # Of its CPU time, which a busy machine does not stretch.
    runs["tabu"] = measure(problem, Effort(time_limit_s=runs["asfj"].cpu_s / 100, seed=seed))
    for limit_s in EQUAL_TIMES_S:
        runs[f"asfj {limit_s}"] = theirs = measure(problem, Effort(time_limit_s=limit_s), "asfj")
        equal = Effort(time_limit_s=min(theirs.cpu_s, limit_s), seed=seed)
        runs[f"tabu {limit_s}"] = measure(problem, equal)
    return problem.now_s, runs


def _paper_row(case: str, draws: list[tuple[float, dict[str, Run]]]) -> None:
    def span(name: str) -> str:
        return f"{mean(1000 * (runs[name].makespan - now_s) for now_s, runs in draws):.2f}"

    def seconds(name: str) -> str:
        return f"{mean(runs[name].cpu_s for _, runs in draws):.2f}"

    def fgm(name: str) -> str:
        return f"{mean(runs[f'{name} fgm'].result.fgm for _, runs in draws):.2f}"

    def wins(*suffixes: str) -> str:
        won = [r[f"tabu{s}"].merit <= r[f"asfj{s}"].merit for _, r in draws for s in suffixes]
        return f"{sum(won)} of {len(won)}"

    row(
        *(case, span("asfj"), seconds("asfj"), span("ga"), seconds("ga"), span("tabu")),
        *(wins(""), wins(*(f" {limit_s}" for limit_s in EQUAL_TIMES_S)), fgm("asfj"), fgm("ga")),
        share([run for _, runs in draws for run in runs.values()]),
    )


def lost_node(options: argparse.Namespace) -> None:
    table("50 nodes, 200 open steps, each node lost in turn", "Median ms", "Worst ms", "CPU share")
    problem = instances.field_problem(random.Random(options.seed), 50, 50)
    planned = measure(problem, Effort(iterations=2000)).result.assignments
    fleets = [[node for node in problem.nodes if node is not lost] for lost in problem.nodes]
    runs = [
        measure(replace(problem, nodes=fleet, warm_start=planned), Effort(iterations=0))
        for fleet in fleets
    ]
    times_ms = [1000 * run.wall_s for run in runs]
    row(f"{median(times_ms):.1f}", f"{max(times_ms):.1f}", share(runs))
    print(f"\nFewest steps placed: {min(len(run.result.assignments) for run in runs)}")


def time_limits(options: argparse.Namespace) -> None:
    table(
        "Time taken, in ms", "Steps", "Limit", *(f"`{name}`" for name in NAMES["jobs"]), "CPU share"
    )
    for jobs, limit_s in ((50, 0.02), (50, 0.5), (500, 0.1), (500, 0.5)):
        problem = instances.field_problem(random.Random(options.seed), jobs, 50)
        runs = [measure(problem, Effort(time_limit_s=limit_s), name) for name in NAMES["jobs"]]
        times_ms = [f"{1000 * run.wall_s:.0f}" for run in runs]
        row(4 * jobs, f"{1000 * limit_s:.0f}", *times_ms, share(runs))


PARTS = {
    part.__name__: part
    for part in (job_shops, fuzzy_job_shops, paper_cases, lost_node, time_limits)
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--data", type=Path, default=os.environ.get("UAV_SCHEDULER_DATA"))
    parser.add_argument("--peer-python", type=Path, help="a Python with requirements.txt installed")
    parser.add_argument("--draws", type=int, default=2, help="for each of the paper's cases")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if options.data is None and any(name.endswith("job_shops") for name in options.only):
        parser.error("the job shops need their data sets; give --data or set UAV_SCHEDULER_DATA")
    for name in NAMES["jobs"]:
        warm_up(name)
    print(f"{CORES} cores")
    for name in options.only:
        PARTS[name](options)


if __name__ == "__main__":
    main()
