"""When a job appears, and which node then holds its data."""

from collections.abc import Iterator
from typing import NamedTuple

from uav_scheduler.dispatch.fleet import Fleet
from uav_scheduler.dispatch.ledger import Ledger
from uav_scheduler.model.work import Job, Task


class Appearance(NamedTuple):
    time_s: float
    node: str | None


def appearance(job: Job, tasks: Ledger[Task]) -> Appearance | None:
    """None while the task that the job follows has not been served."""
    earliest_s = max(job.release_s, job.announce_s)
    if job.after_task is None:
        return Appearance(earliest_s, job.source)
    status = tasks.status.get(job.after_task)
    if status is None or status.state not in ("done", "late"):
        return None
    return Appearance(max(earliest_s, status.time_s), status.node)


def appearances_s(jobs: Ledger[Job], tasks: Ledger[Task], fleet: Fleet) -> Iterator[float]:
    """The times that are settled, or that follow from a service under way."""
    service_ends_s = {
        track.serving: track.flight.busy_until_s
        for track in fleet.tracks.values()
        if track.flight and track.serving and track.reachable
    }
    for job in jobs.open.values():
        if appears := appearance(job, tasks):
            yield appears.time_s
        elif job.after_task in service_ends_s:
            yield service_ends_s[job.after_task]
