"""The upper layer (Algorithms 4 and 5): the whole population is one deployment.

Algorithm 5 counts each trial twice, in lines 18 and 46; here it counts once. Its line 42 is read as
"feasible". The area is the box round the demands, and a trial in a no-fly zone is rejected.
"""

import math
import time
from typing import NamedTuple

import numpy as np

from uav_scheduler.model.errors import InputError
from uav_scheduler.solvers.budget import Budget
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.stations.ground import Ground
from uav_scheduler.solvers.stations.papers.kernels.greedy import NOWHERE, Table, schedule
from uav_scheduler.solvers.stations.papers.optimisers import OPTIMISERS, Population
from uav_scheduler.solvers.stations.terms import Floats, Indices

_EVALUATIONS = 3000
# After this many evaluations in a row that leave a demand out, the last elimination is undone.
_PATIENCE = 1000
_ATTEMPTS = 200
# Each evaluation goes through a table of every demand and station.
_MOST_DEMANDS = 10_000
_LARGEST_TABLE = 20_000_000


class _Deployment(NamedTuple):
    places: Floats
    remote_j: Floats
    at: Indices
    # The users left out, then the energy; so equation (53) is a comparison of two grades.
    grade: tuple[int, float]


class _Field:
    """The ground that stations may stand over, and the lower layer."""

    def __init__(self, ground: Ground) -> None:
        self._ground, terms = ground, ground.terms
        self._local_j = np.where(terms.heavy, np.inf, terms.local_j)
        places = np.vstack([terms.places[~terms.heavy], ground.places, ground.havens])
        self.origin, self.corner = places.min(axis=0), np.ptp(places, axis=0)

    def is_clear(self, place: Floats, others: Floats) -> bool:
        apart = (np.hypot(*(others - place).T) >= self._ground.model.separation_m).all()
        return bool(apart and self._ground.sky.is_open(place[None])[0])

    def scattered(self, count: int, dice: np.random.Generator, budget: Budget) -> Floats:
        """Algorithm 4. Where the paper starts again, the area grows, by at most the cover."""
        model, places = self._ground.model, np.zeros((0, 2))
        widenings, failures = 10, 0
        while len(places) < count and widenings >= 0 and (budget.left_s() > 0 or failures == 0):
            place = self.origin + dice.random(2) * self.corner
            if self.is_clear(place, places):
                places, failures = np.vstack([places, place]), 0
            elif (failures := failures + 1) > _ATTEMPTS:
                widenings, failures = widenings - 1, 0
                self.origin -= model.cover_m / 10
                self.corner += model.cover_m / 5
        return places

    def remote_j(self, place: Floats) -> Floats:
        terms = self._ground.terms
        ground_m = np.hypot(*(terms.places - place).T)
        near, energy_j = np.flatnonzero(ground_m <= terms.reach_m), np.full(len(ground_m), np.inf)
        energy_j[near] = terms.remote_j(near, ground_m[near])
        return energy_j

    def evaluated(self, places: Floats, remote_j: Floats) -> _Deployment:
        ground = self._ground
        at, options, cheapest, waiting = np.zeros((4, len(self._local_j)), np.int64)
        room = np.zeros(len(places), np.int64)
        table = Table(remote_j, self._local_j, at, room, options, cheapest, waiting)
        schedule(table, ground.model.capacity)
        sent = np.flatnonzero(at != NOWHERE)
        energy_j = remote_j[at[sent], sent].sum() + ground.terms.local_j[at == NOWHERE].sum()
        energy_j += ground.terms.hover_j * len(places)
        return _Deployment(places, remote_j, at, (int((at[ground.rows] < 0).sum()), energy_j))

    def replaced(self, old: _Deployment, index: int, place: Floats) -> _Deployment:
        places, remote_j = old.places.copy(), old.remote_j.copy()
        places[index], remote_j[index] = place, self.remote_j(place)
        return self.evaluated(places, remote_j)


def _most_crowded(places: Floats) -> int:
    """The elimination operator: of the two nearest, the one whose next neighbour is nearer."""
    if len(places) < 3:
        return 0
    gaps = np.hypot(*(places[:, None] - places).T)
    # Column 0 is each one's distance from itself.
    nearest = np.partition(gaps, (1, 2), axis=1)
    return int(np.lexsort((nearest[:, 2], nearest[:, 1]))[0])


def deploy(name: str, ground: Ground, effort: Effort, budget: Budget) -> tuple[Floats, Indices]:
    """The stations' places, and each demand's station. An iteration is one evaluation."""
    demands, most = len(ground.problem.demands), ground.problem.most_stations
    count = min(math.ceil(demands / ground.model.capacity), demands if most is None else most)
    if not len(ground) or not count:
        return np.zeros((0, 2)), np.full(demands, NOWHERE, np.int64)
    if demands > _MOST_DEMANDS or count * max(demands, 2 * count) > _LARGEST_TABLE:
        raise InputError(
            f"{demands:,} demands and {count:,} stations are too many for '{name}', which weighs "
            "every pair at every step; use the solver 'cover'"
        )
    optimiser, _, randomly = name.partition("-")
    field, dice = _Field(ground), np.random.default_rng(effort.seed)
    places = field.scattered(count, dice, budget)
    remote_j = np.array([field.remote_j(place) for place in places]).reshape(-1, demands)
    now = best = field.evaluated(places, remote_j)
    worst, worst_grade = places, now.grade
    planned = _EVALUATIONS if effort.iterations is None else effort.iterations
    began, done, misses, eliminating = time.perf_counter(), 0, 0, True
    # The deployment before the last elimination.
    fallback = None

    def going() -> bool:
        return done < planned and len(now.places) > 0 and budget.left_s() > 0

    while going():
        if eliminating and now.grade[0] == 0:
            fallback, misses, done = (now, worst), 0, done + 1
            kept = np.arange(len(now.places)) != _most_crowded(now.places)
            now, worst = field.evaluated(now.places[kept], now.remote_j[kept]), worst[kept]
            best = min(best, now, key=lambda found: found.grade)
            if not len(now.places):
                (now, worst), eliminating = fallback, False
            continue
        progress = max(done / planned, (time.perf_counter() - began) / (budget.ends - began))
        loads = np.bincount(now.at[now.at != NOWHERE], minlength=len(now.places))
        # Only gains are accepted, so the present deployment is the best of its size.
        own, origin = now.places - field.origin, field.origin
        them = Population(own, own, worst - origin, loads, field.corner, min(progress, 1), dice)
        for number, place in enumerate(OPTIMISERS[optimiser](them) + origin):
            if not going():
                break
            index = int(dice.integers(len(now.places))) if randomly else number
            done += 1
            if field.is_clear(place, np.delete(now.places, index, axis=0)):
                trial = field.replaced(now, index, place)
                if trial.grade > worst_grade:
                    worst, worst_grade = trial.places, trial.grade
                now = min(now, trial, key=lambda found: found.grade)
                best = min(best, now, key=lambda found: found.grade)
            misses += now.grade[0] > 0
            if eliminating and fallback is not None and misses > _PATIENCE and now.grade[0] > 0:
                (now, worst), eliminating = fallback, False
                break
            if eliminating and now.grade[0] == 0:
                break
    used = np.unique(best.at[best.at != NOWHERE])
    return best.places[used], np.where(best.at == NOWHERE, NOWHERE, np.searchsorted(used, best.at))
