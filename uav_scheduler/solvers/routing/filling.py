"""Inserting unserved tasks, most valuable first, until none fits anywhere."""

import numpy as np

from uav_scheduler.solvers.routing.atlas import atlas_of, nearest
from uav_scheduler.solvers.routing.budget import Budget
from uav_scheduler.solvers.routing.kernels.filling import Easiest, insert_each, mark_fitting
from uav_scheduler.solvers.routing.kernels.layout import NONE, Flags, Ints, Problem, Routes

# Up to this many pairs of a task and a gap, every pair is tried.
_MOST_PAIRS = 300_000
_NEAR_VISITS, _NEAR_STARTS, _OTHER_UAVS = 10, 4, 1
# The tasks of one batch do not see each other as neighbours, so it is a share of those served.
_BATCH_SHARE, _LEAST_BATCH = 0.5, 100


class Filler:
    def __init__(self, arrays: Problem, routes: Routes, hopeless: Flags) -> None:
        self._arrays, self._routes = arrays, routes
        tasks = arrays.tasks
        by_value = np.lexsort((tasks["due_s"], -tasks["reward"], ~tasks["emergency"]))
        self._by_value: Ints = by_value[~hopeless[by_value]]
        self._fleet = np.arange(len(arrays.uavs))

    def unserved(self) -> Ints:
        """The tasks still worth trying, most valuable first."""
        return np.compress(self._routes.visits["uav"][self._by_value] == NONE, self._by_value)

    def fill(self, budget: Budget) -> None:
        """Passes are repeated, as a stop added for one task can make room for another."""
        if self._is_large():
            self._top_up(budget)
            return
        while self._insert(self.unserved(), self._fleet[None], budget):
            pass

    def _is_large(self) -> bool:
        return len(self.unserved()) * len(self._by_value) > _MOST_PAIRS

    def _insert(self, tasks: Ints, leads: Ints, budget: Budget) -> int:
        inserted = 0
        for first, last in budget.slices(len(tasks)):
            own = leads if len(leads) == 1 else leads[first:last]
            inserted += insert_each(self._arrays, self._routes, tasks[first:last], own)
        return inserted

    def insert_nearby(self, budget: Budget) -> None:
        """In a large mission, offer each task to the UAVs that pass or start near it."""
        if not self._is_large():
            return
        sites, owners = self._arrays.sites, self._routes.visits["uav"]
        waiting, fleet = self.unserved(), len(self._fleet)
        starts = atlas_of(sites, len(self._arrays.tasks) + self._fleet)
        while len(waiting) and budget.left_s() > 0:
            visited = np.flatnonzero(owners[:-fleet] != NONE)
            size = max(_LEAST_BATCH, int(_BATCH_SHARE * len(visited)))
            batch, waiting, visits = waiting[:size], waiting[size:], atlas_of(sites, visited)
            for first, last in budget.slices(len(batch), size=64):
                tasks = batch[first:last]
                near = (
                    owners[nearest(visits, sites[tasks], _NEAR_VISITS)],
                    owners[nearest(starts, sites[tasks], _NEAR_STARTS)],
                    (tasks[:, None] * _OTHER_UAVS + np.arange(_OTHER_UAVS)) % fleet,
                )
                insert_each(self._arrays, self._routes, tasks, np.sort(np.hstack(near)))

    def _top_up(self, budget: Budget) -> None:
        """Fill one route after another. What a later one takes makes no room in an earlier one."""
        waiting = self.unserved()
        atlas = atlas_of(self._arrays.sites, waiting)
        tasks = self._arrays.tasks[waiting]
        easiest = Easiest(tasks["due_s"].max(), tasks["service_s"].min())
        rank = np.empty(len(self._arrays.tasks), np.int64)
        rank[waiting] = np.arange(len(waiting))
        for uav in range(len(self._fleet)):
            while budget.left_s() > 0:
                fits = np.zeros(len(rank), np.bool_)
                mark_fitting(self._arrays, self._routes, uav, atlas, easiest, fits)
                if not self._insert(waiting[np.sort(rank[fits])], np.array([[uav]]), budget):
                    break
