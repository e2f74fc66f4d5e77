"""When and where each job of a mission appears, once the routes are known."""

from collections.abc import Sequence
from dataclasses import dataclass

from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Route, UnassignedJob
from uav_scheduler.model.work import Job


@dataclass(frozen=True)
class Arrival:
    job: Job
    at_s: float
    source: str | None


def arrivals_of(
    mission: Mission, routes: Sequence[Route]
) -> tuple[list[Arrival], list[UnassignedJob]]:
    tasks = {task.id: task for task in mission.tasks}
    served = {s.id: (route.uav, s) for route in routes for s in route.stops if s.kind == "task"}
    arrivals, never_appear = [], []
    for job in mission.jobs:
        if job.after_task is None:
            arrivals.append(Arrival(job, job.release_s, job.source))
        elif job.after_task in served:
            (uav, stop), task = served[job.after_task], tasks[job.after_task]
            done_s = max(stop.arrive_s, task.release_s) + task.service_s
            arrivals.append(Arrival(job, max(done_s, job.release_s), uav))
        else:
            detail = f"it follows task {job.after_task}, which no UAV serves"
            never_appear.append(UnassignedJob(job=job.id, reason="task_unserved", detail=detail))
    return arrivals, never_appear
