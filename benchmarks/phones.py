"""Measure offloading to phones: `python benchmarks/phones.py`. It takes about two minutes."""

import statistics
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

import numpy as np

REPOSITORY = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(REPOSITORY), str(REPOSITORY / "test")]

from support.phone_problems import ScipyMatcher, relief_centres  # noqa: E402
from uav_scheduler.solvers.choice import NAMES  # noqa: E402
from uav_scheduler.solvers.effort import Effort  # noqa: E402
from uav_scheduler.solvers.phones import PhoneProblem, PhoneResult, solve, warm_up  # noqa: E402
from uav_scheduler.solvers.phones.problem import Outcome  # noqa: E402

Answer = TypeVar("Answer")

DISASTERS = {"severe": False, "mild": True}
SPACINGS_M = {"apart": 100, "overlapping": 30, "bunched": 10, "on one spot": 1}
MOMIB_WEIGHTS = (0, 0.25, 0.5, 0.75, 1)
SEEDS = range(10)
REPEATS = 7
ROUNDING = 1e-9


class Stopwatch:
    """Wall and CPU times by name. They differ when the process has to share its core."""

    def __init__(self) -> None:
        self._ms: dict[str, list[float]] = defaultdict(list)
        self._cpu_ms: dict[str, list[float]] = defaultdict(list)

    def run(self, name: str, work: Callable[[], Answer]) -> Answer:
        began, began_cpu = time.perf_counter(), time.process_time()
        answer = work()
        self._cpu_ms[name].append(1000 * (time.process_time() - began_cpu))
        self._ms[name].append(1000 * (time.perf_counter() - began))
        return answer

    def report(self, name: str) -> str:
        times, cpu = self._ms[name], self._cpu_ms[name]
        return (
            f"  {name:<9}median {statistics.median(times):7.1f} ms, worst {max(times):7.1f} ms, "
            f"CPU share {sum(cpu) / sum(times):4.0%}, "
            f"median CPU time {statistics.median(cpu):7.1f} ms"
        )


def scipy_front(problem: PhoneProblem) -> list[Outcome]:
    """Weight so that two known neighbours tie, and look for a better point between them."""
    scipy = ScipyMatcher(problem)
    corners, ahead = [scipy.best(1, ROUNDING)], [scipy.best(ROUNDING, 1)]
    while ahead:
        (left_cost, left_utility), (right_cost, right_utility) = corners[-1], ahead[-1]
        per_cost, per_utility = right_utility - left_utility, right_cost - left_cost
        cost, utility = scipy.best(per_cost, per_utility)
        gain = per_cost * (left_cost - cost) + per_utility * (utility - left_utility)
        if gain > 1e-13 * (per_cost + per_utility):
            ahead.append((cost, utility))
        else:
            corners.append(ahead.pop())
    return corners


def scipy_choice(problem: PhoneProblem) -> tuple[int, Outcome]:
    """The same three assignments as the default: both ends of the front, and then its middle."""
    scipy = ScipyMatcher(problem)
    low, high = scipy.best(1, ROUNDING), scipy.best(ROUNDING, 1)
    return scipy.size, scipy.best(1 / (high[0] - low[0]), 1 / (high[1] - low[1]))


def is_beyond(outcomes: list[Outcome], front: list[Outcome]) -> bool:
    """Whether any weighting prefers one of `outcomes` to all of `front`: it lies above the hull."""
    (costs, utilities), hull = np.transpose(outcomes), np.transpose(front)
    reachable = np.interp(costs + ROUNDING, *hull, left=-np.inf)
    return bool((utilities > reachable + ROUNDING).any())


def quality(results: list[PhoneResult]) -> str:
    placed, cost, utility = np.mean(
        [(len(r.matches), r.uav_cost, r.phone_utility) for r in results], axis=0
    )
    return f"; placed {placed:.1f}, cost {cost:.4f}, utility {utility:.3f}"


def fronts(disaster: str) -> None:
    watch, results = Stopwatch(), defaultdict(list)
    differing = wins = 0
    for seed in SEEDS:
        problem = relief_centres(seed, 60, 80, mild=DISASTERS[disaster])
        for _ in range(REPEATS):
            exact = watch.run("matching", partial(solve, problem))
        results["matching"].append(exact)
        ours, theirs = list(exact.front), watch.run("SciPy", partial(scipy_front, problem))
        differing += is_beyond(theirs, ours) or is_beyond(ours, theirs)
        for name in NAMES["phones"][1:]:
            run = partial(solve, problem, Effort(seed=seed), solver=name)
            results[name].append(watch.run(name, run))
        for weight in MOMIB_WEIGHTS:
            settings = problem.settings.model_copy(update={"phone_weight": weight})
            momib = solve(replace(problem, settings=settings), Effort(seed=seed), solver="momib")
            lead = len(momib.matches) - len(exact.matches)
            wins += lead > 0 or (lead == 0 and is_beyond(list(momib.front), ours))

    points = [len(result.front) for result in results["matching"]]
    print(f"60 jobs, 80 phones, {disaster}: {min(points)} to {max(points)} points (target 50 ms)")
    for name in NAMES["phones"]:
        print(watch.report(name) + quality(results[name]))
    print(watch.report("SciPy") + f"; {differing} of {len(SEEDS)} fronts differ")
    print(f"  momib runs that win under any weighting: {wins} of {len(SEEDS) * len(MOMIB_WEIGHTS)}")


def fleet(disaster: str, layout: str) -> None:
    watch = Stopwatch()
    problem = relief_centres(
        0, 1000, 2000, 20, spacing_m=SPACINGS_M[layout], mild=DISASTERS[disaster]
    )
    print(f"1,000 jobs, 2,000 phones, 20 UAVs {layout}, {disaster} (target 200 ms)")
    for _ in range(REPEATS):
        exact = watch.run("matching", partial(solve, problem, with_front=False))
    print(watch.report("matching") + quality([exact]))
    for name in NAMES["phones"][1:]:
        result = watch.run(name, partial(solve, problem, solver=name, with_front=False))
        print(watch.report(name) + quality([result]))
    size, outcome = watch.run("SciPy", partial(scipy_choice, problem))
    gap = np.abs(np.subtract(outcome, (exact.uav_cost, exact.phone_utility))).max()
    print(watch.report("SciPy") + f"; placed {size}, totals differ by {gap:.0e}")
    traced = watch.run("front", partial(solve, problem, Effort(time_limit_s=10)))
    print(watch.report("front") + f"; {len(traced.front)} points", flush=True)


if __name__ == "__main__":
    for solver in NAMES["phones"]:
        warm_up(solver)
    for kind in DISASTERS:
        fronts(kind)
    for spread in SPACINGS_M:
        for kind in DISASTERS:
            fleet(kind, spread)
