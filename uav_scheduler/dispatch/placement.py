"""Finds a node for the next step of each ready job: a phone first, where the job suits one."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from uav_scheduler.dispatch.forecast import position_at
from uav_scheduler.dispatch.track import Track
from uav_scheduler.dispatch.workers import Queued, Worker
from uav_scheduler.model.fleet import Device
from uav_scheduler.model.offloading import Offloading
from uav_scheduler.model.orders import StepOrder
from uav_scheduler.model.plan import UnassignedJob
from uav_scheduler.solvers import jobs, phones


@dataclass(frozen=True)
class Ready:
    open: jobs.OpenJob
    # The UAV that holds its data, if one does.
    source: Track | None


def place(
    ready: Sequence[Ready], workers: Sequence[Worker], start_s: float, settings: Offloading
) -> tuple[list[Queued], list[UnassignedJob]]:
    by_id = {item.open.job.id: item for item in ready}
    offered = phones.solve(_phone_problem(ready, workers, start_s, settings), with_front=False)
    placed = [_on_phone(match, by_id[match.assignment.job], workers) for match in offered.matches]
    refused = {left.job: left for left in offered.unmatched}
    taken = {step.job for step in placed}
    rest = [
        replace(item.open, pinned=item.source.id) if id_ in refused and item.source else item.open
        for id_, item in by_id.items()
        if id_ not in taken
    ]
    result = jobs.solve(jobs.JobProblem(start_s, rest, _nodes(workers, placed)))
    for assignment in result.assignments:
        job = by_id[assignment.job].open
        if assignment.step == job.first_step:
            order = StepOrder(assignment=assignment, step=job.job.steps[assignment.step])
            placed.append(Queued(order=order))
    left = [_with_why_no_phone(job, refused) for job in result.unassigned_jobs]
    return placed, [job for job in left if job.reason != "late"]


def _phone_problem(
    ready: Sequence[Ready], workers: Sequence[Worker], start_s: float, settings: Offloading
) -> phones.PhoneProblem:
    offers = []
    for item in ready:
        track = item.source
        if track and track.flight and phones.suits_phone(item.open.job):
            where = position_at(start_s, track.flight.position, track.expected(track.stamp_s))
            offers.append(phones.Offer(item.open.job, track.uav, where, item.open.due_s))
    free = [worker.profile for worker in workers if not worker.queue.steps]
    volunteers = [node for node in free if isinstance(node, Device) and node.kind == "phone"]
    return phones.PhoneProblem(start_s, offers, volunteers, settings)


def _on_phone(match: phones.Match, item: Ready, workers: Sequence[Worker]) -> Queued:
    assignment, (step,) = match.assignment, item.open.job.steps
    phone = next(worker.profile for worker in workers if worker.id == assignment.node)
    computing_s = step.cycles[1] / phone.cpu_hz if step.cycles and phone and phone.cpu_hz else 0.0
    transfer_s = assignment.finish_s[1] - assignment.start_s[1] - computing_s
    return Queued(
        order=StepOrder(assignment=assignment, step=step, transfer_s=max(0.0, transfer_s)),
        uav_cost=match.uav_cost,
        phone_utility=match.phone_utility,
        incentive=match.incentive,
    )


def _nodes(workers: Sequence[Worker], placed: Sequence[Queued]) -> list[jobs.Node]:
    queued = [*(step for worker in workers for step in worker.queue.steps), *placed]
    free_s = {step.order.assignment.node: step.order.assignment.finish_s for step in queued}
    return [
        jobs.Node.of(worker.profile, free_s.get(worker.id, 0.0))
        for worker in workers
        if worker.profile
    ]


def _with_why_no_phone(job: UnassignedJob, refused: Mapping[str, UnassignedJob]) -> UnassignedJob:
    why = refused.get(job.job)
    if why is None or job.reason == "late":
        return job
    return why.model_copy(update={"detail": f"{why.detail}; {job.detail}"})
