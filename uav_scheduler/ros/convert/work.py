"""Tasks, jobs, their statuses, and notices."""

from typing import Any, Literal

from uav_scheduler import msg
from uav_scheduler.model.errors import validated
from uav_scheduler.model.orders import Notice, WorkStatus
from uav_scheduler.model.work import Job, Step, Task
from uav_scheduler.ros.convert.fields import (
    optional,
    or_none,
    place_fields,
    place_message,
)


def task_from(message: msg.Task) -> Task:
    return validated(
        Task,
        id=message.id,
        name=message.name or None,
        position=place_fields(message.position),
        service_s=message.service_s,
        release_s=message.release_s,
        deadline_s=optional(message.deadline_s),
        payload_kg=message.payload_kg,
        reward=message.reward,
        requires=message.required_capabilities,
        emergency=message.emergency,
    )


def task_message(task: Task) -> msg.Task:
    return msg.Task(
        id=task.id,
        name=task.name or "",
        position=place_message(task.position),
        service_s=task.service_s,
        release_s=task.release_s,
        deadline_s=or_none(task.deadline_s),
        payload_kg=task.payload_kg,
        reward=task.reward,
        required_capabilities=list(task.requires),
        emergency=task.emergency,
    )


def step_fields(message: msg.Step) -> dict[str, Any]:
    durations = {entry.node: list(entry.duration_s) for entry in message.durations}
    size = {"duration_s": durations} if durations else {"cycles": list(message.cycles)}
    return {**size, "data_bits": message.data_bits, "function": message.function or None}


def step_message(step: Step) -> msg.Step:
    durations = [
        msg.NodeDuration(node=node, duration_s=list(times))
        for node, times in (step.duration_s or {}).items()
    ]
    cycles = list(step.cycles or (0.0, 0.0, 0.0))
    return msg.Step(
        cycles=cycles, durations=durations, data_bits=step.data_bits, function=step.function or ""
    )


def job_from(message: msg.Job) -> Job:
    return validated(
        Job,
        id=message.id,
        steps=[step_fields(step) for step in message.steps],
        source=message.source or None,
        qos=message.qos or None,
        release_s=message.release_s,
        deadline_s=optional(message.deadline_s),
        within_s=optional(message.within_s),
        after_task=message.after_task or None,
    )


def job_message(job: Job) -> msg.Job:
    return msg.Job(
        id=job.id,
        steps=[step_message(step) for step in job.steps],
        source=job.source or "",
        qos=job.qos or "",
        release_s=job.release_s,
        deadline_s=or_none(job.deadline_s),
        within_s=or_none(job.within_s),
        after_task=job.after_task or "",
    )


def status_from(message: msg.WorkStatus, kind: Literal["task", "job"]) -> WorkStatus:
    return validated(
        WorkStatus,
        kind=kind,
        id=message.id,
        state=message.state,
        time_s=message.time_s,
        node=message.node or None,
        reason=message.reason,
        detail=message.detail,
    )


def status_message(status: WorkStatus) -> msg.WorkStatus:
    return msg.WorkStatus(
        id=status.id,
        state=status.state,
        time_s=status.time_s,
        node=status.node or "",
        reason=status.reason,
        detail=status.detail,
    )


def notice_from(message: msg.Notice) -> Notice:
    return Notice(message.time_s, message.text, message.level)


def notice_message(notice: Notice) -> msg.Notice:
    return msg.Notice(time_s=float(notice.time_s), level=notice.level, text=notice.text)
