"""What all UAVs of a problem share: the tasks as columns, and the lengths of legs."""

from collections.abc import Iterator

import numpy as np

from uav_scheduler.model.fleet import Uav
from uav_scheduler.solvers.flight import SAME_SPOT_M
from uav_scheduler.solvers.routing.encoding import Encoded
from uav_scheduler.solvers.routing.kernels.layout import NONE, UNREACHABLE, Flags, Floats, Ints
from uav_scheduler.solvers.routing.kernels.sight import way_round


class Chart:
    """Sites are numbered as in the kernels: the tasks, then the starts, then the bases."""

    def __init__(self, encoded: Encoded) -> None:
        self.encoded, self.tasks = encoded, encoded.arrays.tasks
        self.x, self.y, self.z = (encoded.arrays.sites[axis].copy() for axis in "xyz")
        self.first_base = len(self.x) - len(encoded.bases)
        # For ranking only. The papers give every task a deadline, so one without comes after all.
        given = [task.deadline_s for task in encoded.source.tasks]
        never_s = 2 * max((due_s for due_s in given if due_s is not None), default=0.0) + 1
        self.deadline_s = np.array([never_s if due_s is None else due_s for due_s in given])
        self._ways_home: dict[tuple[float, ...], tuple[Ints, Floats]] = {}

    def tiers(self) -> Iterator[Flags]:
        """The emergencies, then the rest. Planned in turn, none is given up for a lesser task."""
        yield self.tasks["emergency"].copy()
        yield ~self.tasks["emergency"]

    def legs_m(self, uav: Uav, site: int, ends: Ints) -> Floats:
        """`solvers.flight.leg_m` from one site to many, by the shortest ways round zones."""
        level_m, start_z, end_z = self._level_m(site, ends), self.z[site], self.z[ends]
        if uav.cruise_height_m is None:
            return np.asarray(np.hypot(level_m, end_z - start_z))
        cruise_z = np.where(level_m > SAME_SPOT_M, uav.cruise_height_m, -np.inf)
        top_z = np.maximum(np.maximum(start_z, end_z), cruise_z)
        return np.asarray(level_m + (2 * top_z - start_z - end_z) * uav.speed_mps / uav.climb_mps)

    def ways_home(self, uav: Uav) -> tuple[Ints, Floats]:
        """By site: the site of the nearest base, and the leg to it."""
        climb = (uav.cruise_height_m, uav.speed_mps / uav.climb_mps) if uav.cruise_height_m else ()
        if climb not in self._ways_home:
            sites = np.arange(len(self.x))
            homes, shortest_m = np.full(len(sites), NONE), np.full(len(sites), UNREACHABLE)
            for base in range(self.first_base, len(sites)):
                metres = self.legs_m(uav, base, sites)
                homes[metres < shortest_m] = base
                shortest_m = np.minimum(shortest_m, metres)
            self._ways_home[climb] = homes, shortest_m
        return self._ways_home[climb]

    def _level_m(self, site: int, ends: Ints) -> Floats:
        airspace, sites = self.encoded.arrays.airspace, self.encoded.arrays.sites
        if len(airspace.obstacles) == 0:
            return np.asarray(np.hypot(self.x[ends] - self.x[site], self.y[ends] - self.y[site]))
        return np.array([way_round(airspace, sites, site, end)[0] for end in ends.tolist()])
