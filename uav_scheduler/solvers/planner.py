"""One plan for a whole mission, with everything known at time zero."""

import math
import time
from collections.abc import Iterable, Mapping

from uav_scheduler.model.edge import Station
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Plan, Route
from uav_scheduler.model.position import Origin, locate
from uav_scheduler.solvers import computing, routing
from uav_scheduler.solvers.budget import Budget
from uav_scheduler.solvers.choice import DEFAULT_CHOICE, Choice
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.routing.bound import reward_bound
from uav_scheduler.solvers.staffing.post import Post
from uav_scheduler.solvers.staffing.whole_mission import import_matcher, route_the_rest, staff
from uav_scheduler.solvers.warming import warm_up

# Time set aside for the bound's knapsacks, and the most of a time limit that they may have.
_BOUND_S_PER_TASK, _BOUND_SHARE = 1e-5, 0.1
# A time limit is for the whole plan, so each problem gets a share of what is left: stations when
# more follows and when nothing does, and routes when jobs follow.
_STATIONS_SHARE, _STATIONS_ALONE_SHARE, _ROUTING_SHARE = 0.4, 0.95, 0.5


def plan_mission(mission: Mission, effort: Effort, choice: Choice = DEFAULT_CHOICE) -> Plan:
    warm_up(choice, mission)
    if mission.demands and mission.uavs:
        import_matcher()
    began, budget = time.perf_counter(), Budget.of(effort)
    problem, staffed = routing.RoutingProblem.of(mission), None
    if mission.demands:
        share = _STATIONS_SHARE if mission.tasks or mission.jobs else _STATIONS_ALONE_SHARE
        staffed = staff(mission, problem, budget.share(effort, share), choice.stations)
    for_routes = budget.share(effort, _ROUTING_SHARE if mission.jobs else 1.0)
    routed, bound = _route(problem, staffed.posts if staffed else {}, for_routes, choice)
    by_uav = {route.uav: route for route in routed.routes} | dict(staffed.routes if staffed else {})
    routes = tuple(_on_the_map(by_uav[uav.id], mission.origin) for uav in mission.uavs)
    offloaded = computing.offload(mission, routes, budget.share(effort), choice.phones, choice.jobs)
    metrics = {
        "reward": routed.reward,
        "reward_bound": bound,
        "emergency_reward": routed.emergency_reward,
        "tasks_served": len(mission.tasks) - len(routed.unassigned),
        "energy": routed.energy + (staffed.energy if staffed else 0.0),
        **offloaded.metrics,
        **(staffed.placement.metrics if staffed else {}),
    }
    return Plan(
        routes=routes,
        unassigned=routed.unassigned,
        assignments=offloaded.assignments,
        unassigned_jobs=offloaded.unassigned_jobs,
        stations=_stations_on_the_map(
            staffed.placement.stations if staffed else (), mission.origin
        ),
        unserved_demands=staffed.placement.unserved if staffed else (),
        metrics=metrics | {"solve_s": time.perf_counter() - began},
        mission=mission,
    )


def _route(
    problem: routing.RoutingProblem, posts: Mapping[str, Post], effort: Effort, choice: Choice
) -> tuple[routing.RoutingResult, float]:
    """Routes and a bound on their reward, both within the time limit."""
    limit_s, bound_s = effort.time_limit_s, _BOUND_S_PER_TASK * len(problem.tasks)
    affordable = limit_s is None or bound_s <= _BOUND_SHARE * limit_s
    if limit_s is not None and affordable:
        effort = effort.model_copy(update={"time_limit_s": limit_s - bound_s})
    routed, _ = route_the_rest(problem, posts, effort, choice)
    if not routed.unassigned:
        return routed, routed.reward
    bound = reward_bound(problem, routed.unassigned, knapsacks=affordable)
    # Equal sums may differ by their order of adding.
    return routed, routed.reward if math.isclose(bound, routed.reward) else bound


def _stations_on_the_map(stations: Iterable[Station], origin: Origin | None) -> tuple[Station, ...]:
    return tuple(s.model_copy(update={"position": locate(s.position, origin)}) for s in stations)


def _on_the_map(route: Route, origin: Origin | None) -> Route:
    if origin is None:
        return route
    stops = tuple(
        stop.model_copy(update={"position": locate(stop.position, origin)})
        if stop.kind == "waypoint"
        else stop
        for stop in route.stops
    )
    return route.model_copy(update={"stops": stops})
