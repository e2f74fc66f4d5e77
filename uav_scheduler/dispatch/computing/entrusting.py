"""Tells each UAV which small jobs are its own, so that it can offload them if it is cut off."""

from collections import defaultdict

from uav_scheduler.dispatch.computing.appearance import appearance
from uav_scheduler.dispatch.computing.crew import Crew
from uav_scheduler.dispatch.fleet import Fleet
from uav_scheduler.dispatch.ledger import Ledger
from uav_scheduler.model.work import Job, Task
from uav_scheduler.solvers.phones import suits_phone


def entrust(jobs: Ledger[Job], tasks: Ledger[Task], fleet: Fleet, crew: Crew) -> None:
    running = crew.runners()
    own = defaultdict(list)
    for job in jobs.open.values():
        if suits_phone(job) and job.id not in running:
            own[_owner(job, tasks)].append(job)
    for id_, track in fleet.tracks.items():
        worker = crew.workers.get(id_)
        # What a silent UAV was last told stands, until we have heard what it did about it.
        if worker and worker.available and track.reachable:
            worker.entrust(own[id_])


def _owner(job: Job, tasks: Ledger[Task]) -> str | None:
    if appears := appearance(job, tasks):
        return appears.node
    status = tasks.status.get(job.after_task or "")
    return status.node if status else None
