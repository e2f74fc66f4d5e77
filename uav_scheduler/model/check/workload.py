"""The rules on how much one node may compute: its working time and its battery."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from uav_scheduler.model.check.replay import Replay, Sortie
from uav_scheduler.model.check.violation import EPSILON, ROUNDING_S, UNHEARD_S, Violation, figure
from uav_scheduler.model.fleet import Device, Uav
from uav_scheduler.model.plan import Assignment


class Run(NamedTuple):
    assignment: Assignment
    # What the mission says that it takes in each case; for a measured run, the least.
    duration_s: Sequence[float]


def check_working_time(node: Uav | Device, runs: Sequence[Run]) -> Iterator[Violation]:
    worked_s = math.fsum(run.duration_s[2] for run in runs)
    if node.work_limit_s is not None and worked_s > node.work_limit_s * (1 + 1e-12) + EPSILON:
        yield Violation(
            "work_limit",
            node.id,
            f"may compute for {figure(worked_s)} s, beyond its working time of "
            f"{figure(node.work_limit_s)} s",
        )


def check_batteries(uav: Uav, replay: Replay | None, runs: Sequence[Run]) -> Iterator[Violation]:
    endurance_s = (replay.start.uav if replay else uav).compute_endurance_s
    if endurance_s is None:
        return
    sorties = list(replay.sorties) if replay else [Sortie(0.0, math.inf, uav.battery)]
    measured = any(run.assignment.measured for run in runs)
    stops = replay.route.stops if replay else ()
    if measured and stops and stops[-1].kind == "base":
        # A record does not show a swap that no flight followed.
        sorties[-1] = sorties[-1]._replace(until_s=stops[-1].arrive_s)
    for sortie in sorties:
        computing_s = max(_computing_s(sortie, runs, case) for case in range(3))
        spare_s = max(sortie.battery - uav.reserve, 0.0) * endurance_s
        if computing_s > spare_s + EPSILON * endurance_s + measured * UNHEARD_S:
            yield Violation(
                "compute_battery",
                uav.id,
                f"may compute for {figure(computing_s)} s on the battery that it has from "
                f"{figure(sortie.from_s)} s, but its route leaves enough for {figure(spare_s)} s "
                f"above the reserve of {figure(100 * uav.reserve)} %",
            )


def _computing_s(sortie: Sortie, runs: Sequence[Run], case: int) -> float:
    # Both a step's times and those of a swap may be rounded.
    from_s = sortie.from_s + 2 * ROUNDING_S if sortie.from_s else 0.0
    until_s = sortie.until_s - 2 * ROUNDING_S
    total_s = 0.0
    for assignment, duration_s in runs:
        start_s = assignment.start_s[case]
        total_s += max(min(start_s + duration_s[case], until_s) - max(start_s, from_s), 0.0)
    return total_s
