"""The onboard agent: it follows the newest route that is safe, on any backend."""

import math
from typing import Any

from uav_scheduler.model.fleet import Uav
from uav_scheduler.model.orders import GoAhead, LogAck, NodeOrder, RouteOrder
from uav_scheduler.model.reports import Flight, Report, Telemetry
from uav_scheduler.vehicle.alarms import Alarms
from uav_scheduler.vehicle.backend import Backend, Happening
from uav_scheduler.vehicle.departure import Departure
from uav_scheduler.vehicle.loader import Loader
from uav_scheduler.vehicle.navigator import Navigator
from uav_scheduler.vehicle.progress import Progress

# A real battery can sag at any moment, long before the learnt range shows it.
_VET_REAL_S = 5.0


class Agent:
    """Owns no clock, thread or socket: call `advance` several times a second, and `report` once."""

    def __init__(self, uav: Uav, backend: Backend, boot: int, needs_go_ahead: bool = False) -> None:
        self.id, self.uav, self.boot, self._backend = uav.id, uav, boot, backend
        self.progress = progress = Progress(uav)
        self.log = progress.log
        self.alarms = Alarms(uav.id, boot)
        self._navigator = Navigator(uav, progress, boot, _VET_REAL_S if backend.real else math.inf)
        self._loader = Loader(backend, self._navigator.course, self.alarms)
        self._departure = Departure(
            backend, progress, self._navigator, self.alarms, needs_go_ahead or backend.real
        )
        # Whether we may command it, and whether the ground has yet to hear that we may again.
        self._in_control, self._taken_away = True, False
        self._computed = False
        self._observe(0.0)

    @property
    def next_finish_s(self) -> float:
        """When the service under way ends, which is worth a report ahead of the regular one."""
        progress = self.progress
        due = progress.phase == "serving" and progress.until_s > progress.now_s
        return progress.until_s if due else math.inf

    def receive(self, order: NodeOrder) -> None:
        if isinstance(order, RouteOrder) and self._navigator.accept(order):
            self._follow(order)
        elif isinstance(order, LogAck) and order.boot == self.boot:
            self.log.acknowledge(order.logged)
        elif isinstance(order, GoAhead) and order.boot == self.boot:
            self._departure.go_ahead(order.logged)

    def advance(self, until_s: float) -> None:
        until_s = max(until_s, self.progress.now_s)
        # All that a real aircraft has to say comes first, as a pilot may have taken it since.
        while self._backend.real and (happening := self._backend.advance(until_s)):
            self._observe(happening.time_s)
            self._hear(happening)
        while True:
            wake_s = self._steer()
            reach_s = min(wake_s, until_s)
            happening = self._backend.advance(reach_s)
            self._observe(happening.time_s if happening else reach_s)
            if happening:
                self._hear(happening)
            elif wake_s > until_s:
                return

    def report(self, **computing: Any) -> list[Report]:
        """An aircraft that is unheard is silent, unless it is off for a swap.

        `computing` gives the fields of the telemetry that concern jobs.
        """
        now_s, flight = self.progress.now_s, self.measure()
        alarms = self.alarms.due(now_s)
        if self.progress.reading is None and flight.phase != "swapping":
            return [*alarms]
        computing.setdefault("profile", self.uav)
        return [Telemetry(boot=self.boot, stamp_s=now_s, flight=flight, **computing), *alarms]

    def flight(self) -> Flight:
        progress, course = self.progress, self._loader.in_force
        service, busy = progress.service, progress.phase in ("serving", "swapping")
        return Flight(
            phase=progress.phase,
            position=progress.position,
            battery=progress.measured_battery,
            cargo_kg=progress.cargo_kg,
            task=service.stop.id if service else None,
            busy_until_s=max(progress.until_s, progress.now_s) if busy else 0.0,
            revision=course.order.revision,
            next_stop=course.next_stop,
            off_route=course.off_route,
            awaits_go_ahead=self._departure.awaits_go_ahead,
            loading=self._loader.busy or self._departure.launching,
            logged=len(self.log.entries),
            visits=self.log.unacknowledged(),
        )

    def measure(self) -> Flight:
        """Read the instruments, and learn from them."""
        flight = seen = self.flight()
        if not self._commands or not self._loader.settled:
            # An aircraft that is held for an upload, or flown by hand, is not a slow one.
            seen = flight.model_copy(update={"phase": "grounded"})
        if self._navigator.performance.observe(self.progress.now_s, seen, self._computed):
            self._navigator.doubt()
        self._computed = False
        return flight

    def note_computing(self) -> None:
        """The processor has taken some of the battery."""
        self._computed = True
        self._navigator.doubt()
        self._observe(self.progress.now_s)

    @property
    def _commands(self) -> bool:
        return self._in_control and self.progress.reading is not None

    def _observe(self, now_s: float) -> None:
        self.progress.observe(now_s, self._backend.read())
        if self.progress.reading is None and not self.progress.airborne:
            self._loader.distrust()

    def _follow(self, order: RouteOrder) -> None:
        self._loader.want()
        if self.progress.phase == "serving" and order.interrupt:
            self.progress.divert()
            self._loader.distrust()
        if self.progress.airborne:
            return
        if not order.route.stops and not self._departure.launching:
            self._departure.call_off("its sortie was called off")
        if not self._in_control and not order.route.stops:
            self._loader.in_force = self._navigator.course  # Staying down needs no upload.
        elif order.tasks and self._loader.in_force.order.route.stops == ():
            # It was stood down and has been resumed. On the ground, that takes it from no pilot.
            self._in_control = True

    def _steer(self) -> float:
        """Give the backend what is due now, and return when more will be."""
        progress, loader, departure = self.progress, self._loader, self._departure
        airborne = progress.airborne
        if not airborne:
            departure.tend()
        if self._commands and not departure.launching:
            if self._navigator.vet():
                loader.want()
            if loader.due(progress.now_s) and self._navigator.course.order.revision:
                self._load()
        return math.inf if airborne else departure.leave(self._commands and loader.ready)

    def _load(self) -> None:
        progress, course = self.progress, self._navigator.course
        legs = course.legs(self.log.tasks_done, progress.service)
        if legs and self._departure.needs_go_ahead and not progress.airborne:
            base = self._navigator.base_here(legs[0].stop.id)
            if base and (legs[0].stop.kind, legs[0].stop.id) == ("base", base.id):
                # It is there already, and nobody should be asked to launch it for that.
                course.finish(legs[0].stop)
                self._departure.begin_swap(base)
                legs = course.legs(self.log.tasks_done, None)
        if not legs:
            self._departure.call_off("nothing is left that it can fly")
        self._loader.load(course, legs)

    def _hear(self, happening: Happening) -> None:
        kind, progress = happening.kind, self.progress
        if kind == "aboard":
            before = self._loader.ahead
            if self._loader.confirm(happening.sortie) and progress.airborne:
                progress.turn(before, self._loader.ahead)
        elif kind == "refused":
            self._loader.refuse(happening.sortie, happening.detail, progress.now_s)
        elif kind == "took_off" and not progress.airborne:
            self._took_off()
        elif kind == "not_launched" and self._departure.launching:
            self._departure.call_off(happening.detail)
            self._loader.distrust()
        elif kind in ("arrived", "serving", "done") and progress.airborne:
            self._got_on(happening)
        elif kind == "landed" and progress.airborne:
            self._landed()
        elif kind == "uncontrolled":
            self._lose_control(happening.detail)
        elif kind == "handed_back" and self._taken_away:
            self._in_control, self._taken_away = True, False
            self._navigator.doubt()
            self.alarms.sound("handed_back")
        elif kind == "warning":
            self.alarms.sound("warning", happening.detail)

    def _took_off(self) -> None:
        launched = self._departure.launching
        self._departure.clear()
        self.progress.take_off()
        if launched:
            self._taken_away = False
        elif self._taken_away:
            # The backend has said once that a pilot has it, and need not say so again.
            self._lose_control("its pilot has taken off")

    def _got_on(self, happening: Happening) -> None:
        load, course = self._loader.aboard, self._navigator.course
        if load is None or load.sortie is not happening.sortie or happening.leg < load.legs_done:
            return
        leg = load.sortie.legs[happening.leg]
        if happening.kind == "arrived":
            self.progress.arrive(leg)
        elif happening.kind == "serving":
            self.progress.serve(leg)
        else:
            self.progress.finish(leg)
            load.finish(happening.leg, course)
            if leg.task:
                self._navigator.doubt()
        if not self._loader.settled:
            self._loader.want()  # What is being loaded was made before this.

    def _landed(self) -> None:
        load, ahead = self._loader.aboard, self._loader.ahead
        bound_for = ahead[-1].stop.id if ahead and ahead[-1].stop.kind == "base" else None
        base = self._navigator.base_here(bound_for)
        if load and base and base.id == bound_for:
            load.finish(len(load.sortie.legs) - 1, self._navigator.course)
        elif ahead or not self._in_control:
            self.progress.divert()
        self.progress.land()
        if base and (base.id == bound_for or not self._in_control):
            self._departure.begin_swap(base)
        # Nothing can come of taking routes again until the operator gives a go-ahead.
        self._in_control = True
        self._navigator.doubt()
        self._loader.spend()

    def _lose_control(self, cause: str) -> None:
        progress = self.progress
        if not self._in_control or (progress.phase == "swapping" and progress.reading is None):
            return
        self._in_control, self._taken_away = False, True
        self._departure.call_off(cause)
        self._loader.distrust()
        if progress.staying and progress.reading is not None:
            progress.divert()
        self.alarms.sound("uncontrolled", cause)
