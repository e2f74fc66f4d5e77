"""A route that grows at its end, as in both papers, and keeps every rule of a mission."""

import math
from typing import NamedTuple

import numpy as np

from uav_scheduler.model.plan import Route
from uav_scheduler.solvers.routing.kernels.layout import NONE, TOLERANCE, Flags, Floats, Ints
from uav_scheduler.solvers.routing.papers.chart import Chart
from uav_scheduler.solvers.routing.timetable import Leg, timetable_of


class State(NamedTuple):
    """A UAV that is ready to fly on. `charge` is the share of a battery above its reserve."""

    site: int
    time_s: float
    charge: float
    cargo_kg: float
    airborne: bool


class Outlook(NamedTuple):
    """What would come of serving each of some tasks next."""

    metres: Floats
    leave_s: Floats
    done_s: Floats
    energy: Floats
    # The UAV is equipped, meets the deadline, and can end its route while it is available.
    in_time: Flags
    # It has the cargo and the battery, that for the way home included.
    supplied: Flags

    @property
    def feasible(self) -> Flags:
        return self.in_time & self.supplied


class Flight:
    def __init__(self, chart: Chart, index: int, keeps_way_home: bool = False) -> None:
        """With `keeps_way_home`, even a UAV that may end anywhere stays in range of a base."""
        start = chart.encoded.openings[index].start
        self.index, self.uav, self._chart = index, start.uav, chart
        site, charge = len(chart.tasks) + index, start.battery - start.uav.reserve
        self.state = State(site, start.time_s, charge, start.cargo_kg, start.airborne)
        self._homes, self._home_m = chart.ways_home(start.uav)
        self._lands = start.uav.end == "base"
        self._keeps_way_home = self._lands or (keeps_way_home and self._homes[site] != NONE)
        self._equipped = chart.encoded.arrays.equipped[:, index]
        self._legs: list[Leg] = []
        self.served: list[int] = []

    def outlook(self, tasks: Ints, state: State | None = None) -> Outlook:
        """From `state`, or else from the end of the route so far."""
        uav, state, work = self.uav, state or self.state, self._chart.tasks.take(tasks)
        metres, home_m = self._chart.legs_m(uav, state.site, tasks), self._home_m[tasks]
        flight_s = metres / uav.speed_mps
        begin_s = np.maximum(state.time_s + flight_s, work["release_s"])
        done_s = begin_s + work["service_s"]
        # Waiting for a release is free on the ground.
        leave_s = np.full(len(tasks), state.time_s) if state.airborne else begin_s - flight_s
        arrive_s = leave_s + flight_s
        energy = metres / uav.range_m + (done_s - arrive_s) / (uav.hover_endurance_s or math.inf)
        in_time = self._equipped[work["needs"]] & (begin_s <= work["due_s"] + TOLERANCE)
        if uav.available_until_s is not None:
            last_stop_s = done_s + home_m / uav.speed_mps if self._lands else arrive_s
            in_time &= last_stop_s <= uav.available_until_s + TOLERANCE
        needed = energy + home_m / uav.range_m if self._keeps_way_home else energy
        supplied = needed <= state.charge + TOLERANCE
        supplied &= work["payload_kg"] <= state.cargo_kg + TOLERANCE
        return Outlook(metres, leave_s, done_s, energy, in_time, supplied)

    def serve(self, task: int) -> None:
        """Append a task whose outlook is feasible."""
        state, outlook = self.state, self.outlook(np.array([task]))
        metres, leave_s, done_s, energy = (float(column[0]) for column in outlook[:4])
        self._legs.append((self.index, task, metres, leave_s))
        self.served.append(task)
        cargo_kg = state.cargo_kg - float(self._chart.tasks["payload_kg"][task])
        self.state = State(task, done_s, state.charge - energy, cargo_kg, airborne=True)

    def restocked(self) -> State | None:
        """The state after a stop at the nearest base, if the UAV can make one and is not there."""
        uav, state, first_base = self.uav, self.state, self._chart.first_base
        home, metres = int(self._homes[state.site]), float(self._home_m[state.site])
        out_of_range = metres / uav.range_m > state.charge + 2 * TOLERANCE
        if home == NONE or state.site >= first_base or out_of_range:
            return None
        turnaround_s = self._chart.encoded.bases[home - first_base].turnaround_s
        ready_s = state.time_s + metres / uav.speed_mps + turnaround_s
        return State(home, ready_s, 1 - uav.reserve, uav.payload_kg, airborne=False)

    def restock(self) -> None:
        """Append the stop of `restocked`."""
        restocked = self.restocked()
        assert restocked is not None
        self._legs.append(self._way_home())
        self.state = restocked

    def timetable(self) -> tuple[Route, float]:
        """The route with its final landing, and the energy that it takes."""
        legs, state, encoded = self._legs, self.state, self._chart.encoded
        if self._lands and state.airborne:
            legs = [*legs, self._way_home()]
        return timetable_of(encoded, encoded.arrays, self.index, legs)

    def _way_home(self) -> Leg:
        site = self.state.site
        return self.index, int(self._homes[site]), float(self._home_m[site]), self.state.time_s
