"""Compute jobs in a live mission: when each is ready, and how it ends."""

from collections import Counter

from uav_scheduler.dispatch.contact import Contact
from uav_scheduler.dispatch.fleet import Fleet
from uav_scheduler.dispatch.ledger import Ledger
from uav_scheduler.dispatch.outbox import Outbox
from uav_scheduler.dispatch.placement import Ready, place
from uav_scheduler.dispatch.settings import DispatchSettings
from uav_scheduler.dispatch.workers import QueueRecord, Worker
from uav_scheduler.model.base import Frozen
from uav_scheduler.model.fleet import Device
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
        self.workers = {
            id_: Worker(id_, queue, outbox, settings)
            for id_, queue in outbox.journal.read("queue", QueueRecord).items()
        }
        runs = outbox.journal.read("run", RunRecord).values()
        self._steps_done = Counter(run.assignment.job for run in runs)
        self._devices = {device.id for device in mission.devices}
        self._changed = True

    @property
    def busy(self) -> bool:
        """Whether a step is running, or a job is about to appear."""
        now_s = self._outbox.now_s
        return self._running or any(
            now_s - _SOON_S < time_s < now_s + _SOON_S for time_s in self._appearances_s()
        )

    @property
    def has_work(self) -> bool:
        ahead = (time_s >= self._outbox.now_s for time_s in self._appearances_s())
        return self._running or any(ahead)

    def knows_device(self, id_: str) -> bool:
        return id_ in self._devices

    def contacts(self) -> list[Contact]:
        return [worker.contact for worker in self.workers.values()]

    def submit(self, job: Job) -> Reply:
        self.wake()
        return self.ledger.accept(job.model_copy(update={"announce_s": self._outbox.now_s}))

    def cancel(self, id_: str) -> Reply:
        self.wake()
        return self.ledger.cancel(id_)

    def wake(self) -> None:
        self._changed = True

    def hear(self, telemetry: Telemetry) -> None:
        worker = self._worker(telemetry.node)
        stamp_s = min(telemetry.stamp_s, self._outbox.now_s)
        if worker.contact.is_stale(stamp_s):
            return
        if isinstance(telemetry.profile, Device):
            self._devices.add(telemetry.node)
        worker.hear(telemetry, stamp_s)
        for result in telemetry.results:
            self._finish_step(worker, result)

    def lose(self, node: str) -> None:
        self._worker(node).lose()
        self.wake()

    def tick(self) -> None:
        now_s = self._outbox.now_s
        for worker in self.workers.values():
            if worker.contact.falls_silent(now_s) and worker.id in self._devices:
                self._outbox.tell(f"{worker.id} has left")
            if worker.contact.needs_resend(now_s):
                worker.send()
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
        workers = [worker for _, worker in sorted(self.workers.items()) if self._usable(worker)]
        start_s = self._outbox.now_s + self._settings.offload_lead_s
        placed, left = place(ready, workers, start_s, self._mission.offloading)
        for step in placed:
            node = step.order.assignment.node
            self.workers[node].add(step)
            self.ledger.update(step.job, "assigned", node)
        for job in left:
            self.ledger.update(job.job, "pending", None, job.reason, job.detail)

    @property
    def _running(self) -> bool:
        return any(worker.queue.steps for worker in self.workers.values())

    def _worker(self, id_: str) -> Worker:
        if id_ not in self.workers:
            self.workers[id_] = Worker(id_, QueueRecord(), self._outbox, self._settings)
        return self.workers[id_]

    def _usable(self, worker: Worker) -> bool:
        return worker.available and not worker.contact.ignores_orders(self._outbox.now_s)

    def _prune_queues(self) -> set[str]:
        """Return the jobs that still have a step on some node."""
        for worker in self.workers.values():
            if not worker.queue.steps:
                continue
            # Just after a restart no node has had time to report.
            unheard_s = self._outbox.now_s - worker.contact.heard_s
            patient = worker.profile is None and unheard_s <= self._settings.silent_after_s
            if self._usable(worker) or patient:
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

    def _appears(self, job: Job) -> tuple[float, str | None] | None:
        """When and where the job appears, if that is settled."""
        earliest_s = max(job.release_s, job.announce_s)
        if job.after_task is None:
            return earliest_s, job.source
        status = self._tasks.status.get(job.after_task)
        if status is None or status.state not in ("done", "late"):
            return None
        return max(earliest_s, status.time_s), status.node

    def _appearances_s(self) -> list[float]:
        service_ends_s = {
            track.serving: track.flight.busy_until_s
            for track in self._fleet.tracks.values()
            if track.flight and track.serving and track.reachable
        }
        times_s = (
            appears[0]
            if (appears := self._appears(job))
            else service_ends_s.get(job.after_task or "")
            for job in self.ledger.open.values()
        )
        return [time_s for time_s in times_s if time_s is not None]

    def _if_ready(self, job: Job) -> Ready | None:
        """The job's next step if it can start now. A job that never can is ended here."""
        now_s, step = self._outbox.now_s, self._steps_done[job.id]
        appears = self._appears(job)
        due_s = job.due_s(appears[0]) if appears else job.deadline_s
        task = self._tasks.status.get(job.after_task or "")
        source = self.workers.get(appears[1] or "") if appears and step == 0 else None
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
        elif appears and appears[0] <= now_s:
            if step == 0 and appears[1] is not None and not (source and source.available):
                detail = f"{appears[1]}, which holds its data, is out of contact"
                self.ledger.update(job.id, "pending", None, "source_silent", detail)
                return None
            track = self._fleet.tracks.get(source.id) if source else None
            return Ready(OpenJob(job, step, now_s, due_s), track)
        return None

    def _finish_step(self, worker: Worker, result: StepResult) -> None:
        job = self.ledger.open.get(result.job)
        appears = self._appears(job) if job else None
        if job is None or appears is None or result.step != self._steps_done[job.id]:
            return
        assignment = Assignment(
            job=job.id,
            step=result.step,
            node=worker.id,
            start_s=(result.start_s,) * 3,
            finish_s=(result.finish_s,) * 3,
        )
        queued = next((step for step in worker.queue.steps if step.job == job.id), None)
        worth = queued.model_dump(exclude={"order"}) if queued else {}
        record = RunRecord(assignment=assignment, **worth)
        self._outbox.journal.put("run", f"{job.id}/{result.step}", record)
        self._steps_done[job.id] += 1
        self.wake()
        if self._steps_done[job.id] < len(job.steps):
            return
        due_s = job.due_s(appears[0])
        if due_s is not None and result.finish_s > due_s:
            detail = f"{worker.id} finished it {result.finish_s - due_s:.1f} s after it was due"
            self.ledger.update(job.id, "late", worker.id, "late", detail)
        else:
            self.ledger.update(job.id, "done", worker.id)
