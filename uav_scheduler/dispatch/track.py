"""All that the ground station knows of one UAV."""

import math
from collections.abc import Iterator
from typing import Literal

from uav_scheduler.dispatch.contact import Contact
from uav_scheduler.dispatch.forecast import (
    Expected,
    forecast,
    free_from,
    is_hold,
    planned_takeoff_s,
)
from uav_scheduler.dispatch.performance import Performance
from uav_scheduler.dispatch.settings import DispatchSettings
from uav_scheduler.model.base import Frozen
from uav_scheduler.model.fleet import Uav
from uav_scheduler.model.orders import RouteOrder
from uav_scheduler.model.plan import Route, Start, Stop
from uav_scheduler.model.reports import Flight, Visit
from uav_scheduler.solvers.flight import hover_cost
from uav_scheduler.solvers.staffing.post import Post

Duty = Literal["active", "held", "recalled", "stood_down", "lost"]

# Being ahead of the route endangers nothing, so it takes this many times the drift to replan.
_AHEAD_FACTOR = 10
# Each new route has to be loaded afresh, so one that waits for a person may grow this late.
_OPERATOR_S = 60.0


class UavRecord(Frozen):
    """The part of a track that outlives the scheduler."""

    uav: Uav
    duty: Duty = "active"
    # While it is stood down only because a pilot or a failsafe has it.
    duty_when_handed_back: Duty | None = None
    lost_capabilities: tuple[str, ...] = ()
    boot: int = 0
    logged: int = 0
    # Where it was last heard, while it is silent or lost in the air.
    vanished: Visit | None = None
    # It has flown, but has not been heard since the scheduler restarted.
    missing: bool = False
    silent_since_s: float | None = None
    # The edge station that it keeps or is flying to, in place of tasks.
    post: Post | None = None


class RouteRecord(Frozen):
    revision: int
    route: Route
    boot: int
    logged: int


