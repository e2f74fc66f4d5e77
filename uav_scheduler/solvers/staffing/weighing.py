"""Whether a UAV at a station would do better to fly the tasks that nobody else can."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from uav_scheduler.model.plan import Route, Start, Unassigned
from uav_scheduler.model.work import Task
from uav_scheduler.solvers import routing
from uav_scheduler.solvers.effort import AT_ONCE
from uav_scheduler.solvers.routing import RoutingProblem
from uav_scheduler.solvers.staffing.post import Post

# Where one UAV declines some tasks, another with a lesser station is asked, up to this often.
_ROUNDS = 3


@dataclass(frozen=True)
class Excused:
    """A route to fly in place of a post, and when the tasks that justify it are done."""

    route: Route
    until_s: float


def weigh(
    problem: RoutingProblem, left: Sequence[Unassigned], posted: Sequence[tuple[Start, Post]]
) -> tuple[dict[str, Excused], list[Unassigned]]:
    """Offer the `posted` UAVs the tasks `left` by the others. Returns the takers, and the rest."""
    reasons = {unserved.task: unserved for unserved in left}
    excused: dict[str, Excused] = {}
    if not reasons or not posted:
        return excused, list(left)
    tasks = {task.id: task for task in problem.tasks if task.id in reasons}
    for _ in range(_ROUNDS):
        offer = [tasks[id_] for id_ in reasons]
        starts = [start for start, _ in posted]
        asked = replace(problem, starts=starts, tasks=offer, warm_start={}, owners={})
        result = routing.solve(asked, AT_ONCE)
        for unserved in result.unassigned:
            reasons[unserved.task] = _truer(reasons[unserved.task], unserved)
        declined = False
        for (start, post), route in zip(posted, result.routes, strict=True):
            until_s = _justified_until_s(start, post, route, tasks)
            if until_s is not None:
                excused[route.uav] = Excused(route, until_s)
            for id_ in route.task_ids:
                if until_s is None:
                    reasons[id_] = kept_from(id_)
                    declined = True
                else:
                    del reasons[id_]
        posted = [
            one for one, route in zip(posted, result.routes, strict=True) if not route.task_ids
        ]
        if not (declined and posted):
            break
    return excused, list(reasons.values())


def kept_from(task: str) -> Unassigned:
    detail = "the UAVs that could serve it are keeping edge stations"
    return Unassigned(task=task, reason="crowded_out", detail=detail)


def _justified_until_s(
    start: Start, post: Post, route: Route, tasks: Mapping[str, Task]
) -> float | None:
    served = [(tasks[stop.id], stop) for stop in route.stops if stop.kind == "task" and stop.id]
    if not served:
        return None
    away_s = route.stops[-1].arrive_s - start.time_s
    if sum(task.reward for task, _ in served) >= post.reward_per_s * away_s:
        return served[-1][1].depart_s
    return max((stop.depart_s for task, stop in served if task.emergency), default=None)


def _truer(one: Unassigned, other: Unassigned) -> Unassigned:
    """Of two halves of a fleet, the reason of the half that comes closer to serving the task."""
    order = ("no_uav", "not_equipped", "too_heavy", "no_fly_zone", "out_of_range", "too_late")
    return max(one, other, key=lambda u: order.index(u.reason) if u.reason in order else len(order))
