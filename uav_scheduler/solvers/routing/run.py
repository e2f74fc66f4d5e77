"""One search from beginning to end: repair, anneal, polish, and fill."""

import math
import time

from uav_scheduler.solvers.routing.budget import Budget
from uav_scheduler.solvers.routing.encoding import Encoded
from uav_scheduler.solvers.routing.filling import Filler
from uav_scheduler.solvers.routing.kernels.anneal import (
    BEST,
    Schedule,
    anneal,
    note_best,
    return_to_best,
)
from uav_scheduler.solvers.routing.kernels.layout import NONE, Flags
from uav_scheduler.solvers.routing.kernels.ledger import Score
from uav_scheduler.solvers.routing.kernels.repair import make_room
from uav_scheduler.solvers.routing.state import new_search, warm_routes

# Temperatures, in average tasks' rewards.
_HOTTEST, _COLDEST = 3.0, 0.02
# What the average task's share of the energy weighs, on the same scale.
_COST_WEIGHT = 0.4
# With fewer iterations for each task than this, the search starts cooler, as it could not recover.
_ITERATIONS_FOR_FULL_HEAT = 25
# Roughly what an iteration takes, for each square root of a task.
_ITERATION_S = 2e-6
_POLISH_SHARE = 0.03
_HANDOVER_CHANCE, _POLISH_HANDOVER_CHANCE = 0.03, 0.3
_BLINK, _BLINK_WHEN_TINY, _TINY = 0.01, 0.15, 12


class Run:
    """The state of one thread's search."""

    def __init__(self, encoded: Encoded, hopeless: Flags, seed: int) -> None:
        self.arrays = encoded.arrays._replace(airspace=encoded.zones.airspace(encoded.arrays.sites))
        self.routes = warm_routes(encoded, self.arrays, seed)
        self.search = new_search(self.arrays, hopeless)
        self.iterations = 0
        self._filler = Filler(self.arrays, self.routes, hopeless)
        self._fill_s = 0.0

    @property
    def score(self) -> Score:
        return Score(*self.search.scores[BEST].tolist())

    def repair(self, budget: Budget) -> None:
        """Insert all that fits, and let emergencies push out ordinary tasks."""
        if not self.iterations:
            self._filler.insert_nearby(budget)
        while True:
            began = time.perf_counter()
            self._filler.fill(budget)
            self._fill_s = time.perf_counter() - began
            waiting = self._filler.unserved()
            waiting = waiting[self.arrays.tasks["emergency"][waiting]]
            slices = budget.slices(len(waiting), size=1)
            if not sum(make_room(self.arrays, self.routes, waiting[a:b]) for a, b in slices):
                break
        note_best(self.arrays, self.routes, self.search)

    def improve(self, budget: Budget, iterations: int | None, limit: Budget) -> None:
        """Search until the budget or the iterations run out, and repair within the `limit`."""
        if self.search.hopeless.all() or budget.left_s() == 0:
            return
        # Leave time for the last repair.
        searching = budget.less(min(self._fill_s, budget.left_s() / 4))
        seconds = searching.left_s()
        polishing = None if iterations is None else int(iterations * _POLISH_SHARE)
        annealing = None if iterations is None else iterations - int(iterations * _POLISH_SHARE)
        expected = seconds / (_ITERATION_S * math.sqrt(len(self.arrays.tasks)))
        schedule = self._schedule(expected if annealing is None else annealing)
        self.routes.dice["blink"] = _BLINK_WHEN_TINY if len(self.arrays.tasks) <= _TINY else _BLINK
        self._anneal(schedule, searching.at_most(seconds * (1 - _POLISH_SHARE)), annealing)
        cold = schedule._replace(hottest=0.0, handover_chance=_POLISH_HANDOVER_CHANCE)
        self._anneal(cold, searching, polishing)
        self.routes.dice["blink"] = 0.0
        self.repair(limit)

    def _schedule(self, iterations: float) -> Schedule:
        tasks = self.arrays.tasks[~self.search.hopeless]
        served = max(1, len(tasks) - len(self._filler.unserved()))
        # Service takes about the same energy in any plan, so the scale comes from the flying.
        visits = self.routes.visits[self.routes.visits["uav"] != NONE]
        flying = float(visits["gap_m"] @ self.arrays.uavs["cost_per_m"][visits["uav"]])
        heat = min(1.0, iterations / (_ITERATIONS_FOR_FULL_HEAT * len(tasks)))
        hottest = max(_HOTTEST * heat, _COLDEST)
        return Schedule(
            hottest=hottest,
            cooling=math.log(hottest / _COLDEST),
            origin=0.0,
            stride=0.0,
            reward_weight=1 / (float(tasks["reward"].mean()) or 1.0),
            cost_weight=_COST_WEIGHT * served / (flying or self.score.cost or 1.0),
            handover_chance=_HANDOVER_CHANCE,
        )

    def _anneal(self, schedule: Schedule, budget: Budget, iterations: int | None) -> None:
        """Cool by the count or by the clock, whichever is ahead, and end on the best plan."""
        seconds = budget.left_s()
        stride = 1 / iterations if iterations else 0.0
        for first, last in budget.slices(2**62 if iterations is None else iterations):
            by_clock = 1 - budget.left_s() / seconds if math.isfinite(seconds) else 0.0
            now = schedule._replace(origin=max(0.0, by_clock - first * stride), stride=stride)
            anneal(self.arrays, self.routes, self.search, now, first, last)
            self.iterations += last - first
        return_to_best(self.arrays, self.routes, self.search)
