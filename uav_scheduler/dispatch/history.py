"""The mission as the scheduler came to know it, which `simulate` can fly again."""

from collections.abc import Iterable, Iterator
from typing import TypeVar

from uav_scheduler.dispatch.airspace import ZoneRecord
from uav_scheduler.dispatch.journal import Journal
from uav_scheduler.dispatch.outbox import EventRecord
from uav_scheduler.dispatch.stations.records import DemandRecord
from uav_scheduler.dispatch.track import UavRecord
from uav_scheduler.model.events import Event, TaskCancelled, ZoneAdded
from uav_scheduler.model.fleet import Device, Uav
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.orders import WorkStatus
from uav_scheduler.model.work import Demand, Job, Task

Item = TypeVar("Item", Uav, Device, Task, Job, Demand)


def with_mishaps(journal: Journal, heard: Mission) -> Mission:
    """What `with_all_heard` returned, and as events the mishaps that were noticed."""
    noticed = [record.event for record in journal.read("event", EventRecord).values()]
    tasks = {task.id for task in heard.tasks}
    cancelled = [
        TaskCancelled(at_s=status.time_s, kind="task_cancelled", task=id_)
        for id_, status in journal.read("task_status", WorkStatus).items()
        if status.state == "cancelled" and id_ in tasks
    ]
    events = sorted((*heard.events, *noticed, *cancelled), key=lambda event: event.at_s)
    return heard.model_copy(update={"events": tuple(events)})


def with_all_heard(journal: Journal, mission: Mission) -> Mission:
    """The mission, and the nodes, work and zones that reached the scheduler in other ways."""
    uavs = _joined(mission.uavs, (r.uav for r in journal.read("uav", UavRecord).values()))
    devices = _joined(mission.devices, journal.read("device", Device).values())
    tasks = _joined(mission.tasks, journal.read("task", Task).values())
    if not mission.bases and any(uav.end == "base" for uav in uavs):
        tasks = ()  # No mission file may have these together, and the copy has to load.
    known = {None, *(uav.id for uav in uavs), *(device.id for device in devices)}
    after = {None, *(task.id for task in tasks)}
    jobs = (
        job
        for job in journal.read("job", Job).values()
        if job.after_task in after
        and known.issuperset([job.source, *(id_ for s in job.steps for id_ in s.duration_s or ())])
    )
    demands = (record.demand for record in journal.read("demand", DemandRecord).values())
    heard = {
        "uavs": uavs,
        "devices": devices,
        "tasks": tasks,
        "jobs": _joined(mission.jobs, jobs),
        "demands": _joined(mission.demands, demands),
        "events": (*mission.events, *_zones_added(journal, mission)),
    }
    return mission.model_copy(update=heard)


def _joined(listed: Iterable[Item], heard: Iterable[Item]) -> tuple[Item, ...]:
    items = {item.id: item for item in listed}
    for item in heard:
        items.setdefault(item.id, item)
    return tuple(items.values())


def _zones_added(journal: Journal, mission: Mission) -> Iterator[Event]:
    scripted = {event.zone.id for event in mission.events if isinstance(event, ZoneAdded)}
    for id_, record in journal.read("zone", ZoneRecord).items():
        if record.zone is not None and id_ not in scripted:
            yield ZoneAdded(at_s=record.time_s, kind="zone_added", zone=record.zone)
