"""All the jobs of a mission, placed along routes that are already planned."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Assignment, Route, UnassignedJob
from uav_scheduler.model.work import Job
from uav_scheduler.solvers import jobs
from uav_scheduler.solvers.computing.track import position_at
from uav_scheduler.solvers.phones.exact import solve
from uav_scheduler.solvers.phones.front import combine, total
from uav_scheduler.solvers.phones.problem import Offer, PhoneProblem, PhoneResult, suits_phone


@dataclass(frozen=True)
class OffloadResult:
    """The parts of a plan that concern jobs. `metrics` is empty in a mission without phones."""

    assignments: tuple[Assignment, ...]
    unassigned_jobs: tuple[UnassignedJob, ...]
    metrics: dict[str, Any]


@dataclass(frozen=True)
class _Arrival:
    job: Job
    at_s: float
    source: str | None


def offload(mission: Mission, routes: Sequence[Route]) -> OffloadResult:
    """Offer jobs to phones as they appear, and give the rest to UAVs and computers."""
    arrivals, never_appear = _arrivals(mission, routes)
    uavs = {uav.id for uav in mission.uavs}
    offered = {a.job.id: a for a in arrivals if suits_phone(a.job) and a.source in uavs}
    rounds, busy_until_s = _match_in_turn(mission, routes, list(offered.values()))
    refused = {entry.job: entry for result in rounds for entry in result.unmatched}

    phones = frozenset(device.id for device in mission.devices if device.kind == "phone")
    open_jobs = [
        jobs.OpenJob(
            arrival.job,
            ready_s=arrival.at_s,
            due_s=arrival.job.due_s(arrival.at_s),
            pinned=arrival.source if arrival.job.id in refused else None,
            # Only the matching makes sure that a phone is within range of the job's source.
            barred=phones if arrival.source else frozenset(),
        )
        for arrival in arrivals
        if arrival.job.id in refused or arrival.job.id not in offered
    ]
    nodes = [jobs.Node.of(uav) for uav in mission.uavs] + [
        jobs.Node.of(device, busy_until_s.get(device.id, 0.0))
        for device in mission.devices
        if device.id not in phones or device.battery > mission.offloading.battery_floor
    ]
    rest = jobs.solve(jobs.JobProblem(0.0, open_jobs, nodes))

    matched = [match.assignment for result in rounds for match in result.matches]
    return OffloadResult(
        tuple(sorted([*matched, *rest.assignments], key=lambda step: step.start_s)),
        (*never_appear, *(_with_refusal(entry, refused) for entry in rest.unassigned_jobs)),
        _metrics(rounds) if phones else {},
    )


def _arrivals(
    mission: Mission, routes: Sequence[Route]
) -> tuple[list[_Arrival], list[UnassignedJob]]:
    tasks = {task.id: task for task in mission.tasks}
    served = {s.id: (route.uav, s) for route in routes for s in route.stops if s.kind == "task"}
    arrivals, never_appear = [], []
    for job in mission.jobs:
        if job.after_task is None:
            arrivals.append(_Arrival(job, job.release_s, job.source))
        elif job.after_task in served:
            (uav, stop), task = served[job.after_task], tasks[job.after_task]
            done_s = max(stop.arrive_s, task.release_s) + task.service_s
            arrivals.append(_Arrival(job, max(done_s, job.release_s), uav))
        else:
            detail = f"it follows task {job.after_task}, which no UAV serves"
            never_appear.append(UnassignedJob(job=job.id, reason="task_unserved", detail=detail))
    return arrivals, never_appear


def _match_in_turn(
    mission: Mission, routes: Sequence[Route], arrivals: Sequence[_Arrival]
) -> tuple[list[PhoneResult], dict[str, float]]:
    """One matching for each moment at which jobs appear, and when each phone's work ends."""
    uavs = {uav.id: uav for uav in mission.uavs}
    route_of = {route.uav: route for route in routes}
    phones = [device for device in mission.devices if device.kind == "phone"]
    offers_at: dict[float, list[Offer]] = defaultdict(list)
    for arrival in arrivals:
        uav = uavs[str(arrival.source)]
        position = position_at(uav, route_of.get(uav.id), arrival.at_s)
        due_s = arrival.job.due_s(arrival.at_s)
        offers_at[arrival.at_s].append(Offer(arrival.job, uav, position, due_s))

    rounds = []
    busy_until_s: dict[str, float] = {}
    for now_s, offers in sorted(offers_at.items()):
        free = [phone for phone in phones if busy_until_s.get(phone.id, 0.0) <= now_s]
        rounds.append(solve(PhoneProblem(now_s, offers, free, mission.offloading)))
        for match in rounds[-1].matches:
            busy_until_s[match.assignment.node] = match.assignment.finish_s[2]
    return rounds, busy_until_s


def _with_refusal(entry: UnassignedJob, refused: Mapping[str, UnassignedJob]) -> UnassignedJob:
    """Add why no phone took the job, which is the part that an operator can often change."""
    refusal = refused.get(entry.job)
    if refusal is None:
        return entry
    reason = "late" if entry.reason == "late" else refusal.reason
    return UnassignedJob(job=entry.job, reason=reason, detail=f"{refusal.detail}; {entry.detail}")


def _metrics(rounds: Sequence[PhoneResult]) -> dict[str, Any]:
    uav_cost, phone_utility = total((result.uav_cost, result.phone_utility) for result in rounds)
    front = combine(result.front for result in rounds)
    return {"uav_cost": uav_cost, "phone_utility": phone_utility, "front": list(map(list, front))}
