"""The rules for compute jobs: what runs where, and when."""

from collections.abc import Iterator, Mapping

from uav_scheduler.model.check.mishaps import first_loss_s
from uav_scheduler.model.check.phones import check_phone
from uav_scheduler.model.check.replay import Replay
from uav_scheduler.model.check.timetable import Timetable, rank_s
from uav_scheduler.model.check.transfers import Transfers
from uav_scheduler.model.check.violation import EPSILON, ROUNDING_S, Violation, figure
from uav_scheduler.model.check.workload import check_batteries, check_working_time
from uav_scheduler.model.fleet import Device, Uav
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Assignment, Plan
from uav_scheduler.model.work import Job


def check_assignments(
    mission: Mission, plan: Plan, replays: Mapping[str, Replay]
) -> list[Violation]:
    jobs = {job.id: job for job in mission.jobs}
    nodes: dict[str, Uav | Device] = {uav.id: uav for uav in mission.uavs}
    nodes |= {device.id: device for device in mission.devices}
    violations: list[Violation] = []
    steps = _known_steps(plan, jobs, nodes, violations)
    violations += _check_coverage(plan, jobs)

    done_by = {task: replay for replay in replays.values() for task in replay.service_ends_s}
    late = {entry.job for entry in plan.unassigned_jobs if entry.reason == "late"}
    timetable = Timetable(
        steps,
        Transfers(mission.radio, nodes, replays),
        violations,
        by_rank=mission.job_scheduling.maximum == "rank",
        first_loss_s=first_loss_s(mission, plan.routes),
    )
    for assignment in sorted(steps.values(), key=_running_order):
        job, node = jobs[assignment.job], nodes[assignment.node]
        appears_s, source = job.release_s, job.source
        if job.after_task in done_by:
            replay = done_by[job.after_task]
            appears_s = max(appears_s, replay.service_ends_s[job.after_task])
            source = replay.route.uav
        elif job.after_task is not None and assignment.step == 0:
            detail = f"runs, but follows task '{job.after_task}', which no route serves"
            violations.append(Violation("after_task", job.id, detail))

        finish_s = timetable.run(assignment, job.steps[assignment.step], node, appears_s, source)
        if assignment.step == len(job.steps) - 1 and job.id not in late:
            violations += _check_deadline(job, assignment, appears_s, finish_s)
        if isinstance(node, Device):
            violations += _check_stay(assignment, node, finish_s)
            if node.kind == "phone":
                sender = nodes.get(source or "")
                violations += check_phone(assignment, node, sender, replays, mission.offloading)
    for name, runs in timetable.runs.items():
        node = nodes[name]
        violations += check_working_time(node, runs)
        if isinstance(node, Uav):
            violations += check_batteries(node, replays.get(name), runs)
    return violations


def _running_order(assignment: Assignment) -> tuple[float, float, int]:
    return rank_s(assignment.start_s), rank_s(assignment.finish_s), assignment.step


def _known_steps(
    plan: Plan,
    jobs: Mapping[str, Job],
    nodes: Mapping[str, Uav | Device],
    violations: list[Violation],
) -> dict[tuple[str, int], Assignment]:
    steps: dict[tuple[str, int], Assignment] = {}
    for assignment in plan.assignments:
        job, step = jobs.get(assignment.job), assignment.step
        if job is None:
            rule, detail = "unknown_job", "is assigned, but is not a job of the mission"
        elif not 0 <= step < len(job.steps):
            rule, detail = "unknown_step", f"has steps 0 to {len(job.steps) - 1}, but no {step}"
        elif assignment.node not in nodes:
            rule = "unknown_node"
            detail = f"has step {step} on '{assignment.node}', which is no UAV or device"
        elif (job.id, step) in steps:
            rule, detail = "repeated_step", f"has step {step} assigned more than once"
        else:
            steps[job.id, step] = assignment
            continue
        violations.append(Violation(rule, assignment.job, detail))
    return steps


def _check_coverage(plan: Plan, jobs: Mapping[str, Job]) -> Iterator[Violation]:
    reasons: dict[str, str] = {}
    for entry in plan.unassigned_jobs:
        if entry.job not in jobs:
            detail = "is in `unassigned_jobs`, but is not a job of the mission"
            yield Violation("unknown_job", entry.job, detail)
        elif entry.job in reasons:
            yield Violation("repeated_job", entry.job, "is in `unassigned_jobs` more than once")
        reasons[entry.job] = entry.reason
    assigned = {(assignment.job, assignment.step) for assignment in plan.assignments}
    for job in jobs.values():
        missing = [step for step in range(len(job.steps)) if (job.id, step) not in assigned]
        if job.id not in reasons:
            if missing:
                detail = f"has no node for step {missing[0]}, and is not in `unassigned_jobs`"
                yield Violation("missing_job", job.id, detail)
        elif not missing and reasons[job.id] != "late":
            detail = f"runs in full, but is in `unassigned_jobs` as '{reasons[job.id]}'"
            yield Violation("repeated_job", job.id, detail)
        elif missing and missing[0] + len(missing) < len(job.steps):
            yield Violation("step_order", job.id, f"skips step {missing[0]}, but runs a later one")


def _check_deadline(
    job: Job, last: Assignment, appears_s: float, finish_s: float
) -> Iterator[Violation]:
    if job.after_task is not None:
        # The replay gives the earliest that the task can have ended; here the latest is fair.
        appears_s += 2 * ROUNDING_S
    if last.start_s[0] + ROUNDING_S >= job.announce_s:
        # In the record of a flight, `within_s` counts from when the scheduler heard of the job.
        appears_s = max(appears_s, job.announce_s)
    due_s = job.due_s(appears_s)
    if due_s is not None and finish_s > due_s + EPSILON:
        yield Violation(
            "job_deadline",
            job.id,
            f"may finish at {figure(max(finish_s, last.finish_s[2]))} s, after it is due at "
            f"{figure(due_s)} s, and is not listed as `late`",
        )


def _check_stay(assignment: Assignment, device: Device, finish_s: float) -> Iterator[Violation]:
    if device.leaves_s is not None and finish_s > device.leaves_s + EPSILON:
        yield Violation(
            "node_leaves",
            assignment.job,
            f"may run on '{device.id}' until {figure(max(finish_s, assignment.finish_s[2]))} s, "
            f"but it leaves at {figure(device.leaves_s)} s",
        )
