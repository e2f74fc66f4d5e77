"""The slow half of replanning. A search reads only its own snapshot, so any thread can run it."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

from uav_scheduler.dispatch.retiming import after_hovering, as_flown
from uav_scheduler.dispatch.seat import Seat, with_whole_margins
from uav_scheduler.dispatch.snapshot import Snapshot
from uav_scheduler.model.check import check_route
from uav_scheduler.model.plan import Route, Start, Stop, Unassigned
from uav_scheduler.solvers import routing
from uav_scheduler.solvers.effort import AT_ONCE, Effort, StopSignal
from uav_scheduler.solvers.routing.problem import RoutingProblem, RoutingResult
from uav_scheduler.solvers.routing.reasons import impossible
from uav_scheduler.solvers.staffing.post import Post, station_route
from uav_scheduler.solvers.staffing.weighing import Excused, weigh

Proposal = Mapping[str, Sequence[Stop]]

# A UAV in the air this near its post stays on, with however little battery.
_AT_POST_M = 100.0


@dataclass(frozen=True)
class Repaired:
    """Checked routes for the UAVs that need a new one, and where that leaves each task."""

    routes: Mapping[str, Route]
    owners: Mapping[str, str]
    unassigned: Sequence[Unassigned]
    # What adopting the proposal gained, in words.
    gain: str | None
    faults: Sequence[str]
    # The UAVs that leave their posts: for tasks, until when; and those that cannot get there.
    excused: Mapping[str, float] = field(default_factory=dict)
    unable: Collection[str] = ()


@dataclass(frozen=True)
class Improvement:
    """A long search. The world moves on meanwhile, so its answer is only a proposal."""

    snapshot: Snapshot
    effort: Effort

    def run(self, stop: StopSignal | None = None) -> Proposal:
        if not self.snapshot.choice.routes_by_search:
            return {}
        result = self.snapshot.choice.route(self.snapshot.problem, self.effort, stop)
        return {route.uav: route.stops for route in result.routes}


@dataclass(frozen=True)
class Repair:
    """Fits the routes in force to the present, or a proposal in their place if that is a gain."""

    snapshot: Snapshot
    causes: tuple[str, ...]
    proposal: Proposal | None = None

    def run(self) -> Repaired:
        if self.proposal is not None and not self.snapshot.choice.routes_by_search:
            # A paper's method plans on events only, and nothing else may improve on its routes.
            return Repaired(routes={}, owners={}, unassigned=(), gain=None, faults=())
        result, gain = self._best()
        solved = {route.uav: route for route in result.routes}
        owners: dict[str, str] = {}
        routes, faults, unable = {}, [], []
        excused, unassigned = self._weigh(result.unassigned)
        solved |= {id_: leave.route for id_, leave in excused.items()}
        for seat in self.snapshot.seats:
            route = solved.get(seat.id)
            if route is None and seat.post is not None:
                if not seat.needs_route:
                    continue
                if (route := self._to_station(seat, seat.post)) is None:
                    unable.append(seat.id)
            route = route or self._landing(seat)
            if seat.needs_route or _sequence(route.stops) != _sequence(seat.stops_ahead):
                if fault := self._fault(seat.start, route):
                    faults.append(f"A route for {seat.id} failed its check: {fault}")
                    unassigned += [
                        Unassigned(task=id_, reason="unsafe_route", detail=fault)
                        for id_ in route.task_ids
                    ]
                    route = self._landing(seat)
                routes[seat.id] = as_flown(seat, route)
            owners |= dict.fromkeys(route.task_ids, seat.id)
        until_s = {id_: leave.until_s for id_, leave in excused.items()}
        return Repaired(routes, owners, unassigned, gain, faults, until_s, unable)

    def _best(self) -> tuple[RoutingResult, str | None]:
        problem, choice = self.snapshot.problem, self.snapshot.choice
        kept = choice.route(problem, AT_ONCE)
        if self.proposal is None:
            return kept, None
        warm_start = {**problem.warm_start, **self.proposal}
        proposed = choice.route(replace(problem, warm_start=warm_start), AT_ONCE)
        gain = _gain(kept, proposed, self.snapshot.settings.least_gain)
        return (proposed if gain else kept), gain

    def _weigh(self, left: Sequence[Unassigned]) -> tuple[dict[str, Excused], list[Unassigned]]:
        """Ask the UAVs at stations, and give each task that is still left its true reason."""
        snapshot, scope = self.snapshot, self.snapshot.scope
        posted = [(seat.cautious, seat.post) for seat in snapshot.seats if seat.post]
        if scope is None:
            return weigh(snapshot.problem, left, posted)
        last = [one for one in left if one.task in scope.last_call]
        excused, rest = weigh(snapshot.problem, last, posted)
        rest += [one for one in left if one.task not in scope.last_call]
        doubted = {one.task for one in rest if is_impossible(one)}
        if not doubted:
            return excused, rest
        alone = RoutingProblem(
            starts=[with_whole_margins(start, snapshot.settings) for start in scope.everyone],
            tasks=[task for task in snapshot.problem.tasks if task.id in doubted],
            bases=snapshot.mission.bases,
            zones=snapshot.mission.no_fly,
        )
        truth = {id_: _for_others(id_) for id_ in doubted}
        truth |= {one.task: one for one in impossible(alone)}
        return excused, [truth.get(one.task, one) for one in rest]

    def _to_station(self, seat: Seat, post: Post) -> Route | None:
        start = seat.cautious
        there = start.airborne and math.dist(start.position.xyz, post.position.xyz) <= _AT_POST_M
        return station_route(start, post, self.snapshot.problem, there)

    def _landing(self, seat: Seat) -> Route:
        problem = replace(self.snapshot.problem, starts=[seat.cautious], tasks=(), warm_start={})
        (route,) = routing.solve(problem, AT_ONCE).routes
        return after_hovering(seat.cautious, route, problem.zones) if seat.duty == "held" else route

    def _fault(self, start: Start, route: Route) -> str | None:
        """The first rule that the route breaks.

        A UAV that is already short of battery or time cannot be given a flawless way to its next
        base, so a route that goes straight there is checked from there on.
        """
        mission = self.snapshot.mission
        bases = {base.id: base for base in mission.bases}
        violations = check_route(route, start, self.snapshot.tasks, bases, mission.no_fly)
        if not violations or all(stop.kind == "base" or not stop.id for stop in route.stops):
            return None
        index, first = next((i, stop) for i, stop in enumerate(route.stops) if stop.id is not None)
        if start.airborne and first.kind == "base":
            landed = Start.of(start.uav).model_copy(
                update={"position": first.position, "time_s": first.arrive_s, "battery": 1.0}
            )
            rest = Route(uav=route.uav, start_s=first.arrive_s, stops=route.stops[index:])
            violations = check_route(rest, landed, self.snapshot.tasks, bases, mission.no_fly)
        return str(violations[0]) if violations else None


def is_impossible(left: Unassigned) -> bool:
    """Whether the reason says that none of the UAVs could serve the task, even alone."""
    return left.reason not in ("crowded_out", "unsafe_route")


def _for_others(task: str) -> Unassigned:
    detail = "some UAV could serve it alone, but none that has been asked so far has room for it"
    return Unassigned(task=task, reason="crowded_out", detail=detail)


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
