"""Reproduce the papers' tables: `python benchmarks/routing_papers.py [li] [rise]`.

It prints the tables of docs/routing-papers.md, and fails if a flight breaks a rule. Each part takes
a few minutes on one core.
"""

import sys
from pathlib import Path
from statistics import fmean

REPOSITORY = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(REPOSITORY), str(REPOSITORY / "test")]

import uav_scheduler  # noqa: E402
from support import li_tables  # noqa: E402
from uav_scheduler.model.mission import Mission  # noqa: E402
from uav_scheduler.model.plan import Plan  # noqa: E402
from uav_scheduler.sim import generators  # noqa: E402
from uav_scheduler.solvers.routing import warm_up  # noqa: E402

# A cell that the first samples leave near the tolerance is measured on as many as the paper's.
LI_SAMPLES, LI_PAPER_SAMPLES, NEAR_TOLERANCE = 80, 500, 0.022
TABLE_7_RUNS, RUNS = 20, 8
# Tables 8 and 9 of Fei et al. (2022), by UAVs, general tasks and late tasks: the tasks served.
RISE_SERVED = {
    (6, 100, 50): "145 ± 12",
    (6, 150, 50): "182 ± 8",
    (6, 200, 50): "203 ± 14",
    (6, 250, 50): "228 ± 15",
    (6, 300, 50): "257 ± 10",
    (6, 100, 100): "175 ± 10",
    (6, 150, 100): "205 ± 15",
    (6, 200, 100): "256 ± 22",
    (6, 250, 100): "290 ± 17",
    (6, 300, 100): "315 ± 15",
    (6, 200, 200): "288 ± 12",
    (6, 200, 300): "375 ± 13",
    (6, 200, 400): "378 ± 9",
    (9, 200, 100): "279 ± 11",
    (9, 200, 200): "374 ± 11",
    (9, 200, 300): "482 ± 13",
    (9, 200, 400): "589 ± 10",
    (12, 200, 100): "289 ± 8",
    (12, 200, 200): "384 ± 7",
    (12, 200, 300): "485 ± 12",
    (12, 200, 400): "590 ± 10",
}


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def header(*cells: str) -> None:
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def li() -> None:
    sizes, taus_s = list(li_tables.PUBLISHED["edf"]), li_tables.TAUS_S
    measured = {(n, tau): li_tables.measure(n, tau, LI_SAMPLES) for n in sizes for tau in taus_s}
    header("Rule", "n", *(f"τ = {tau}" for tau in taus_s))
    gaps = []
    for rule, rows in li_tables.PUBLISHED.items():
        for n, published in rows.items():
            pairs = []
            for tau, theirs in zip(taus_s, published, strict=True):
                ours = measured[n, tau][rule]
                if abs(ours - theirs) > NEAR_TOLERANCE:
                    ours = li_tables.measure(n, tau, LI_PAPER_SAMPLES, [rule])[rule]
                pairs.append((ours, theirs))
            row(f"`{rule}`", n, *(f"{ours:.3f} ({theirs:.3f})" for ours, theirs in pairs))
            gaps += [ours - theirs for ours, theirs in pairs]
    worst = max(map(abs, gaps))
    within = sum(abs(gap) <= li_tables.TOLERANCE for gap in gaps)
    print(f"\n{within} of {len(gaps)} cells are within {li_tables.TOLERANCE} of the paper's")
    print(f"mean difference {fmean(gaps):+.4f}, largest {worst:.4f}")


def missions(case: tuple[int, int, int], runs: int) -> list[Mission]:
    uavs, tasks, late = case
    return [
        generators.rise(seed=seed, tasks=tasks, late_tasks=late, uavs=uavs, objective="reward")
        for seed in range(runs)
    ]


def fly(mission: Mission) -> Plan:
    flown = uav_scheduler.simulate(mission, solvers=["rise"])
    if broken := uav_scheduler.check(mission, flown):
        sys.exit(f"invalid flight: {broken[0]}")
    return flown


def served(flights: list[Plan]) -> list[int]:
    return [flown.metrics["tasks_served"] for flown in flights]


def base_stops(flights: list[Plan]) -> str:
    """Final landings included."""
    stops = [stop for flown in flights for route in flown.routes for stop in route.stops]
    return f"{sum(stop.kind == 'base' for stop in stops) / len(flights):.1f}"


def solve_s(flights: list[Plan]) -> str:
    return f"{fmean(flown.metrics['solve_s'] for flown in flights):.2f}"


def last_task_s(flown: Plan) -> float:
    return max(s.depart_s for route in flown.routes for s in route.stops if s.kind == "task")


def rise() -> None:
    flights = [fly(mission) for mission in missions((6, 200, 50), TABLE_7_RUNS)]
    counts, ends_s = served(flights), fmean(map(last_task_s, flights))
    header("", "Most served", "Fewest", "Mean", "Base stops", "Solving (s)", "Last task (s)")
    row("Paper", 214, 189, 203, 14, 0.05, 1157)
    figures = (f"{fmean(counts):.1f}", base_stops(flights), solve_s(flights), f"{ends_s:.0f}")
    row("`rise`", max(counts), min(counts), *figures)
    header("UAVs", "General", "Late", "Paper", "`rise` (range)", "Base stops", "Solving (s)")
    for case, published in RISE_SERVED.items():
        flights = [fly(mission) for mission in missions(case, RUNS)]
        counts = served(flights)
        ours = f"{fmean(counts):.0f} ({min(counts)} to {max(counts)})"
        row(*case, published, ours, base_stops(flights), solve_s(flights))


if __name__ == "__main__":
    parts = {part.__name__: part for part in (li, rise)}
    if unknown := set(sys.argv[1:]) - set(parts):
        sys.exit(f"there is no part {min(unknown)!r}; choose from {', '.join(parts)}")
    warm_up()
    for name in sys.argv[1:] or parts:
        parts[name]()
