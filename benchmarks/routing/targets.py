"""Measure the router against each target that needs no peer.

python benchmarks/routing/targets.py [--all] [TARGET ...]
"""

import argparse
import os
import resource
import statistics
import sys
import tracemalloc
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import replace
from itertools import count

import calm
import checkout  # noqa: F401
from cases import REPORTED_SEEDS, Case, generated, orienteering
from trial import cpu_share, mean_gap, on_cpu_time, run_ours, timed

import uav_scheduler
from support.routing_brute_force import best_plan
from support.routing_missions import mission_of, random_problem, relief_problem, violations
from uav_scheduler.sim import generators
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.routing import solve, warm_up

_LIVE_LIMIT_S = 0.03
_SEED = REPORTED_SEEDS[0]

# What was measured, and whether it meets its target.
Findings = Iterator[tuple[str, bool]]


def large(_: bool) -> Findings:
    case = Case("relief", "5000", mission_of(relief_problem(_SEED, 5000, 100)))
    quick, slow = run_ours(case, 1), run_ours(case, 20)
    share = quick.reward / slow.reward
    yield f"5,000 tasks: {share:.1%} of the 20 s reward in {quick.cpu_s:.2f} s", share >= 0.93
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
    yield f"5,000 tasks: this process has peaked at {peak_mb:.0f} MB", peak_mb < 1000


def growth(_: bool) -> Findings:
    sizes, waits_s, peaks_mb = (500, 5000, 50_000), [], []
    for tasks in sizes:
        problem = relief_problem(_SEED, tasks, tasks // 50)

        def first_plan(problem=problem) -> None:
            solve(problem, Effort(iterations=0))

        waits_s.append(statistics.median(timed(first_plan)[2] for _ in range(3)))
        tracemalloc.start()
        first_plan()
        peaks_mb.append(tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()
    for what, values, unit in (("first plan", waits_s, "s"), ("memory", peaks_mb, "MB")):
        for tasks, small, big in zip(sizes, values, values[1:], strict=False):
            change = f"{small:.3g} to {big:.3g} {unit}, {big / small:.1f} times"
            yield f"{what}, {tasks:,} to {10 * tasks:,} tasks: {change}", big <= 15 * small


def records(everything: bool) -> Findings:
    for limit_s, every, most in ((1, 3, 1.0), (10, 11, 0.3)):
        cases = orienteering(tuning=False, every=1 if everything else every)
        gap = mean_gap(run_ours(case, limit_s) for case in cases)
        yield f"toptw, {len(cases)} cases, {limit_s} s: mean gap {gap:.2f} %", gap <= most


def dynamic(everything: bool) -> Findings:
    served = []
    for seed in REPORTED_SEEDS if everything else REPORTED_SEEDS[:5]:
        mission = generators.rise(seed=seed, dynamic=True)
        flown = uav_scheduler.simulate(mission, time_limit_s=_LIVE_LIMIT_S)
        if broken := uav_scheduler.check(mission, flown):
            sys.exit(f"a rule was broken in flight: {broken[0]}")
        served.append(len(mission.tasks) - len(flown.unassigned))
    mean = statistics.mean(served)
    yield f"RISE's dynamic mission: {mean:.1f} served, of {served}", mean >= 238


def one_new_task(everything: bool) -> Findings:
    effort, pairs = Effort(time_limit_s=_LIVE_LIMIT_S), {}
    for seed in REPORTED_SEEDS if everything else REPORTED_SEEDS[:8]:
        for family, mission in calm.missions(seed).items():
            pair = [calm.upheaval(mission, effort, priced) for priced in (True, False)]
            pairs.setdefault(family, []).append(pair)
    for family, own in pairs.items():
        moved = statistics.mean(priced.moved for priced, _ in own)
        lost = statistics.mean(1 - priced.reward / free.reward for priced, free in own)
        found = f"one new task, {family}: {moved:.1%} move, for {lost:.2%} of the reward"
        yield found, moved <= 0.05 and lost <= 0.01


def brute_force(everything: bool) -> Findings:
    wanted, tried, equal = 2000 if everything else 200, 0, 0
    for seed in count(10**7):
        problem = random_problem(seed, 5 + seed % 4, 1 + seed % 3, live=seed % 5 == 0)
        if best := best_plan(problem):
            result = solve(replace(problem, hurry=0), Effort())
            tried += 1
            same = (result.emergency_reward, result.reward) == best[:2]
            equal += same and not violations(problem, result)
        if tried == wanted:
            break
    yield f"5 to 8 tasks: {equal} of {tried} have the reward of brute force", equal == tried


def threads(_: bool) -> Findings:
    big = Case("relief", "5000", mission_of(relief_problem(_SEED, 5000, 100)))
    small = generated(REPORTED_SEEDS) + orienteering(tuning=False, every=3)
    for name, cases, limit_s in (("5,000 tasks", [big] * 3, 1), ("small missions", small, 0.1)):
        pairs = [
            [run_ours(case, limit_s, seed, threads) for threads in (1, 2)]
            for seed, case in enumerate(cases)
        ]
        gain = statistics.mean(two.reward / one.reward - 1 for one, two in pairs)
        cores = cpu_share(two for _, two in pairs)
        yield f"two threads, {name}, {limit_s} s: {gain:+.2%} reward on {cores:.2f} cores", gain > 0


def main() -> None:
    known = (large, growth, records, dynamic, one_new_task, brute_force, threads)
    names = {target.__name__: target for target in known}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=", ".join(names))
    parser.add_argument("--all", action="store_true", help="every reported mission: half an hour")
    options = parser.parse_args()
    if unknown := set(options.targets) - set(names):
        parser.error(f"there is no target {min(unknown)}; choose from {', '.join(names)}")
    warm_up()
    for name in options.targets or names:
        with nullcontext() if name == "threads" else on_cpu_time():
            findings, wall_s, cpu_s = timed(lambda name=name: list(names[name](options.all)))
        for found, met in findings:
            print(f"{'met   ' if met else 'MISSED'} {found}")
        print(f"       CPU share {cpu_s / wall_s:.2f}, load {os.getloadavg()[0]:.1f}", flush=True)


if __name__ == "__main__":
    main()
