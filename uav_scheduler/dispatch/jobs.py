"""Compute jobs in a live mission: when each is ready, and how it ends."""

from collections import Counter

from uav_scheduler.dispatch.appearance import appearance, appearances_s
from uav_scheduler.dispatch.crew import Crew
from uav_scheduler.dispatch.fleet import Fleet
from uav_scheduler.dispatch.ledger import Ledger
from uav_scheduler.dispatch.outbox import Outbox
from uav_scheduler.dispatch.placement import Ready, place
from uav_scheduler.dispatch.settings import DispatchSettings
from uav_scheduler.dispatch.workers import Worker
from uav_scheduler.model.base import Frozen
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.orders import Reply
from uav_scheduler.model.plan import Assignment
from uav_scheduler.model.reports import StepResult, Telemetry
from uav_scheduler.model.work import Job, Task
from uav_scheduler.solvers.jobs import OpenJob

_SOON_S = 5.0


class RunRecord(Frozen):
    """A finished step, with its real times."""

    assignment: Assignment
    uav_cost: float = 0.0
    phone_utility: float = 0.0
    incentive: float = 0.0


class JobDesk:
    """A job's steps go out one at a time, each when the one before it has been reported done."""

    def __init__(
        self,
        mission: Mission,
        tasks: Ledger[Task],
        fleet: Fleet,
        outbox: Outbox,
        settings: DispatchSettings,
    ) -> None:
        self._mission, self._tasks, self._fleet = mission, tasks, fleet
        self._outbox, self._settings = outbox, settings
        self.ledger = Ledger("job", Job, outbox)
        self._crew = Crew(mission, outbox, settings)
        self.workers = self._crew.workers
        runs = outbox.journal.read("run", RunRecord).values()
        self._steps_done = Counter(run.assignment.job for run in runs)
        self._changed = True

    @property
    def busy(self) -> bool:
        """Whether a step is running, or a job is about to appear."""
        now_s = self._outbox.now_s
        return self._crew.running or any(
            now_s - _SOON_S < time_s < now_s + _SOON_S
            for time_s in appearances_s(self.ledger, self._tasks, self._fleet)
        )

    @property
    def has_work(self) -> bool:
        ahead = (
            time_s >= self._outbox.now_s
            for time_s in appearances_s(self.ledger, self._tasks, self._fleet)
        )
        return self._crew.running or any(ahead)

    def knows_device(self, id_: str) -> bool:
        return id_ in self._crew.devices

    def submit(self, job: Job) -> Reply:
        self.wake()
        return self.ledger.accept(job.model_copy(update={"announce_s": self._outbox.now_s}))

    def cancel(self, id_: str) -> Reply:
        self.wake()
        return self.ledger.cancel(id_)

    def wake(self) -> None:
        self._changed = True

    def hear(self, telemetry: Telemetry) -> None:
        if worker := self._crew.hear(telemetry):
            for result in telemetry.results:
                self._finish_step(worker, result)

    def lose(self, node: str) -> None:
        self._crew.worker(node).lose()
        self.wake()

    def tick(self) -> None:
        self._crew.tick()
        self.wake()

    def assign(self) -> None:
        """Take back the steps that cannot go on, and hand out those that are ready."""
        if not self._changed:
            return
        self._changed = False
        queued = self._prune_queues()
        waiting = [job for id_, job in self.ledger.open.items() if id_ not in queued]
        ready = [item for job in waiting if (item := self._if_ready(job))]
        if not ready:
            return
        start_s = self._outbox.now_s + self._settings.offload_lead_s
        placed, left = place(ready, self._crew.usable(), start_s, self._mission.offloading)
        for step in placed:
            node = step.order.assignment.node
            self.workers[node].add(step)
            self.ledger.update(step.job, "assigned", node)
        for job in left:
            self.ledger.update(job.job, "pending", None, job.reason, job.detail)

    def _prune_queues(self) -> set[str]:
        """Return the jobs that still have a step on some node."""
        for worker in self.workers.values():
            if not worker.queue.steps:
                continue
            if self._crew.may_keep_steps(worker):
                worker.drop(
                    lambda step: (
                        step.job not in self.ledger.open
                        or step.order.assignment.step < self._steps_done[step.job]
                    )
                )
            else:
                for step in worker.queue.steps:
                    self.ledger.update(step.job, "pending", None, "node_gone", f"{worker.id} left")
                worker.drop(lambda _: True)
        return {step.job for worker in self.workers.values() for step in worker.queue.steps}

    def _if_ready(self, job: Job) -> Ready | None:
        """The job's next step if it can start now. A job that never can is ended here."""
        now_s, step = self._outbox.now_s, self._steps_done[job.id]
        appears = appearance(job, self._tasks)
        due_s = job.due_s(appears.time_s) if appears else job.deadline_s
        task = self._tasks.status.get(job.after_task or "")
        source = self.workers.get(appears.node or "") if appears and step == 0 else None
        if appears is None and task and task.is_final:
            detail = f"its task {task.id} is {task.state}"
            self.ledger.update(job.id, "cancelled", None, "task_not_done", detail)
        elif due_s is not None and now_s > due_s:
            last = self.ledger.status[job.id]
            detail = last.detail or f"it was due at {due_s:.1f} s"
            self.ledger.update(job.id, "expired", None, last.reason or "too_late", detail)
        elif source and source.queue.lost_in_boot is not None:
            detail = f"its data was lost with {source.id}"
            self.ledger.update(job.id, "rejected", None, "source_lost", detail)
        elif appears is None:
            detail = f"its task {job.after_task} has not been done"
            self.ledger.update(job.id, "pending", None, "awaits_task", detail)
        elif appears.time_s <= now_s:
            if step == 0 and appears.node is not None and not (source and source.available):
                detail = f"{appears.node}, which holds its data, is out of contact"
                self.ledger.update(job.id, "pending", None, "source_silent", detail)
                return None
            track = self._fleet.tracks.get(source.id) if source else None
            return Ready(OpenJob(job, step, now_s, due_s), track)
        return None

    def _finish_step(self, worker: Worker, result: StepResult) -> None:
        job = self.ledger.open.get(result.job)
        appears = appearance(job, self._tasks) if job else None
        if job is None or appears is None or result.step != self._steps_done[job.id]:
            return
        assignment = Assignment(
            job=job.id,
            step=result.step,
            node=worker.id,
            start_s=(result.start_s,) * 3,
            finish_s=(result.finish_s,) * 3,
            measured=True,
        )
        queued = next((step for step in worker.queue.steps if step.job == job.id), None)
        worth = queued.model_dump(exclude={"order"}) if queued else {}
        record = RunRecord(assignment=assignment, **worth)
        self._outbox.journal.put("run", f"{job.id}/{result.step}", record)
        self._steps_done[job.id] += 1
        self.wake()
        if self._steps_done[job.id] < len(job.steps):
            return
        due_s = job.due_s(appears.time_s)
        if due_s is not None and result.finish_s > due_s:
            detail = f"{worker.id} finished it {result.finish_s - due_s:.1f} s after it was due"
            self.ledger.update(job.id, "late", worker.id, "late", detail)
        else:
            self.ledger.update(job.id, "done", worker.id)
