"""A job from its appearance to its end."""

from uav_scheduler.dispatch.computing.appearance import appearance
from uav_scheduler.dispatch.computing.crew import Crew
from uav_scheduler.dispatch.computing.progress import (
    Earning,
    Run,
    RunsRecord,
    is_all_lost,
    is_gone,
    resumption,
)
from uav_scheduler.dispatch.computing.workers import Running, Worker, Worth
from uav_scheduler.dispatch.ledger import Ledger
from uav_scheduler.dispatch.outbox import Outbox
from uav_scheduler.model.plan import Assignment
from uav_scheduler.model.reports import Handover, StepResult
from uav_scheduler.model.work import Job, Task
from uav_scheduler.solvers.jobs import OpenJob

# A job that a silent UAV may have offloaded in time waits this long for word of it.
_AWAIT_WORD_S = 3600.0


class Lifecycle:
    def __init__(self, jobs: Ledger[Job], tasks: Ledger[Task], crew: Crew, outbox: Outbox) -> None:
        self._jobs, self._tasks, self._crew, self._outbox = jobs, tasks, crew, outbox
        records = outbox.journal.read("runs", RunsRecord)
        self._runs = {id_: record.runs for id_, record in records.items() if id_ in jobs.open}
        self._repeating: dict[str, int] = {}

    def open_part(self, job: Job, runner: Worker | None) -> OpenJob | None:
        """The job's steps that can be scheduled now. A job that never can be is ended here."""
        now_s, runs = self._outbox.now_s, self._runs.get(job.id, ())
        appears = appearance(job, self._tasks)
        due_s = job.due_s(appears.time_s) if appears else job.deadline_s
        task = self._tasks.status.get(job.after_task or "")
        if runner and runner.running:
            return OpenJob(job, runner.running.step + 1, runner.free_s, due_s, holder=runner.id)
        if appears is None and task and task.is_final:
            detail = f"its task {task.id} is {task.state}"
            self._jobs.update(job.id, "cancelled", None, "task_not_done", detail)
        elif due_s is not None and now_s > due_s and not self._is_in_doubt(job, due_s):
            last = self._jobs.status[job.id]
            detail = last.detail or f"it was due at {due_s:.1f} s"
            self._jobs.update(job.id, "expired", None, last.reason or "too_late", detail)
        elif appears is None:
            detail = f"its task {job.after_task} has not been done"
            self._jobs.update(job.id, "pending", None, "awaits_task", detail)
        elif is_all_lost(runs, appears.node, self._crew):
            detail = f"its data was lost with {appears.node}"
            self._jobs.update(job.id, "rejected", None, "source_lost", detail)
        elif appears.time_s <= now_s:
            if resumes := resumption(runs, appears.node, self._crew):
                self._tell_of_repeats(job, resumes.step)
                return OpenJob(job, resumes.step, now_s, due_s, holder=resumes.holder)
            detail = f"{appears.node}, which holds its data, is out of contact"
            self._jobs.update(job.id, "pending", None, "source_silent", detail)
        return None

    def has_lost_its_input(self, running: Running) -> bool:
        """Whether the output that the step is still fetching has gone with its sender's boot."""
        before = self._runs.get(running.job, ())[: running.step]
        fetching = self._outbox.now_s < running.received_s
        return bool(fetching and before and is_gone(before[-1], self._crew))

    def finish_step(self, worker: Worker, result: StepResult) -> bool:
        """Take the result, if it is that of the step that the node was last told to begin."""
        running = worker.running
        if running is None or (running.job, running.step) != (result.job, result.step):
            return False
        # An earlier run of the same step may still be on its way, and a reboot takes the input.
        if worker.rebooted or result.finish_s < running.order.assignment.start_s[0]:
            return False
        worker.finish(result)
        self._credit(worker, result, running.worth)
        return True

    def finish_handover(self, uav: str, handover: Handover) -> None:
        """Take what a phone did for a UAV that was cut off, unless the job has ended otherwise."""
        job, result = self._jobs.open.get(handover.job), handover.result
        appears = appearance(job, self._tasks) if job else None
        if result is None or appears is None or appears.node != uav:
            return
        phone = self._crew.worker(handover.phone)
        phone.add_work(result.finish_s - result.received_s)
        worth = Worth.of(handover)
        self._outbox.tell(f"{uav} had given {handover.job} to {phone.id} while it was cut off")
        self._credit(phone, result.model_copy(update={"job": handover.job, "step": 0}), worth)

    def _is_in_doubt(self, job: Job, due_s: float) -> bool:
        return self._outbox.now_s <= due_s + _AWAIT_WORD_S and self._crew.may_have_offloaded(job.id)

    def _credit(self, worker: Worker, result: StepResult, worth: Worth | None) -> None:
        job = self._jobs.open.get(result.job)
        appears = appearance(job, self._tasks) if job else None
        due_s = job.due_s(appears.time_s) if job and appears else None
        late_s = 0.0 if due_s is None else max(0.0, result.finish_s - due_s)
        if worth is not None and not result.error:
            self._pay(worker.id, result, worth, late_s > 0)
        if job and result.error:
            detail = f"step {result.step} failed on {worker.id}: {result.error}"
            self._jobs.update(job.id, "rejected", None, "failed", detail)
        elif job:
            # Only a phone's assignment includes its transfer.
            start_s = result.received_s if worth is None else result.start_s
            self._record(job, worker, start_s, result)
            self._go_on(job, worker.id, result.step + 1, late_s)

    def _record(self, job: Job, worker: Worker, start_s: float, result: StepResult) -> None:
        assignment = Assignment(
            job=job.id,
            step=result.step,
            node=worker.id,
            start_s=(start_s,) * 3,
            finish_s=(result.finish_s,) * 3,
            measured=True,
        )
        earlier = self._runs.get(job.id, ())[: result.step]
        self._runs[job.id] = (*earlier, Run(assignment=assignment, boot=worker.boot))
        self._outbox.journal.put("runs", job.id, RunsRecord(runs=self._runs[job.id]))
        self._repeating.pop(job.id, None)

    def _go_on(self, job: Job, node: str, steps_done: int, late_s: float) -> None:
        if steps_done < len(job.steps):
            self._outbox.tell(f"{node} finished step {steps_done} of {len(job.steps)} of {job.id}")
            return
        del self._runs[job.id]
        if late_s:
            detail = f"{node} finished it {late_s:.1f} s after it was due"
            self._jobs.update(job.id, "late", node, "late", detail)
        else:
            self._jobs.update(job.id, "done", node)

    def _pay(self, phone: str, result: StepResult, worth: Worth, is_late: bool) -> None:
        forfeit = worth.incentive if is_late else 0.0
        earning = Earning(
            phone=phone,
            job=result.job,
            finish_s=result.finish_s,
            incentive=worth.incentive - forfeit,
            uav_cost=worth.uav_cost,
            phone_utility=worth.phone_utility - forfeit,
        )
        self._outbox.journal.put("earning", f"{phone}/{result.job}", earning)

    def _tell_of_repeats(self, job: Job, step: int) -> None:
        runs = self._runs.get(job.id, ())
        if step < len(runs) and self._repeating.get(job.id) != step:
            self._repeating[job.id] = step
            self._outbox.tell(
                f"{job.id} runs again from step {step + 1}, as its results so far went with "
                f"{runs[-1].assignment.node}",
                "warning",
            )
