"""One solver on one mission: timed from the mission to the plan, and checked."""

import statistics
import sys
import time
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from types import ModuleType
from typing import TypeVar
from unittest import mock

from cases import Case
from peers.network import Network

from uav_scheduler.model.check import check
from uav_scheduler.model.plan import Plan
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.routing import RoutingProblem, solve

Answer = TypeVar("Answer")

OURS = "uav_scheduler"
# A peer that keeps its own clock gets longer on a busy machine, and a second run if it still had
# less than this share of its limit on a core.
_FAIR_SHARE = 0.8
_PROBE_S = 0.15
_wall_clock = time.perf_counter


@dataclass(frozen=True)
class Trial:
    family: str
    case: str
    solver: str
    limit_s: float
    reward: float
    record: float | None
    wall_s: float
    cpu_s: float
    reruns: int = 0


def timed(work: Callable[[], Answer]) -> tuple[Answer, float, float]:
    """The answer, the wall time and the CPU time of all threads."""
    wall_s, cpu_s = _wall_clock(), time.process_time()
    answer = work()
    return answer, _wall_clock() - wall_s, time.process_time() - cpu_s


def on_cpu_time() -> AbstractContextManager:
    """Limits kept in Python, ours and PyVRP's, then leave out any time spent waiting for a core."""
    return mock.patch("time.perf_counter", time.process_time)


def run_ours(case: Case, limit_s: float, seed: int = 0, threads: int = 1) -> Trial:
    def plan() -> Plan:
        effort = Effort(time_limit_s=limit_s, seed=seed, threads=threads)
        result = solve(RoutingProblem.of(case.mission), effort)
        return Plan(routes=result.routes, unassigned=result.unassigned)

    return _trial(case, OURS, limit_s, plan)


def run_peer(case: Case, limit_s: float, peer: ModuleType, settings: dict) -> Trial:
    """The peer's limit is for its search alone. Its times include building the model."""

    def given(seconds: float) -> Trial:
        def plan() -> Plan:
            network = Network(case.mission)
            return network.plan(peer.solve(network, limit_s=seconds, **settings))

        return _trial(case, peer.NAME, limit_s, plan)

    if not peer.WATCHES_THE_WALL:
        return given(limit_s)
    allowed_s = limit_s / _share_of_a_core()
    trial = given(allowed_s)
    if trial.cpu_s < _FAIR_SHARE * min(limit_s, trial.wall_s * limit_s / allowed_s):
        again = given(limit_s * trial.wall_s / trial.cpu_s)
        return replace(again, reward=max(trial.reward, again.reward), reruns=1)
    return trial


def _share_of_a_core() -> float:
    def spin() -> None:
        ends = _wall_clock() + _PROBE_S
        while _wall_clock() < ends:
            pass

    _, wall_s, cpu_s = timed(spin)
    return cpu_s / wall_s


def _trial(case: Case, solver: str, limit_s: float, work: Callable[[], Plan]) -> Trial:
    plan, wall_s, cpu_s = timed(work)
    if broken := check(case.mission, plan):
        sys.exit(f"{solver} broke a rule on {case.family} {case.name}: {broken[0]}")
    served = {name for route in plan.routes for name in route.task_ids}
    reward = sum(task.reward for task in case.mission.tasks if task.id in served)
    return Trial(case.family, case.name, solver, limit_s, reward, case.record, wall_s, cpu_s)


def mean_gap(trials: Iterable[Trial]) -> float:
    """To the records, in per cent."""
    return statistics.mean(100 * (1 - trial.reward / trial.record) for trial in trials)


def cpu_share(trials: Iterable[Trial]) -> float:
    """The cores that these runs got: 1 for one thread on an idle machine."""
    cpu_s, wall_s = zip(*((trial.cpu_s, trial.wall_s) for trial in trials), strict=True)
    return sum(cpu_s) / sum(wall_s)
