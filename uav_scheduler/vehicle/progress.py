"""What the aircraft is doing, and the log of what it has done."""

import math

from uav_scheduler.model.fleet import Uav
from uav_scheduler.model.plan import Stop
from uav_scheduler.model.position import Position
from uav_scheduler.model.reports import Phase, VisitKind
from uav_scheduler.solvers.flight import Point, hover_cost, leg_m
from uav_scheduler.vehicle.backend import Leg, Reading
from uav_scheduler.vehicle.course import same_stop
from uav_scheduler.vehicle.flight_log import FlightLog


class Progress:
    def __init__(self, uav: Uav) -> None:
        self.log = FlightLog()
        self.now_s = 0.0
        self.phase: Phase = "grounded"
        self.cargo_kg = uav.payload_kg
        # None while the aircraft is unheard. The position is then the last that was.
        self.reading: Reading | None = None
        self.point = uav.position.xyz
        # The measured battery, or else the last known one less what has been flown since.
        self.battery = uav.battery
        # The leg at whose end it is, when the service or swap there is due to end, and the time
        # and battery at which it got there.
        self.staying: Leg | None = None
        self.until_s = 0.0
        self._arrival: tuple[float, float | None] = (0.0, None)
        self._uav, self._read_s = uav, 0.0

    @property
    def airborne(self) -> bool:
        return self.phase not in ("grounded", "swapping")

    @property
    def measured_battery(self) -> float | None:
        known = self.reading is not None and self.reading.battery is not None
        return min(1.0, max(0.0, self.battery)) if known else None

    @property
    def position(self) -> Position:
        x, y, z = self.point
        return Position(x=x, y=y, z=z)

    @property
    def service(self) -> Leg | None:
        """What is left of the service under way."""
        if self.phase != "serving" or self.staying is None:
            return None
        return self.staying._replace(ends_s=self.until_s)

    def observe(self, now_s: float, reading: Reading | None) -> None:
        self.now_s, self.reading = max(now_s, self.now_s), reading
        if reading is None:
            return
        if reading.battery is not None:
            self.battery = reading.battery
        elif self.airborne:
            self.battery -= self._spent_on_reaching(reading.position)
        self.point, self._read_s = reading.position, self.now_s

    def take_off(self) -> None:
        self.phase, self.staying = "flying", None
        self.mark("takeoff")

    def arrive(self, leg: Leg) -> None:
        if self.staying is None or not same_stop(self.staying.stop, leg.stop):
            self.phase, self._arrival = "hovering", (self.now_s, self.measured_battery)
        self.staying = leg

    def serve(self, leg: Leg) -> None:
        self.arrive(leg)
        if leg.task and self.phase != "serving":
            self.phase, self.until_s = "serving", self.now_s + leg.task.service_s

    def finish(self, leg: Leg) -> None:
        self.arrive(leg)
        if leg.task and leg.task.id not in self.log.tasks_done:
            self.cargo_kg = max(0.0, self.cargo_kg - leg.task.payload_kg)
            self._end_stay("task", leg.task.id, leg.stop)
        else:
            self._end_stay("waypoint", None if leg.task else leg.stop.id, leg.stop)

    def turn(self, before: tuple[Leg, ...], after: tuple[Leg, ...]) -> None:
        """It has a new sortie, which may begin with what it was doing anyway."""
        if after and self.staying:
            keeps_on = same_stop(self.staying.stop, after[0].stop)
        else:
            keeps_on = bool(before and after) and _place(before[0]) == _place(after[0])
        if not keeps_on:
            self.divert()

    def divert(self) -> None:
        """It leaves what it was doing, so that the log still traces its path."""
        last = self.log.entries[-1]
        if self.staying:
            stop = self.staying.stop
            self._end_stay("waypoint", stop.id if stop.kind == "waypoint" else None, stop)
        elif last.done_s < self.now_s or last.kind == "takeoff":
            self.mark("waypoint")

    def land(self) -> None:
        self.phase, self.staying = "grounded", None

    def begin_swap(self, base: str, turnaround_s: float) -> None:
        self.mark("base", base)
        self.phase, self.until_s = "swapping", self.now_s + turnaround_s

    def end_swap(self) -> None:
        self.phase, self.cargo_kg = "grounded", self._uav.payload_kg
        if self.measured_battery is None:
            self.battery = 1.0

    def mark(self, kind: VisitKind, id_: str | None = None) -> None:
        self.log.add(kind, id_, self.position, (self.now_s, self.now_s), self.measured_battery)

    def _end_stay(self, kind: VisitKind, id_: str | None, stop: Stop) -> None:
        # News of a stop may come late, when the aircraft is already somewhere else.
        (arrive_s, battery), (x, y, z) = self._arrival, stop.position.xyz
        self.log.add(kind, id_, Position(x=x, y=y, z=z), (arrive_s, self.now_s), battery)
        self.phase, self.staying = "flying", None

    def _spent_on_reaching(self, point: Point) -> float:
        uav = self._uav
        # Between two readings it flies straight, and makes no climb to its cruise height.
        level = math.dist(self.point[:2], point[:2])
        metres = level + leg_m(uav, self.point, (*self.point[:2], point[2]))
        hover_s = max(0.0, self.now_s - self._read_s - metres / uav.speed_mps)
        return metres / uav.range_m + hover_cost(uav, hover_s)


def _place(leg: Leg) -> Point:
    return leg.stop.position.xyz
