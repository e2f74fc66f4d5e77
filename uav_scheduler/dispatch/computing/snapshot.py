"""The open steps and the nodes, as a problem for the solvers."""

from collections.abc import Sequence
from dataclasses import replace

from uav_scheduler.dispatch.computing.whereabouts import course_of
from uav_scheduler.dispatch.computing.workers import Worker
from uav_scheduler.dispatch.fleet import Fleet
from uav_scheduler.model.fleet import Device
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.work import Step
from uav_scheduler.solvers import jobs, phones


def phone_problem(
    mission: Mission,
    open_jobs: Sequence[jobs.OpenJob],
    workers: Sequence[Worker],
    fleet: Fleet,
    start_s: float,
) -> phones.PhoneProblem:
    small = [job for job in open_jobs if phones.suits_phone(job.job)]
    places = {
        holder: (track.uav, course_of(track, track.expected(track.stamp_s)).position_at(start_s))
        for holder in {job.holder for job in small}
        if (track := fleet.tracks.get(holder or "")) and track.flight
    }
    offers = [
        phones.Offer(job.job, *places[job.holder], job.due_s)
        for job in small
        if job.holder in places
    ]
    free = [
        phone.model_copy(
            update={
                "work_limit_s": worker.work_left_s,
                "cpu_hz": phone.cpu_hz / worker.cpu_slowdown,
            }
        )
        for worker in (workers if offers else ())
        if (phone := _as_phone(worker)) and phone.cpu_hz and worker.running is None
    ]
    return phones.PhoneProblem(start_s, offers, free, mission.offloading)


def job_problem(
    mission: Mission, open_jobs: Sequence[jobs.OpenJob], workers: Sequence[Worker], start_s: float
) -> jobs.JobProblem:
    slowdown = {worker.id: worker.cpu_slowdown for worker in workers if worker.cpu_slowdown != 1}
    volunteers = frozenset(worker.id for worker in workers if _as_phone(worker))
    return jobs.JobProblem(
        start_s,
        [_as_measured(job, slowdown, volunteers) for job in open_jobs],
        [node for worker in workers if (node := _node(worker, mission))],
        maximum=mission.job_scheduling.maximum,
    )


def _as_phone(worker: Worker) -> Device | None:
    profile = worker.profile
    return profile if isinstance(profile, Device) and profile.kind == "phone" else None


def _node(worker: Worker, mission: Mission) -> jobs.Node | None:
    phone = _as_phone(worker)
    if worker.profile is None or (phone and phone.battery <= mission.offloading.battery_floor):
        return None
    node = jobs.Node.of(worker.profile, mission.offloading, worker.free_s)
    cpu_hz = node.cpu_hz and node.cpu_hz / worker.cpu_slowdown
    return replace(node, cpu_hz=cpu_hz, work_s=worker.work_left_s)


def _as_measured(
    job: jobs.OpenJob, slowdown: dict[str, float], volunteers: frozenset[str]
) -> jobs.OpenJob:
    if job.job.source or job.job.after_task:
        # Only the matching makes sure that a phone is within range of the job's source.
        job = replace(job, barred=volunteers)
    if not slowdown:
        return job
    steps = tuple(_slowed(step, slowdown) for step in job.job.steps)
    return replace(job, job=job.job.model_copy(update={"steps": steps}))


def _slowed(step: Step, slowdown: dict[str, float]) -> Step:
    if step.duration_s is None:
        return step
    durations = {
        node: tuple(time_s * slowdown.get(node, 1.0) for time_s in times_s)
        for node, times_s in step.duration_s.items()
    }
    return step.model_copy(update={"duration_s": durations})
