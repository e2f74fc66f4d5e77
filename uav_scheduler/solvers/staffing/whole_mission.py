"""Stations for a plan: one turn at each, by the UAVs that can best be spared."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from uav_scheduler.model.edge import Station, UnservedDemand
from uav_scheduler.model.fleet import Uav
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Route, Start
from uav_scheduler.solvers import routing, stations
from uav_scheduler.solvers.choice import DEFAULT_CHOICE, Choice
from uav_scheduler.solvers.effort import AT_ONCE, Effort
from uav_scheduler.solvers.flight import hover_cost, leg_m
from uav_scheduler.solvers.routing import RoutingProblem, RoutingResult
from uav_scheduler.solvers.staffing.post import Post, station_route, unreachable
from uav_scheduler.solvers.staffing.reach import out_of_range, place_within_reach, reassigned
from uav_scheduler.solvers.staffing.weighing import kept_from, weigh
from uav_scheduler.solvers.stations import StationProblem, StationResult

# In seconds of flight: what a UAV's own tasks, and a station that it cannot reach, count for.
_BUSY_S, _IMPOSSIBLE_S = 1e5, 1e9


@dataclass(frozen=True)
class Staffed:
    placement: StationResult
    # Both by UAV.
    posts: Mapping[str, Post]
    routes: Mapping[str, Route]
    # Of those routes, in batteries.
    energy: float = 0.0


def import_matcher() -> None:
    """Like compiling, this is slow once and must not count against a time limit."""
    import scipy.optimize  # noqa: F401


def staff(mission: Mission, site: RoutingProblem, effort: Effort, solver: str) -> Staffed:
    """`site` is the mission's routing problem. A UAV that its tasks need more gets no post."""
    problem = StationProblem(mission.demands, mission.edge, None, mission.no_fly)
    if not mission.uavs:
        return Staffed(stations.solve(problem, effort, solver=solver), {}, {})
    crew = [start for start in site.starts if start.uav.has_edge_server]
    busy = {route.uav for route in routing.solve(site, AT_ONCE).routes if route.task_ids}
    while True:
        problem, uavs = replace(problem, most_stations=len(crew)), [start.uav for start in crew]
        placement = place_within_reach(problem, uavs, mission.bases, effort, solver)
        posts = [post_at(station, mission) for station in placement.stations]
        routes = _matched(posts, crew, busy, site)
        posted = {routes[post.station].uav: post for post in posts if post.station in routes}
        excused = route_the_rest(site, posted, AT_ONCE)[1] if posted else ()
        if not excused:
            break
        crew = [start for start in crew if start.uav.id not in excused]
        # The time limit is spent, and a smaller fleet only needs the placement cut down.
        problem, effort = replace(problem, warm_start=placement.stations), AT_ONCE
    unmanned = [post for post in posts if post.station not in routes]
    too_far = unreachable(crew, unmanned, site) if unmanned else set()
    by_uav = {route.uav: route for route in routes.values()}
    energy = sum(_energy(uav, by_uav[uav.id]) for uav in uavs if uav.id in by_uav)
    return Staffed(_manned(problem, placement, routes, too_far), posted, by_uav, energy)


def route_the_rest(
    site: RoutingProblem, posts: Mapping[str, Post], effort: Effort, choice: Choice = DEFAULT_CHOICE
) -> tuple[RoutingResult, set[str]]:
    """Routes for the UAVs with no post, and the others that would do better to leave theirs.

    No reason calls a task impossible that a UAV at a station could serve.
    """
    free = [start for start in site.starts if start.uav.id not in posts]
    posted = [(start, posts[start.uav.id]) for start in site.starts if start.uav.id in posts]
    routed = choice.route(replace(site, starts=free), effort)
    if not posted:
        return routed, set()
    excused, rest = weigh(site, routed.unassigned, posted)
    forgone = (kept_from(id_) for leave in excused.values() for id_ in leave.route.task_ids)
    return replace(routed, unassigned=(*rest, *forgone)), set(excused)


def post_at(station: Station, mission: Mission) -> Post:
    worth = len(station.demands) * mission.station_keeping.reward_per_hour / 3600
    return Post(station=station.id or "", position=station.position, reward_per_s=worth)


def _matched(
    posts: Sequence[Post], crew: Sequence[Start], busy: set[str], site: RoutingProblem
) -> dict[str, Route]:
    """By station, the route of its UAV. UAVs are matched to stations for the least flying."""
    from scipy.optimize import linear_sum_assignment

    uavs = [start.uav for start in crew]
    costs = np.array(
        [[_flight_s(uav, post) + _BUSY_S * (uav.id in busy) for uav in uavs] for post in posts]
    ).reshape(len(posts), len(crew))
    tried: dict[tuple[int, int], Route | None] = {}
    while True:
        matched = zip(*map(np.ndarray.tolist, linear_sum_assignment(costs)), strict=True)
        pairs = [pair for pair in matched if costs[pair] < _IMPOSSIBLE_S]
        for row, column in set(pairs) - tried.keys():
            tried[row, column] = station_route(crew[column], posts[row], site, there=False)
            if tried[row, column] is None:
                # All at once, or a grounded fleet would try every UAV at every station.
                closed = {posts[row].station} | unreachable([crew[column]], posts, site)
                costs[[post.station in closed for post in posts], column] = _IMPOSSIBLE_S
        routes = {posts[pair[0]].station: route for pair in pairs if (route := tried[pair])}
        if len(routes) == len(pairs):
            return routes


def _manned(
    problem: StationProblem,
    placement: StationResult,
    routes: Mapping[str, Route],
    too_far: set[str],
) -> StationResult:
    """The placement with each station's UAV named, and without the stations that got none."""
    manned, reasons = [], list(placement.unserved)
    for station in placement.stations:
        if route := routes.get(station.id or ""):
            manned.append(station.model_copy(update={"uav": route.uav}))
        else:
            reasons += map(out_of_range if station.id in too_far else _no_uav, station.demands)
    if len(manned) == len(placement.stations):
        return replace(placement, stations=tuple(manned))
    return reassigned(problem, manned, reasons)


def _no_uav(demand: str) -> UnservedDemand:
    detail = "the UAVs that could fly there keep other stations; add a UAV with an edge server"
    return UnservedDemand(demand=demand, reason="no_uav", detail=detail)


def _energy(uav: Uav, route: Route) -> float:
    places = pairwise([uav.position.xyz, *(stop.position.xyz for stop in route.stops)])
    hover_s = sum(stop.depart_s - stop.arrive_s for stop in route.stops if stop.kind != "base")
    return sum(leg_m(uav, *leg) for leg in places) / uav.range_m + hover_cost(uav, hover_s)


def _flight_s(uav: Uav, post: Post) -> float:
    return leg_m(uav, uav.position.xyz, post.position.xyz) / uav.speed_mps
