"""One plan for a whole mission, with everything known at time zero."""

import time

from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Plan, Route, UnservedDemand
from uav_scheduler.model.position import Origin, locate
from uav_scheduler.solvers import computing, phones, routing
from uav_scheduler.solvers.choice import DEFAULT_CHOICE, Choice
from uav_scheduler.solvers.effort import Effort


def plan_mission(mission: Mission, effort: Effort, choice: Choice = DEFAULT_CHOICE) -> Plan:
    routing.warm_up()
    if any(device.kind == "phone" for device in mission.devices):
        phones.warm_up()
    began = time.perf_counter()
    routed = routing.solve(routing.RoutingProblem.of(mission), effort)
    routes = tuple(_on_the_map(route, mission.origin) for route in routed.routes)
    offloaded = computing.offload(mission, routes)
    metrics = {
        "reward": routed.reward,
        "emergency_reward": routed.emergency_reward,
        "tasks_served": len(mission.tasks) - len(routed.unassigned),
        "energy": routed.energy,
        **offloaded.metrics,
    }
    return Plan(
        routes=routes,
        unassigned=routed.unassigned,
        assignments=offloaded.assignments,
        unassigned_jobs=offloaded.unassigned_jobs,
        unserved_demands=demands_without_stations(mission),
        metrics=metrics | {"solve_s": time.perf_counter() - began},
        mission=mission,
    )


def demands_without_stations(mission: Mission) -> tuple[UnservedDemand, ...]:
    detail = "this release does not place edge stations"
    return tuple(
        UnservedDemand(demand=demand.id, reason="no_station", detail=detail)
        for demand in mission.demands
    )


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
