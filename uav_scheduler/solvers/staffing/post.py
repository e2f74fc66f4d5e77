"""A UAV's turn at a station, and the route that it makes."""

import math
from collections.abc import Sequence

from uav_scheduler.model.base import Frozen
from uav_scheduler.model.plan import Route, Start, Stop
from uav_scheduler.model.position import Position
from uav_scheduler.model.work import Task
from uav_scheduler.solvers import routing
from uav_scheduler.solvers.effort import AT_ONCE
from uav_scheduler.solvers.flight import hover_cost
from uav_scheduler.solvers.routing import RoutingProblem
from uav_scheduler.solvers.routing.reasons import impossible

# A route has to end, even where hovering is free.
LONGEST_STAY_S = 3600.0
# A UAV that sets out stays for this share of a battery if it can, or for this long if that is
# less, and swaps first to do so.
_WORTHWHILE_SHARE, _WORTHWHILE_S = 0.5, 600.0
_LEAST_STAY_S = 1.0
# Left unspent, so that rounding cannot carry the landing past a limit.
_SLACK_S = 0.01


class Post(Frozen):
    station: str
    position: Position
    # It need not be there sooner.
    from_s: float = 0.0
    # What the station earns, in the reward of tasks.
    reward_per_s: float


def station_route(start: Start, post: Post, site: RoutingProblem, there: bool) -> Route | None:
    """To the station, a stay as long as the UAV can make it, and home. None if it cannot go.

    `site` gives the bases and zones. A UAV that is `there` stays however little it has left.
    """
    uav = start.uav
    if site.bases and uav.end != "base":
        # It may land anywhere, but only at a base does it get a battery for another turn.
        homing = start.model_copy(update={"uav": uav.model_copy(update={"end": "base"})})
        route = station_route(homing, post, site, there)
        if route and all((stop.battery or 0.0) >= uav.reserve for stop in route.stops):
            return route
    full_s = (1 - uav.reserve) * (uav.hover_endurance_s or math.inf)
    stay_s = min(_WORTHWHILE_SHARE * full_s, _WORTHWHILE_S)
    for least_s in (*(() if there else (stay_s, stay_s / 2, stay_s / 8)), _LEAST_STAY_S):
        (route,) = routing.solve(_stays(site, [start], [post], least_s), AT_ONCE).routes
        if route.task_ids:
            return _lengthened(route, start)
    return None


def unreachable(starts: Sequence[Start], posts: Sequence[Post], site: RoutingProblem) -> set[str]:
    """The stations that none of these UAVs could fly to, even for the shortest stay."""
    return {entry.task for entry in impossible(_stays(site, starts, posts, _LEAST_STAY_S))}


def _stays(
    site: RoutingProblem, starts: Sequence[Start], posts: Sequence[Post], stay_s: float
) -> RoutingProblem:
    """A stay at each post as a task with the station's id."""
    tasks = [
        Task(id=post.station, position=post.position, service_s=stay_s, release_s=post.from_s)
        for post in posts
    ]
    return RoutingProblem(starts, tasks, site.bases, site.zones, site.hurry)


def _lengthened(route: Route, start: Start) -> Route:
    """The route with its one task made a stay that takes all the battery and time to spare."""
    uav, stops = start.uav, route.stops
    index = next(index for index, stop in enumerate(stops) if stop.kind == "task")
    stay, later = stops[index], stops[index + 1 :]
    landing = next((n for n, stop in enumerate(later) if stop.kind == "base"), None)
    if landing is None:
        lowest = (stay.battery or 0.0) - hover_cost(uav, stay.depart_s - stay.arrive_s)
    else:
        lowest = later[landing].battery or 0.0
    more_s = LONGEST_STAY_S - (stay.depart_s - stay.arrive_s)
    if uav.hover_endurance_s is not None:
        more_s = min(more_s, (lowest - uav.reserve) * uav.hover_endurance_s)
    if uav.available_until_s is not None:
        more_s = min(
            more_s, uav.available_until_s - (later[-1].arrive_s if later else stay.depart_s)
        )
    more_s = max(0.0, more_s - _SLACK_S)
    stay = stay.model_copy(update={"kind": "waypoint", "depart_s": stay.depart_s + more_s})
    spent, same_battery = hover_cost(uav, more_s), landing or 0
    put_off = (
        shifted(stop, more_s, spent if n <= same_battery else 0.0) for n, stop in enumerate(later)
    )
    return route.model_copy(update={"stops": (*stops[:index], stay, *put_off)})


def shifted(stop: Stop, seconds: float, spent: float) -> Stop:
    """The stop made that much later, and with that much less battery."""
    return stop.model_copy(
        update={
            "arrive_s": stop.arrive_s + seconds,
            "depart_s": stop.depart_s + seconds,
            "battery": None if stop.battery is None else stop.battery - spent,
        }
    )
