"""Measure the router's speed: `python benchmarks/solve_time.py`. It takes about a minute.

Name some measures, such as `among_zones`, to run only those.
"""

import json
import math
import os
import random
import statistics
import subprocess
import sys
import tempfile
import threading
import time
import tracemalloc
from dataclasses import replace
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(REPOSITORY), str(REPOSITORY / "test")]

from support.routing_missions import mission_of, relief_problem, stops_of, violations  # noqa: E402
from support.zone_shapes import any_fence, any_zone, star  # noqa: E402
from uav_scheduler.model.zones import Zone  # noqa: E402
from uav_scheduler.solvers.effort import AT_ONCE, Effort  # noqa: E402
from uav_scheduler.solvers.routing import RoutingProblem, RoutingResult, solve  # noqa: E402
from uav_scheduler.solvers.routing.bound import reward_bound  # noqa: E402

PLAN = "import sys; from uav_scheduler.cli.main import main; sys.exit(main())"


def timed(problem: RoutingProblem, effort: Effort) -> tuple[float, RoutingResult]:
    """Milliseconds for a solve, whose result must pass the checker."""
    began = time.perf_counter()
    result = solve(problem, effort)
    took_ms = 1000 * (time.perf_counter() - began)
    require_valid(problem, result)
    return took_ms, result


def require_valid(problem: RoutingProblem, result: RoutingResult) -> None:
    if broken := violations(problem, result):
        sys.exit(f"invalid plan: {broken[0]}")


def repairs() -> None:
    problem = relief_problem(0, 500, 20)
    warm = stops_of(solve(problem, Effort(iterations=5000)))
    fleets = [[start for start in problem.starts if start is not lost] for lost in problem.starts]
    problems = [replace(problem, starts=fleet, warm_start=warm) for fleet in fleets]
    times = [timed(without_one, AT_ONCE)[0] for without_one in problems * 5]
    median, worst = statistics.median(times), max(times)
    print(f"repair, 500 tasks, one of 20 UAVs lost: median {median:.1f} ms, worst {worst:.1f} ms")


def first_plans() -> None:
    for tasks, uavs, zones in [(500, 20, 0), (500, 20, 50), (5000, 100, 0)]:
        took_ms, _ = timed(relief_problem(0, tasks, uavs, zones), AT_ONCE)
        print(f"first plan, {tasks} tasks, {uavs} UAVs, {zones} zones: {took_ms:.0f} ms")


def zoned_problem(seed: int) -> RoutingProblem:
    """500 tasks and 50 zones with margins: a fence, a coast of 3,000 corners, and all the rest."""
    problem, dice = relief_problem(seed, 500, 20), random.Random(seed)
    coast = star(dice, 0, 0, 300, 3000, least=0.99)
    zones = [any_fence(dice, 5700, 50), Zone(id="coast", polygon=coast, margin_m=30)]
    while len(zones) < 50:
        x, y = dice.uniform(-4000, 4000), dice.uniform(-4000, 4000)
        # A closed base would ground its UAVs, and so make the problem smaller.
        if all(math.dist((x, y), base.position.xyz[:2]) > 400 for base in problem.bases):
            zones.append(any_zone(dice, f"z{len(zones)}", x, y, 300, dice.uniform(10, 60)))
    return replace(problem, zones=zones)


def among_zones() -> None:
    """Each problem is new, so nothing is remembered about its zones."""
    for seed in range(5):
        problem = zoned_problem(seed)
        began, cpu_began = time.perf_counter(), time.process_time()
        result = solve(problem, AT_ONCE)
        took_s, cpu_s = time.perf_counter() - began, time.process_time() - cpu_began
        require_valid(problem, result)
        print(
            f"first plan, 500 tasks, 50 zones of all kinds, seed {seed}: {took_s:.2f} s "
            f"(target 1), CPU {cpu_s:.2f} s, load {os.getloadavg()[0]:.1f}, "
            f"{500 - len(result.unassigned)} served"
        )
    with tempfile.TemporaryDirectory() as folder:
        mission, plan = Path(folder, "mission.json"), Path(folder, "plan.json")
        mission.write_text(mission_of(zoned_problem(0)).model_dump_json(exclude_none=True))
        for options in (["--iterations", "0"], ["--time-limit", "1"], []):
            command = [sys.executable, "-c", PLAN, "plan", mission, "--out", plan, *options]
            subprocess.run(command, check=True, cwd=REPOSITORY, stdout=subprocess.DEVNULL)
            solve_s = json.loads(plan.read_text())["metrics"]["solve_s"]
            print(f"{' '.join(['plan', *options])}, the same with seed 0: solve_s {solve_s:.2f}")


def time_limits() -> None:
    for tasks, uavs in ((500, 20), (5000, 100), (50_000, 1000)):
        problem = relief_problem(0, tasks, uavs)
        for limit_s in (0.1, 1.0):
            took_ms, result = timed(problem, Effort(time_limit_s=limit_s))
            print(
                f"limit {1000 * limit_s:.0f} ms, {tasks} tasks: {took_ms:.0f} ms "
                f"(allowed {1100 * limit_s + 20:.0f}), {result.iterations} iterations, "
                f"reward {result.reward:g}"
            )


def bounds() -> None:
    for tasks in (200, 5000, 50_000):
        problem = relief_problem(0, tasks, tasks // 50)
        began = time.perf_counter()
        reward_bound(problem)
        took_ms = 1000 * (time.perf_counter() - began)
        tracemalloc.start()
        reward_bound(problem)
        peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        print(f"bound on reward, {tasks} tasks: {took_ms:.0f} ms, {peak_mb:.1f} MB")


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
    known = (repairs, first_plans, among_zones, time_limits, bounds, stopping, whole_process)
    measures = {measure.__name__: measure for measure in known}
    if unknown := set(sys.argv[1:]) - set(measures):
        sys.exit(f"there is no measure {min(unknown)!r}; choose from {', '.join(measures)}")
    solve(relief_problem(1, 5, 1, zones=1), AT_ONCE)  # Loads the kernels, Shapely and SciPy.
    for name in sys.argv[1:] or measures:
        measures[name]()