class Track:
    def __init__(
        self, record: UavRecord, order: RouteOrder, now_s: float, settings: DispatchSettings
    ) -> None:
        self.record = record
        self.order = order
        self.contact = Contact(now_s, settings)
        self.performance = Performance(record.uav)
        self.flight: Flight | None = None
        self.stamp_s = now_s
        self.battery = record.uav.battery
        # It reports, but does not take its routes.
        self.deaf = False
        # On the ground, it found its last route unsafe.
        self.refused = False
        # The length of its log when the crew was last asked for a battery.
        self.asked_for_battery_at: int | None = None
        # It gets a new revision even if its stops stay the same.
        self.needs_route = False
        # It is serving a task round which a zone has closed.
        self.evicted = False
        # It is not called to a station until then; and, by station, to one that it could not reach.
        self.excused_s = 0.0
        self.unable_s: dict[str | None, float] = {}
        # The share of the battery that its job steps will take, and whether one is running.
        self.promised_to_computing = 0.0
        self.computing = False
        self._settings = settings

    @property
    def id(self) -> str:
        return self.record.uav.id

    @property
    def uav(self) -> Uav:
        """The aircraft as it has proved to be."""
        uav, broken = self.performance.uav, self.record.lost_capabilities
        if not broken:
            return uav
        working = tuple(name for name in uav.capabilities if name not in broken)
        return uav.model_copy(update={"capabilities": working})

    @property
    def reachable(self) -> bool:
        return not self.contact.silent and self.record.duty != "lost"

    @property
    def on_duty(self) -> bool:
        return self.reachable and self.record.duty == "active" and not self.deaf

    @property
    def takes_tasks(self) -> bool:
        return self.on_duty and self.record.post is None

    @property
    def has_tasks(self) -> bool:
        return self.serving is not None or any(stop.kind == "task" for stop in self.stops_ahead())

    def may_keep_station(self, now_s: float) -> bool:
        return self.takes_tasks and self.uav.has_edge_server and self.excused_s <= now_s

    def awaited_since_restart(self, now_s: float) -> bool:
        """Whether it counts as silent only for having had no time to report."""
        patient = now_s - self.contact.heard_s <= self._settings.silent_after_s
        return self.flight is None and patient and self.record.duty != "lost"

    @property
    def interrupted(self) -> bool:
        """Whether it has to stop whatever it is doing."""
        return self.evicted or self.record.duty in ("held", "recalled")

    @property
    def awaits_go_ahead(self) -> bool:
        return self.on_duty and self.flight is not None and self.flight.awaits_go_ahead

    @property
    def awaits_battery(self) -> bool:
        """Its turnaround is over and its sortie due, but it does not ask for the go-ahead."""
        flight = self.flight
        if flight is None or flight.phase != "swapping" or flight.awaits_go_ahead:
            return False
        due_s = max(flight.busy_until_s, planned_takeoff_s(self.order, self._next_stop))
        ready = self.on_route and not flight.loading and bool(self.stops_ahead())
        return ready and due_s <= self.stamp_s

    @property
    def serving(self) -> str | None:
        return self.flight.task if self.flight and self.flight.phase == "serving" else None

    def observe(self, stamp_s: float, flight: Flight) -> None:
        self.battery = self._reckon(stamp_s, flight) if flight.battery is None else flight.battery
        # An aircraft that is held for an upload is not a slow one.
        seen = flight.model_copy(update={"phase": "grounded"}) if flight.loading else flight
        self.performance.observe(stamp_s, seen, self.computing)
        self.evicted &= self.serving == flight.task
        self.flight, self.stamp_s = flight, stamp_s

    def start(self, now_s: float) -> Start:
        """Where and when a new route would begin."""
        assert self.flight is not None
        stamp_s = self.stamp_s if self.flight.airborne else now_s
        start = free_from(self.uav, self.flight, self.battery, stamp_s, self.order)
        if not self.promised_to_computing:
            return start
        return start.model_copy(update={"battery": start.battery - self.promised_to_computing})

    @property
    def on_route(self) -> bool:
        flight = self.flight
        return bool(flight and flight.revision == self.order.revision and not flight.off_route)

    def stops_ahead(self) -> tuple[Stop, ...]:
        """The stops of its last route that it has not begun, as far as is known."""
        stops = self.order.route.stops[self._next_stop :]
        return stops[1:] if stops and stops[0].id == self.serving is not None else stops

    def expected(self, now_s: float) -> Iterator[Expected]:
        takeoff_s = planned_takeoff_s(self.order, self._next_stop)
        return forecast(self.start(now_s), self.stops_ahead(), self.order, takeoff_s)

    def drift(self) -> str | None:
        """How the UAV departs from the route that it is flying, if by enough to matter."""
        if not self.on_route or (step := next(self.expected(self.stamp_s), None)) is None:
            return None
        stop = step.stop
        late_s = step.arrive_s - stop.arrive_s
        short = 0.0 if stop.battery is None else stop.battery - step.battery_on_arrival
        if self.flight and self.flight.phase == "hovering":
            # It has arrived, and the wait since is part of the plan.
            short -= hover_cost(self.uav, late_s) if stop.battery is not None else 0.0
            late_s = step.done_s - stop.depart_s
        elif is_hold(stop) and stop.id is None:
            # It stands still for the upload of each new hold, and so would be late for each.
            late_s = step.done_s - stop.depart_s
        if self.awaits_battery:
            return "still awaits a fresh battery" if late_s > _OPERATOR_S else None
        allowed_s = _OPERATOR_S if self.awaits_go_ahead else self._settings.drift_s
        if not -_AHEAD_FACTOR <= late_s / allowed_s <= 1:
            return f"is {abs(late_s):.0f} s {'behind' if late_s > 0 else 'ahead of'} its route"
        if not -_AHEAD_FACTOR <= short / self._settings.drift_battery <= 1:
            return f"has {abs(short):.0%} {'less' if short > 0 else 'more'} battery than planned"
        return None

    @property
    def _next_stop(self) -> int:
        if self.flight is None or not self.on_route:
            return 0
        return min(self.flight.next_stop, len(self.order.route.stops))

    def _reckon(self, stamp_s: float, flight: Flight) -> float:
        """An unknown battery is neither full nor empty, but the last known less what was flown."""
        before, uav = self.flight, self.uav
        if before is None:
            return self.battery
        if before.phase == "swapping" and flight.phase != "swapping":
            return 1.0
        if any(visit.kind == "base" and visit.number > before.logged for visit in flight.visits):
            return self.battery if flight.phase == "swapping" else 1.0
        if not before.airborne:
            return self.battery
        metres = math.dist(before.position.xyz, flight.position.xyz)
        hover_s = max(0.0, stamp_s - self.stamp_s - metres / uav.speed_mps)
        return max(0.0, self.battery - metres / uav.range_m - hover_cost(uav, hover_s))
