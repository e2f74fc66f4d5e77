"""All the jobs of a mission, placed along routes that are already planned."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from uav_scheduler.model.fleet import Device, Uav
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Assignment, Route, UnassignedJob
from uav_scheduler.solvers import jobs, phones
from uav_scheduler.solvers.budget import Budget
from uav_scheduler.solvers.computing.along_routes import schedule
from uav_scheduler.solvers.computing.arrivals import arrivals_of
from uav_scheduler.solvers.computing.course import Course, spare_along
from uav_scheduler.solvers.computing.itinerary import Itinerary
from uav_scheduler.solvers.computing.links import Links
from uav_scheduler.solvers.computing.matchings import Matchings
from uav_scheduler.solvers.computing.reasons import with_refusal
from uav_scheduler.solvers.effort import Effort

_DEFAULT_EFFORT = Effort()


@dataclass(frozen=True)
class OffloadResult:
    """The parts of a plan that concern jobs."""

    assignments: tuple[Assignment, ...]
    unassigned_jobs: tuple[UnassignedJob, ...]
    metrics: dict[str, Any]


def offload(
    mission: Mission,
    routes: Sequence[Route],
    effort: Effort = _DEFAULT_EFFORT,
    phone_solver: str = "matching",
    job_solver: str = "tabu",
) -> OffloadResult:
    """Offer jobs to phones as they appear, and give the rest to UAVs and computers.

    A time limit covers both together.
    """
    budget = Budget.of(effort)
    arrivals, never_appear = arrivals_of(mission, routes)
    route_of = {uav.id: Route(uav=uav.id) for uav in mission.uavs} | {r.uav: r for r in routes}
    courses = {uav.id: Course.of(uav, route_of[uav.id]) for uav in mission.uavs}
    offered = {a.job.id: a for a in arrivals if phones.suits_phone(a.job) and a.source in courses}
    matchings = Matchings(mission)
    if offered:
        for_phones = budget.share(effort, len(offered) / len(arrivals))
        matchings.match(list(offered.values()), courses, for_phones, phone_solver)
    refused = {entry.job: entry for result in matchings.results for entry in result.unmatched}

    every_phone = frozenset(matchings.phones)
    floor = mission.offloading.battery_floor
    flat = frozenset(phone.id for phone in matchings.phones.values() if phone.battery <= floor)
    open_jobs = [
        jobs.OpenJob(
            arrival.job,
            ready_s=arrival.at_s,
            due_s=arrival.job.due_s(arrival.at_s),
            pinned=arrival.source if arrival.job.id in refused else None,
            # Only the matching makes sure that a phone is within range of the job's source.
            barred=every_phone if arrival.source else flat,
            holder=arrival.source,
        )
        for arrival in arrivals
        if arrival.job.id in refused or arrival.job.id not in offered
    ]
    rest = jobs.JobResult((), ())
    if open_jobs:
        settings, links = mission.job_scheduling, _links(mission, courses, route_of)
        nodes = _nodes(mission, matchings)
        problem = jobs.JobProblem(0.0, open_jobs, nodes, maximum=settings.maximum)
        rest = schedule(problem, links, budget.share(effort), None, job_solver, settings.objective)

    metrics = matchings.metrics()
    if rest.assignments:
        metrics |= {"makespan_s": list(rest.makespan_s), "fgm": rest.fgm}
    matched = [match.assignment for result in matchings.results for match in result.matches]
    return OffloadResult(
        tuple(sorted([*matched, *rest.assignments], key=lambda step: step.start_s)),
        (*never_appear, *(with_refusal(e, refused.get(e.job)) for e in rest.unassigned_jobs)),
        metrics,
    )


def _nodes(mission: Mission, matchings: Matchings) -> list[jobs.Node]:
    computers = [device for device in mission.devices if device.kind == "computer"]
    nodes: list[Uav | Device] = [*mission.uavs, *computers, *matchings.phones.values()]
    return [
        jobs.Node.of(node, mission.offloading, matchings.busy_until_s.get(node.id, 0.0))
        for node in nodes
    ]


def _links(mission: Mission, courses: dict[str, Course], routes: dict[str, Route]) -> Links:
    itineraries = {
        id_: course.itinerary(spare_along(course.uav, routes[id_]))
        for id_, course in courses.items()
    }
    for device in mission.devices:
        if device.position is not None:
            itineraries[device.id] = Itinerary(((0.0, device.position.x, device.position.y),))
    return Links(mission.radio, itineraries)
