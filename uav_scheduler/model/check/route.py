"""The check of one route, as the dispatcher needs it before each publication."""

from collections.abc import Mapping, Sequence

from uav_scheduler.model.check.airspace import check_airspace
from uav_scheduler.model.check.replay import Replay
from uav_scheduler.model.check.violation import Violation
from uav_scheduler.model.fleet import Base
from uav_scheduler.model.plan import Route, Start
from uav_scheduler.model.work import Task
from uav_scheduler.model.zones import Zone


def check_route(
    route: Route,
    start: Start,
    tasks: Mapping[str, Task],
    bases: Mapping[str, Base],
    zones: Sequence[Zone] = (),
) -> list[Violation]:
    """The rules that `route` breaks when flown from `start`. Its times must not be rounded."""
    if route.uav != start.uav.id:
        return [Violation("unknown_uav", route.uav, f"has a route meant for '{start.uav.id}'")]
    replay = Replay(route, start, tasks, bases, rounding_s=0.0)
    violations = replay.violations + check_airspace(replay, zones)
    if route.lost:
        violations.append(Violation("lost", route.uav, "is marked lost on a route still to fly"))
    return violations
