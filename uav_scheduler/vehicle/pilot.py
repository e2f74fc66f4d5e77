"""Flies the newest route, in exact time, and keeps the flight log."""

import math
from typing import Literal

from uav_scheduler.dispatch.forecast import free_from, is_hold, planned_takeoff_s
from uav_scheduler.dispatch.performance import Performance
from uav_scheduler.model.fleet import Uav
from uav_scheduler.model.orders import RouteOrder
from uav_scheduler.model.plan import Route, Stop
from uav_scheduler.model.position import Position
from uav_scheduler.model.reports import Flight, Phase
from uav_scheduler.model.work import Task
from uav_scheduler.vehicle import guard
from uav_scheduler.vehicle.fake_airframe import FakeAirframe
from uav_scheduler.vehicle.flight_log import FlightLog


class Pilot:
    def __init__(self, uav: Uav, airframe: FakeAirframe, boot: int, now_s: float) -> None:
        self.log = FlightLog()
        self._airframe, self._boot, self._now_s = airframe, boot, now_s
        self._performance = Performance(uav)
        self._order = RouteOrder(0, Route(uav=uav.id), {}, {})
        self._next_stop = 0
        self._off_route = self._computed = False
        self._vetted = True
        self._phase: Phase = "grounded"
        self._task: Task | None = None
        # When the hover, service or swap ends, and the time and battery at which it got there.
        self._until_s = now_s
        self._arrival = (now_s, airframe.battery)

    @property
    def service_ends_s(self) -> float:
        return self._until_s if self._phase == "serving" else math.inf

    def flight(self) -> Flight:
        return Flight(
            phase=self._phase,
            position=self._here,
            battery=max(0.0, self._airframe.battery),
            cargo_kg=self._airframe.cargo_kg,
            task=self._task.id if self._task else None,
            busy_until_s=self._until_s if self._phase in ("serving", "swapping") else 0.0,
            revision=self._order.revision,
            next_stop=self._next_stop,
            off_route=self._off_route,
            logged=len(self.log.entries),
            visits=self.log.unacknowledged(),
        )

    def measure(self) -> Flight:
        """Read the instruments, and learn from them."""
        flight = self.flight()
        if self._performance.observe(self._now_s, flight, self._computed):
            self._vetted = False
        self._computed = False
        return flight

    def compute(self, seconds: float) -> None:
        """Take the power for that much computing, unless the base is providing it."""
        if seconds and self._phase != "swapping" and self._airframe.compute(seconds):
            self._computed, self._vetted = True, False

    def accept(self, order: RouteOrder) -> None:
        # A route from before a restart begins with tasks that the UAV no longer knows it has done.
        if order.revision <= self._order.revision or order.boot not in (0, self._boot):
            return
        heading = self._stop
        self._order, self._next_stop, self._off_route, self._vetted = order, 0, False, False
        for visit in self.log.entries[order.logged :] if order.boot == self._boot else ():
            self._pass(visit.kind, visit.id, visit.position)
        if self._phase == "serving" and order.interrupt:
            self._divert()
        elif self._phase in ("flying", "hovering"):
            self._turn_unless_still_heading(heading)

    def advance(self, until_s: float) -> None:
        steps = {
            "grounded": self._wait_for_takeoff,
            "swapping": self._swap,
            "flying": self._fly,
            "hovering": self._hover,
            "serving": self._serve,
        }
        until_s = max(until_s, self._now_s)
        while not self._airframe.dead:
            if not self._vetted and self._phase not in ("serving", "swapping"):
                self._vet()
            if not steps[self._phase](until_s):
                break
        self._now_s = until_s

    # Each step returns whether it ended its phase or its leg before `until_s`.

    def _wait_for_takeoff(self, until_s: float) -> bool:
        takeoff_s = max(self._now_s, planned_takeoff_s(self._order, self._next_stop))
        if self._stop is None or takeoff_s > until_s:
            return False
        self._now_s, self._phase = takeoff_s, "flying"
        self._record_here("takeoff")
        return True

    def _swap(self, until_s: float) -> bool:
        if self._until_s > until_s:
            return False
        self._airframe.swap()
        self._now_s, self._phase, self._vetted = self._until_s, "grounded", False
        return True

    def _fly(self, until_s: float) -> bool:
        stop = self._stop
        if stop is None:
            self._phase = "grounded"
            return True
        taken_s = self._airframe.fly(stop.position.xyz, until_s - self._now_s)
        if taken_s is None or self._airframe.dead:
            return False
        self._now_s = min(self._now_s + taken_s, until_s)
        self._arrival = (self._now_s, self._airframe.battery)
        if stop.kind == "base" and stop.id is not None:
            self._record_here("base", stop.id)
            self._next_stop += 1
            self._phase = "swapping"
            self._until_s = self._now_s + self._order.bases[stop.id].turnaround_s
        else:
            self._phase = "hovering"
        return True

    def _hover(self, until_s: float) -> bool:
        stop = self._stop
        assert stop is not None
        task = self._order.tasks[stop.id] if stop.kind == "task" and stop.id else None
        ready_s = task.release_s if task else stop.depart_s if is_hold(stop) else self._now_s
        if not self._hover_until(ready_s, until_s):
            return False
        if task:
            self._phase, self._task, self._until_s = "serving", task, self._now_s + task.service_s
        else:
            self._record_stay("waypoint")
            self._next_stop += 1
            self._phase = "flying"
        return True

    def _serve(self, until_s: float) -> bool:
        task = self._task
        assert task is not None
        if not self._hover_until(self._until_s, until_s):
            return False
        self._airframe.drop(task.payload_kg)
        self._record_stay("task", task.id)
        self._pass("task", task.id, task.position)
        self._phase, self._task, self._vetted = "flying", None, False
        return True

    def _hover_until(self, end_s: float, until_s: float) -> bool:
        reached_s = max(self._now_s, min(end_s, until_s))
        self._airframe.hover(reached_s - self._now_s)
        self._now_s = reached_s
        return end_s <= until_s and not self._airframe.dead

    def _vet(self) -> None:
        self._vetted = True
        order, ahead = self._order, self._order.route.stops[self._next_stop :]
        done = self.log.tasks_done
        repeats = any(stop.kind == "task" and stop.id in done for stop in ahead)
        uav, battery = self._performance.uav, self._airframe.battery
        start = free_from(uav, self.flight(), battery, self._now_s, order)
        takeoff_s = planned_takeoff_s(order, self._next_stop)
        if not repeats and guard.is_safe(start, ahead, order, takeoff_s):
            return
        heading = self._stop
        self._order = guard.replanned(start, ahead, done, order)
        self._next_stop, self._off_route = 0, True
        if start.airborne:
            self._turn_unless_still_heading(heading)

    def _pass(self, kind: str, id_: str | None, position: Position) -> None:
        """Go on from a stop that has been made, if it is the next that the route has."""
        stops = self._order.route.stops
        for index in range(self._next_stop, len(stops)):
            stop = stops[index]
            same_place = id_ is not None or stop.position.xyz == position.xyz
            if (stop.kind, stop.id) == (kind, id_) and same_place and not is_hold(stop):
                self._next_stop = index + 1
                return
            if stop.kind != "waypoint":
                return

    def _turn_unless_still_heading(self, heading: Stop | None) -> None:
        stop = self._stop
        same_place = heading and stop and heading.position.xyz == stop.position.xyz
        same_wait = heading and stop and (heading.kind, heading.id) == (stop.kind, stop.id)
        if not (same_place and (self._phase == "flying" or same_wait)):
            self._divert()

    def _divert(self) -> None:
        last = self.log.entries[-1]
        if self._phase != "flying":
            self._record_stay("waypoint")
        elif last.done_s < self._now_s or last.kind == "takeoff":
            self._record_here("waypoint")
        self._phase, self._task = "flying", None

    def _record_here(
        self, kind: Literal["takeoff", "base", "waypoint"], id_: str | None = None
    ) -> None:
        self.log.add(kind, id_, self._here, (self._now_s, self._now_s), self._airframe.battery)

    def _record_stay(self, kind: Literal["task", "waypoint"], id_: str | None = None) -> None:
        arrive_s, battery = self._arrival
        self.log.add(kind, id_, self._here, (arrive_s, self._now_s), battery)

    @property
    def _stop(self) -> Stop | None:
        stops = self._order.route.stops
        return stops[self._next_stop] if self._next_stop < len(stops) else None

    @property
    def _here(self) -> Position:
        x, y, z = self._airframe.position
        return Position(x=x, y=y, z=z)
