"""Random offloading problems with the settings of Li et al. (2024), and SciPy's answer to them."""

import math
from random import Random

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csgraph, csr_array

from uav_scheduler.model.fleet import Device, Uav
from uav_scheduler.model.offloading import DelayWeights, Offloading
from uav_scheduler.model.position import Position
from uav_scheduler.model.work import Job
from uav_scheduler.solvers.phones import Offer, PhoneProblem
from uav_scheduler.solvers.phones.pairs import pairs_of
from uav_scheduler.solvers.phones.terms import scene_of

CYCLES_PER_BIT = 1550.7


def relief_centres(seed, jobs, phones, uavs=1, *, spacing_m=100, mild=False, alike=False):
    """UAVs on a grid, five to a row, with phones scattered within range of each.

    With `alike`, all jobs are the same and so are all processors, which makes many matchings tie.
    """
    dice = Random(seed)
    spots = [Position(x=spacing_m * (n % 5), y=spacing_m * (n // 5), z=20) for n in range(uavs)]
    fleet = [Uav(id=f"u{n}", position=p, speed_mps=10, range_m=1e4) for n, p in enumerate(spots)]
    served = dice.uniform(0.05, 0.1)
    queue = {"arrivals_per_s": dice.uniform(0.02, 0.9 * served), "served_per_s": served}
    stay_s = 1 / (served - queue["arrivals_per_s"])

    def offer(number):
        uav, draw = fleet[number % uavs], Random(seed) if alike else dice
        bits = draw.uniform(1e4, 3e4)
        step = {"cycles": bits * CYCLES_PER_BIT, "data_bits": bits}
        qos = draw.choice(list(DelayWeights.model_fields))
        job = Job(id=f"j{number}", source=uav.id, qos=qos, steps=[step])
        return Offer(job, uav, uav.position, draw.uniform(1, 4))

    def phone(number):
        x, y, _ = spots[number % uavs].xyz
        away_m, angle = 30 * math.sqrt(dice.random()), dice.uniform(0, math.tau)
        return Device(
            id=f"p{number}",
            kind="phone",
            position=Position(x=x + away_m * math.cos(angle), y=y + away_m * math.sin(angle)),
            cpu_hz=6e8 if alike else dice.uniform(3e8, 12e8),
            battery=dice.uniform(0.15, 1),
            arrived_s=-dice.uniform(0, 1.1 * stay_s),
        )

    settings = Offloading(relief_queue=queue if mild else None)
    return PhoneProblem(
        0, [offer(n) for n in range(jobs)], [phone(n) for n in range(phones)], settings
    )


class ScipyMatcher:
    """The largest matchings of a problem, by `linear_sum_assignment` on one dense matrix."""

    def __init__(self, problem, pairs=None):
        pairs = pairs or pairs_of(scene_of(problem))
        jobs, phones = len(problem.offers), len(problem.phones)
        graph = csr_array(
            (np.ones(len(pairs.phone)), pairs.phone.astype(int), pairs.first), (jobs, phones)
        )
        self.size = int((csgraph.maximum_bipartite_matching(graph) >= 0).sum())
        # Jobs that must go without a phone take spare columns, for free.
        self._cost, self._utility, self._barred = np.zeros((3, jobs, phones + jobs - self.size))
        cells = np.repeat(np.arange(jobs), np.diff(pairs.first)), pairs.phone
        self._cost[cells], self._utility[cells] = pairs.uav_cost, pairs.phone_utility
        self._barred[:, :phones] = np.inf
        self._barred[cells] = 0

    def best(self, per_cost, per_utility):
        """The cost and utility of a matching that is best under the two weights."""
        cells = linear_sum_assignment(
            per_cost * self._cost - per_utility * self._utility + self._barred
        )
        return self._cost[cells].sum(), self._utility[cells].sum()
