"""Whose queue each task joins in RISE: Fei et al. (2022), sections 5.2.1 and 5.2.2."""

from collections.abc import Sequence

import numpy as np

from uav_scheduler.model.fleet import Uav
from uav_scheduler.solvers.routing.kernels.layout import NONE, Floats, Ints
from uav_scheduler.solvers.routing.papers.chart import Chart
from uav_scheduler.solvers.routing.papers.density_peaks import DensityPeaks


def queue_of_each_task(chart: Chart) -> Ints:
    """By task, the index of a UAV.

    With no task promised yet, clusters are matched to UAVs. In a running mission, a promised task
    stays in its queue, and a new one joins that of the nearest cluster centre.
    """
    problem, count = chart.encoded.source, len(chart.tasks)
    life_s = np.maximum(chart.deadline_s - [task.announce_s for task in problem.tasks], 0.0)
    traits = np.column_stack([chart.x[:count], chart.y[:count], life_s])
    uavs = [start.uav for start in problem.starts]
    index_of = {uav.id: index for index, uav in enumerate(uavs)}
    owners = (problem.owners.get(task.id, "") for task in problem.tasks)
    queues = np.array([index_of.get(owner, NONE) for owner in owners], np.int64)
    new = np.flatnonzero(queues == NONE)
    if len(new) == 0:
        return queues

    busy = np.unique(queues[queues != NONE])
    # A solve remembers nothing, so a centre is found again from what is left of its cluster.
    centres = {int(uav): _centre(traits, np.flatnonzero(queues == uav)) for uav in busy}
    if idle := [uav for uav in range(len(uavs)) if uav not in centres]:
        peaks = DensityPeaks(traits[new])
        found = peaks.centres(len(idle))
        labels = peaks.labels(found)
        demands = requirements(labels, life_s[new], chart.tasks["payload_kg"][new])
        takers = np.array(idle)[match(demands, capabilities(uavs)[idle])]
        if not centres:
            return np.asarray(takers[labels])
        centres |= dict(zip(takers.tolist(), new[found].tolist(), strict=True))
    queues[new] = _nearest_centre(traits, new, centres)
    return queues


def capabilities(uavs: Sequence[Uav]) -> Floats:
    """Equation 22."""
    range_m, payload_kg = np.array([(uav.range_m, uav.payload_kg) for uav in uavs]).T
    return _shares(range_m) + _shares(payload_kg)


def requirements(labels: Ints, life_s: Floats, payload_kg: Floats) -> Floats:
    """Equation 23, for each cluster."""
    return np.bincount(labels, _shares(life_s) + _shares(payload_kg)) / np.bincount(labels)


def match(required: Floats, capable: Floats) -> Ints:
    """For each cluster a UAV: the most capable for the most demanding, and so on down."""
    rank = np.argsort(-required, kind="stable").argsort()
    return np.argsort(-capable, kind="stable")[rank]


def _centre(traits: Floats, members: Ints) -> int:
    return int(members[DensityPeaks(traits[members]).centres(1)[0]])


def _nearest_centre(traits: Floats, tasks: Ints, centres: dict[int, int]) -> list[int]:
    """The emergency task manager. Equation 24 is least for the centre nearest on the map."""
    uavs, places = list(centres), traits[list(centres.values()), :2]
    return [uavs[((places - place) ** 2).sum(axis=1).argmin()] for place in traits[tasks, :2]]


def _shares(amounts: Floats) -> Floats:
    return np.asarray(amounts / (amounts.sum() or 1.0))
