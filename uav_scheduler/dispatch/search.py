"""The slow half of replanning. A search reads only its own snapshot, so any thread can run it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from uav_scheduler.dispatch.seat import Seat, with_time_margin
from uav_scheduler.dispatch.settings import DispatchSettings
from uav_scheduler.model.check import check_route
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Route, Start, Stop, Unassigned
from uav_scheduler.model.work import Task
from uav_scheduler.solvers import routing
from uav_scheduler.solvers.choice import Choice
from uav_scheduler.solvers.effort import Effort, StopSignal
from uav_scheduler.solvers.routing.problem import RoutingProblem, RoutingResult

Proposal = Mapping[str, Sequence[Stop]]

_AT_ONCE = Effort(iterations=0)
# A held UAV hovers no longer than this, even if its battery would last.
_LONGEST_HOLD_S = 600.0


@dataclass(frozen=True)
class Snapshot:
    mission: Mission
    settings: DispatchSettings
    choice: Choice
    seats: tuple[Seat, ...]
    tasks: Mapping[str, Task]
    owners: Mapping[str, str]

    @cached_property
    def problem(self) -> RoutingProblem:
        working = [seat for seat in self.seats if seat.takes_tasks]
        promised_s = {id_: time_s for seat in working for id_, time_s in seat.promised_s.items()}
        tasks = [
            with_time_margin(task, promised_s.get(id_), self.settings.margin_s)
            for id_, task in self.tasks.items()
        ]
        return RoutingProblem(
            starts=[seat.cautious for seat in working],
            tasks=tasks,
            bases=self.mission.bases,
            zones=self.mission.no_fly,
            hurry=self.mission.hurry,
            warm_start={seat.id: self._still_its_own(seat) for seat in working},
            owners=self.owners,
            move_price=self.settings.move_price,
        )

    def _still_its_own(self, seat: Seat) -> list[Stop]:
        """A UAV back from silence holds a route whose tasks may have moved since."""
        return [
            stop
            for stop in seat.stops_ahead
            if stop.kind != "task" or self.owners.get(stop.id or "", seat.id) == seat.id
        ]


@dataclass(frozen=True)
class Repaired:
    """Checked routes for the UAVs that need a new one, and where that leaves each task."""

    routes: Mapping[str, Route]
    owners: Mapping[str, str]
    unassigned: Sequence[Unassigned]
    # What adopting the proposal gained, in words.
    gain: str | None
    faults: Sequence[str]


@dataclass(frozen=True)
class Improvement:
    """A long search. The world moves on meanwhile, so its answer is only a proposal."""

    snapshot: Snapshot
    effort: Effort

    def run(self, stop: StopSignal | None = None) -> Proposal:
        result = routing.solve(self.snapshot.problem, self.effort, stop)
        return {route.uav: route.stops for route in result.routes}


@dataclass(frozen=True)
class Repair:
    """Fits the routes in force to the present, or a proposal in their place if that is a gain."""

    snapshot: Snapshot
    causes: tuple[str, ...]
    proposal: Proposal | None = None

    def run(self) -> Repaired:
        result, gain = self._best()
        solved = {route.uav: route for route in result.routes}
        routes, owners, faults = {}, {}, []
        unassigned = list(result.unassigned)
        for seat in self.snapshot.seats:
            route = solved[seat.id] if seat.takes_tasks else self._landing(seat)
            if seat.needs_route or _sequence(route.stops) != _sequence(seat.stops_ahead):
                if fault := self._fault(seat.start, route):
                    faults.append(f"A route for {seat.id} failed its check: {fault}")
                    unassigned += [
                        Unassigned(task=id_, reason="unsafe_route", detail=fault)
                        for id_ in route.task_ids
                    ]
                    route = self._landing(seat)
                routes[seat.id] = _as_flown(seat, route)
            owners |= dict.fromkeys(route.task_ids, seat.id)
        return Repaired(routes, owners, unassigned, gain, faults)

    def _best(self) -> tuple[RoutingResult, str | None]:
        problem = self.snapshot.problem
        kept = routing.solve(problem, _AT_ONCE)
        if self.proposal is None:
            return kept, None
        warm_start = {**problem.warm_start, **self.proposal}
        proposed = routing.solve(replace(problem, warm_start=warm_start), _AT_ONCE)
        gain = _gain(kept, proposed, self.snapshot.settings.least_gain)
        return (proposed if gain else kept), gain

    def _landing(self, seat: Seat) -> Route:
        problem = replace(self.snapshot.problem, starts=[seat.cautious], tasks=(), warm_start={})
        (route,) = routing.solve(problem, _AT_ONCE).routes
        return _after_hovering(seat.cautious, route) if seat.duty == "held" else route

    def _fault(self, start: Start, route: Route) -> str | None:
        """The first rule that the route breaks.

        A UAV that is already short of battery or time cannot be given a flawless way to its next
        base, so a route that goes straight there is checked from there on.
        """
        mission = self.snapshot.mission
        bases = {base.id: base for base in mission.bases}
        violations = check_route(route, start, self.snapshot.tasks, bases, mission.no_fly)
        if not violations or not route.task_ids:
            return None
        index, first = next((i, stop) for i, stop in enumerate(route.stops) if stop.id is not None)
        if start.airborne and first.kind == "base":
            landed = Start.of(start.uav).model_copy(
                update={"position": first.position, "time_s": first.arrive_s, "battery": 1.0}
            )
            rest = Route(uav=route.uav, start_s=first.arrive_s, stops=route.stops[index:])
            violations = check_route(rest, landed, self.snapshot.tasks, bases, mission.no_fly)
        return str(violations[0]) if violations else None


def _sequence(stops: Sequence[Stop]) -> list[tuple[str, str]]:
    return [(stop.kind, stop.id) for stop in stops if stop.id is not None]


def _gain(kept: RoutingResult, proposed: RoutingResult, least_gain: float) -> str | None:
    for what, more in (
        ("emergency reward", proposed.emergency_reward - kept.emergency_reward),
        ("reward", proposed.reward - kept.reward),
    ):
        if abs(more) > 1e-9:
            return f"{more:g} more {what}" if more > 0 else None
    saved = kept.cost - proposed.cost
    return f"{saved / kept.cost:.0%} cheaper" if saved > least_gain * kept.cost + 1e-9 else None


def _after_hovering(start: Start, landing: Route) -> Route:
    """The landing, put off for as long as the battery and the UAV's day allow."""
    uav = start.uav
    if not start.airborne:
        return landing
    last = landing.stops[-1] if landing.stops else None
    spare = (start.battery if last is None or last.battery is None else last.battery) - uav.reserve
    wait_s, spent = _LONGEST_HOLD_S, 0.0
    if uav.available_until_s is not None:
        wait_s = min(wait_s, uav.available_until_s - (last.arrive_s if last else start.time_s))
    if uav.hover_endurance_s is not None:
        wait_s = min(wait_s, spare * uav.hover_endurance_s)
        spent = wait_s / uav.hover_endurance_s
    if wait_s <= 0:
        return landing
    hover = Stop(
        kind="waypoint",
        position=start.position,
        arrive_s=start.time_s,
        depart_s=start.time_s + wait_s,
        battery=start.battery,
    )
    later = (_shifted(stop, wait_s, spent) for stop in landing.stops)
    return landing.model_copy(update={"stops": (hover, *later)})


def _shifted(stop: Stop, seconds: float, spent: float) -> Stop:
    return stop.model_copy(
        update={
            "arrive_s": stop.arrive_s + seconds,
            "depart_s": stop.depart_s + seconds,
            "battery": None if stop.battery is None else stop.battery - spent,
        }
    )


def _as_flown(seat: Seat, route: Route) -> Route:
    """The route with the service under way in front, and without the margin's battery loan."""
    stops = list(route.stops)
    if loan := seat.cautious.battery - seat.start.battery:
        for index, stop in enumerate(stops):
            stops[index] = _shifted(stop, 0.0, loan)
            if stop.kind == "base":
                break
    if seat.serving is None:
        return route.model_copy(update={"stops": tuple(stops)})
    return Route(uav=route.uav, start_s=seat.serving.arrive_s, stops=(seat.serving, *stops))
