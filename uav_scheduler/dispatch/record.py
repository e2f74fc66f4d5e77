"""What was really flown and run, read from a journal in the shape of a plan."""

from collections import defaultdict
from collections.abc import Sequence

from uav_scheduler.dispatch.computing.progress import Earning, RunsRecord
from uav_scheduler.dispatch.hindsight import bound_in_hindsight
from uav_scheduler.dispatch.history import with_all_heard
from uav_scheduler.dispatch.journal import Journal
from uav_scheduler.dispatch.listener import VisitRecord
from uav_scheduler.dispatch.stations.records import stations_of_run
from uav_scheduler.dispatch.track import UavRecord
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.orders import WorkStatus
from uav_scheduler.model.plan import Plan, Route, Stop, Unassigned, UnassignedJob
from uav_scheduler.model.position import locate
from uav_scheduler.model.reports import Visit
from uav_scheduler.model.work import Task

_ROUNDING_S = 1e-6


def record_of(journal: Journal, site: Mission) -> Plan:
    mission, visits = with_all_heard(journal, site), defaultdict(list)
    for entry in journal.read("visit", VisitRecord).values():
        visits[entry.uav].append(entry.visit)
    uavs = {uav.id: UavRecord(uav=uav) for uav in mission.uavs} | journal.read("uav", UavRecord)
    tasks = journal.read("task", Task)
    statuses = journal.read("task_status", WorkStatus)
    runs = [run for record in journal.read("runs", RunsRecord).values() for run in record.runs]
    done = [task for id_, task in tasks.items() if statuses[id_].state == "done"]
    reward, fleet = sum(task.reward for task in done), [record.uav for record in uavs.values()]
    metrics: dict[str, object] = {
        "reward": reward,
        "reward_bound": bound_in_hindsight(mission, fleet, tasks.values(), reward),
        "emergency_reward": sum(task.reward for task in done if task.emergency),
        "tasks_served": len(done),
    }
    if any(device.kind == "phone" for device in mission.devices):
        metrics |= _phone_metrics(list(journal.read("earning", Earning).values()))
    stations, unserved_demands, of_stations = stations_of_run(journal, mission)
    return Plan(
        routes=tuple(_flown(record, visits[id_], mission) for id_, record in uavs.items()),
        unassigned=tuple(
            Unassigned(task=id_, reason=reason, detail=detail)
            for id_, reason, detail in _not_done(statuses, [task.id for task in mission.tasks])
        ),
        assignments=tuple(sorted((run.assignment for run in runs), key=lambda a: a.start_s)),
        unassigned_jobs=tuple(
            UnassignedJob(job=id_, reason=reason, detail=detail)
            for id_, reason, detail in _not_done(
                journal.read("job_status", WorkStatus), [job.id for job in mission.jobs]
            )
        ),
        stations=stations,
        unserved_demands=unserved_demands,
        metrics=metrics | of_stations,
        mission=mission,
    )


def _phone_metrics(earnings: Sequence[Earning]) -> dict[str, object]:
    cost = sum(earning.uav_cost for earning in earnings)
    utility = sum(earning.phone_utility for earning in earnings)
    earned: dict[str, float] = defaultdict(float)
    for earning in earnings:
        earned[earning.phone] += earning.incentive
    front = [[cost, utility]]
    return {"uav_cost": cost, "phone_utility": utility, "front": front, "earnings": dict(earned)}


def _not_done(statuses: dict[str, WorkStatus], listed: list[str]) -> list[tuple[str, str, str]]:
    unheard = "the mission ended before the scheduler heard of it"
    return [
        (id_, status.reason or "unfinished", status.detail or "the mission ended first")
        for id_, status in statuses.items()
        if status.state != "done"
    ] + [(id_, "unfinished", unheard) for id_ in listed if id_ not in statuses]


def _flown(record: UavRecord, visits: Sequence[Visit], mission: Mission) -> Route:
    if record.vanished and all(visit.done_s <= record.vanished.done_s for visit in visits[-1:]):
        visits = [*visits, record.vanished]
    start_s, stops = 0.0, list[Stop]()
    for visit in visits:
        if visit.kind == "scrubbed":
            continue
        if visit.kind != "takeoff":
            stop = Stop(
                kind=visit.kind,
                id=visit.id,
                position=locate(visit.position, mission.origin),
                arrive_s=visit.arrive_s,
                depart_s=visit.done_s,
                battery=visit.battery,
            )
            stops.append(stop)
        elif not stops:
            start_s = visit.done_s
        else:
            sat = stops[-1].kind != "base" and visit.done_s > stops[-1].depart_s + _ROUNDING_S
            left = {"depart_s": visit.done_s, "landed": sat or None}
            stops[-1] = stops[-1].model_copy(update=left)
    flown = [visit for visit in visits if visit.kind != "scrubbed"]
    aloft = record.uav.end == "base" and bool(flown) and flown[-1].kind != "base"
    lost = record.duty == "lost" or record.vanished is not None or (record.missing and aloft)
    return Route(
        uav=record.uav.id, start_s=start_s, stops=tuple(stops), lost=lost or None, measured=True
    )
