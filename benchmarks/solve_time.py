"""Measure the router's speed: `python benchmarks/solve_time.py`. It takes about half a minute."""

import statistics
import subprocess
import sys
import threading
import time
from dataclasses import replace
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(REPOSITORY), str(REPOSITORY / "test")]

from support.routing_missions import li_problem, relief_problem, stops_of, violations  # noqa: E402
from uav_scheduler.solvers.effort import Effort  # noqa: E402
from uav_scheduler.solvers.routing import RoutingProblem, RoutingResult, solve, warm_up  # noqa: E402

FIRST_PLAN = Effort(iterations=0)
PLAN = "import sys; from uav_scheduler.cli.main import main; sys.exit(main())"


def timed(problem: RoutingProblem, effort: Effort) -> tuple[float, RoutingResult]:
    """Milliseconds for a solve, whose result must pass the checker."""
    began = time.perf_counter()
    result = solve(problem, effort)
    took_ms = 1000 * (time.perf_counter() - began)
    if broken := violations(problem, result):
        sys.exit(f"invalid plan: {broken[0]}")
    return took_ms, result


def repairs() -> None:
    problem = relief_problem(0, 500, 20)
    warm = stops_of(solve(problem, Effort(iterations=5000)))
    fleets = [[start for start in problem.starts if start is not lost] for lost in problem.starts]
    problems = [replace(problem, starts=fleet, warm_start=warm) for fleet in fleets]
    times = [timed(without_one, FIRST_PLAN)[0] for without_one in problems * 5]
    median, worst = statistics.median(times), max(times)
    print(f"repair, 500 tasks, one of 20 UAVs lost: median {median:.1f} ms, worst {worst:.1f} ms")


def first_plans() -> None:
    solve(relief_problem(1, 5, 1, zones=1), FIRST_PLAN)  # Imports Shapely and SciPy.
    for tasks, uavs, zones in [(500, 20, 0), (500, 20, 50), (5000, 100, 0)]:
        took_ms, _ = timed(relief_problem(0, tasks, uavs, zones), FIRST_PLAN)
        print(f"first plan, {tasks} tasks, {uavs} UAVs, {zones} zones: {took_ms:.0f} ms")


def time_limits() -> None:
    sizes = ((500, 20), (5000, 100), (50_000, 1000))
    for problem in (li_problem(0), *(relief_problem(0, *size) for size in sizes)):
        for limit_s in (0.1, 1.0):
            took_ms, result = timed(problem, Effort(time_limit_s=limit_s))
            print(
                f"limit {1000 * limit_s:.0f} ms, {len(problem.tasks)} tasks: {took_ms:.0f} ms "
                f"(allowed {1100 * limit_s + 20:.0f}), {result.iterations} iterations, "
                f"reward {result.reward:g}"
            )


def stopping() -> None:
    problem, stop = relief_problem(0, 500, 20), threading.Event()
    solver = threading.Thread(target=solve, args=(problem, Effort(time_limit_s=60), stop))
    solver.start()
    time.sleep(0.3)
    began = time.perf_counter()
    stop.set()
    solver.join()
    print(f"from stop to result, 500 tasks: {1000 * (time.perf_counter() - began):.1f} ms")


def whole_process() -> None:
    for example in ("small", "flood"):
        command, times = [sys.executable, "-c", PLAN, "plan", f"examples/{example}.yaml"], []
        for _ in range(3):
            began = time.perf_counter()
            subprocess.run(command, check=True, cwd=REPOSITORY, stdout=subprocess.DEVNULL)
            times.append(time.perf_counter() - began)
        print(f"plan examples/{example}.yaml as a process: {statistics.median(times):.2f} s")


if __name__ == "__main__":
    warm_up()
    for measure in (repairs, first_plans, time_limits, stopping, whole_process):
        measure()
