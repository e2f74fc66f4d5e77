"""The dispatcher: tell it what happened and when, then ask it what to search and what to send."""

from uav_scheduler.dispatch.fleet import Fleet
from uav_scheduler.dispatch.jobs import JobDesk
from uav_scheduler.dispatch.journal import Journal
from uav_scheduler.dispatch.ledger import Ledger
from uav_scheduler.dispatch.outbox import Outbox
from uav_scheduler.dispatch.replanner import Replanner
from uav_scheduler.dispatch.search import Improvement, Proposal, Repair, Repaired
from uav_scheduler.dispatch.settings import DispatchSettings
from uav_scheduler.dispatch.silence import last_moment_to_move
from uav_scheduler.dispatch.site import bind_journal
from uav_scheduler.dispatch.track import Duty
from uav_scheduler.model.fleet import Uav
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.orders import Outgoing, Reply
from uav_scheduler.model.position import locate
from uav_scheduler.model.reports import Failure, Telemetry, Visit
from uav_scheduler.model.work import Job, Task
from uav_scheduler.solvers.choice import DEFAULT_CHOICE, Choice
from uav_scheduler.solvers.effort import Effort

_ROUNDING_S = 1e-6
# A task on a silent UAV's route may have been done in time, so it expires only this much later.
_LONGEST_DOUBT_S = 3600.0


class Dispatcher:
    """Not thread-safe: call it from one thread, and run only its searches on others.

    Nothing is durable or sent until `flush`. A dispatcher built on a used journal goes on from
    where the last one ended.
    """

    def __init__(
        self,
        mission: Mission,
        journal: Journal,
        now_s: float,
        settings: DispatchSettings,
        effort: Effort,
        choice: Choice = DEFAULT_CHOICE,
    ) -> None:
        bind_journal(journal, mission)
        self.mission, self._settings = mission, settings
        self._outbox = outbox = Outbox(journal, now_s)
        self._started_s = self._ticked_s = now_s
        self._failures = set(journal.read("failure", Failure))
        self.tasks = Ledger("task", Task, outbox)
        self._replanner = Replanner(mission, self.tasks, outbox, settings, effort, choice)
        self.fleet = Fleet(
            mission, self.tasks, outbox, settings, self._replanner.request, self._credit
        )
        self.jobs = JobDesk(mission, self.tasks, self.fleet, outbox, settings)
        if self.tasks.all:
            outbox.tell(f"Resumed from the journal with {len(self.tasks.open)} open tasks")
            self._replanner.request("the scheduler restarted")

    @property
    def busy(self) -> bool:
        return self._replanner.busy or self.jobs.busy

    @property
    def idle(self) -> bool:
        """Whether nothing more will happen without new input."""
        flying = any(
            track.flight.airborne or track.stops_ahead()
            for track in self.fleet.tracks.values()
            if track.flight and track.reachable and not track.deaf
        )
        held = any(self.tasks.status[id_].node for id_ in self.tasks.open)
        return not (self.busy or flying or held or self.jobs.has_work)

    def submit_task(self, task: Task, now_s: float) -> Reply:
        self._at(now_s)
        try:
            position = locate(task.position, self.mission.origin)
        except ValueError as error:
            return self.refuse("task", task.id, f"position: {error}", now_s)
        is_new = task.id not in self.tasks.all
        reply = self.tasks.accept(task.model_copy(update={"position": position}))
        if is_new:
            self._replanner.request(f"{'emergency' if task.emergency else 'new task'} {task.id}")
        return reply

    def submit_job(self, job: Job, now_s: float) -> Reply:
        self._at(now_s)
        return self.jobs.submit(job)

    def refuse(self, kind: str, id_: str, cause: str, now_s: float) -> Reply:
        """Turn down an invalid task or job. Its id stays free for a corrected one."""
        self._at(now_s)
        (self.tasks if kind == "task" else self.jobs.ledger).refuse(id_, cause)
        return Reply(False, cause)

    def cancel(self, id_: str, now_s: float) -> Reply:
        self._at(now_s)
        if id_ not in self.tasks.all:
            if id_ in self.jobs.ledger.all:
                return self.jobs.cancel(id_)
            return Reply(False, f"there is no task or job {id_!r}")
        status = self.tasks.status[id_]
        if not status.is_final:
            if id_ in self.fleet.services_under_way():
                return Reply(False, f"{status.node} is serving it now; a recall would stop that")
            self._replanner.request(f"{id_} was cancelled")
        return self.tasks.cancel(id_)

    def command(self, duty: Duty, uav: str | None, now_s: float) -> Reply:
        """Hold, recall, stand down or resume one UAV, or all."""
        self._at(now_s)
        if uav is None:
            if duty == "stood_down":
                return Reply(False, "name the UAV to stand down; to land them all, use recall")
            self.fleet.set_duty_of_all(duty)
        elif not self.fleet.knows(uav):
            return Reply(False, f"there is no UAV {uav!r}")
        else:
            track = self.fleet.track(uav)
            if track.record.duty == "lost" and duty != "active":
                return Reply(False, f"{uav} is lost; resume it first if it has been found")
            if duty == "active":
                self.fleet.restore_capabilities(track)
            self.fleet.set_duty(track, duty)
        unheard = [track.id for track in self.fleet.silent() if uav in (None, track.id)]
        warning = f"; out of contact until they report: {', '.join(unheard)}" if unheard else ""
        return Reply(True, f"{uav or 'the fleet'} is {duty.replace('_', ' ')}{warning}")

    def hear(self, telemetry: Telemetry, now_s: float) -> None:
        """Raises ValueError for a report that contradicts what is known of the node."""
        self._at(now_s)
        profile = telemetry.profile
        is_uav = isinstance(profile, Uav)
        if self.jobs.knows_device(profile.id) if is_uav else self.fleet.knows(profile.id):
            raise ValueError(f"'{profile.id}' is the id of both a UAV and a device; rename one")
        if isinstance(profile, Uav) and telemetry.flight is not None:
            self.fleet.hear(telemetry, profile, telemetry.flight)
        self.jobs.hear(telemetry)

    def hear_failure(self, failure: Failure, now_s: float) -> None:
        """Raises ValueError for a failure of an unknown node."""
        self._at(now_s)
        is_uav = self.fleet.knows(failure.node)
        if not is_uav and not self.jobs.knows_device(failure.node):
            raise ValueError(f"there is no UAV or device '{failure.node}'")
        key = f"{failure.node}/{failure.id}"
        if key in self._failures:
            return
        self._failures.add(key)
        self._outbox.journal.put("failure", key, failure)
        words = (failure.kind.replace("_", " "), failure.subject, failure.detail)
        self._outbox.tell(f"{failure.node} reports: {', '.join(filter(None, words))}", "warning")
        if failure.kind == "lost":
            self.jobs.lose(failure.node)
        if is_uav:
            self._apply_failure(failure)

    def tick(self, now_s: float) -> None:
        """Act on what the passing of time alone brings. Call it at least once a second."""
        self._at(now_s)
        self._ticked_s = self._outbox.now_s
        self.fleet.tick()
        self._take_tasks_from_the_silent()
        self._expire_tasks()
        self.jobs.tick()

    def next_search(self, now_s: float) -> Repair | Improvement | None:
        """A search to run now. Hand its answer to `adopt` or `propose`."""
        self._at(now_s)
        if not self.fleet.mustered and now_s < self._started_s + self._settings.muster_s:
            return None
        return self._replanner.next_search(self.fleet)

    def adopt(self, repair: Repair, answer: Repaired, now_s: float) -> None:
        self._at(now_s)
        self._replanner.adopt(self.fleet, repair, answer)

    def propose(self, proposal: Proposal) -> None:
        self._replanner.propose(proposal)

    def abandon(self, search: Repair | Improvement, cause: str) -> None:
        self._replanner.abandon(search)
        self._outbox.tell(f"A search failed, and the routes in force stand: {cause}", "error")

    def flush(self) -> list[Outgoing]:
        """Commit the journal and hand over what is to be sent.

        On JournalWriteError nothing is lost or released, and the next call tries again.
        """
        self.jobs.assign()
        return self._outbox.flush()

    def flush_orders(self) -> list[Outgoing]:
        """For when the journal fails: the fleet can still be steered, but nothing is promised."""
        return self._outbox.flush_orders()

    def _at(self, now_s: float) -> None:
        now_s = self._outbox.now_s = max(now_s, self._outbox.now_s)
        # If we were stalled or the clock leapt, it is we who were not listening.
        if (gap_s := now_s - self._ticked_s) > self._settings.silent_after_s:
            self._ticked_s = now_s
            self._started_s = min(self._started_s + gap_s, now_s)
            contacts = [track.contact for track in self.fleet.tracks.values()]
            for contact in (*contacts, *self.jobs.contacts()):
                contact.excuse(gap_s, now_s)

    def _apply_failure(self, failure: Failure) -> None:
        track = self.fleet.track(failure.node)
        if failure.kind == "lost":
            self.fleet.set_duty(track, "lost")
        elif failure.kind == "must_land":
            if track.record.duty != "lost":
                self.fleet.set_duty(track, "stood_down")
        elif failure.subject is not None and failure.kind == "capability":
            self.fleet.lose_capability(track, failure.subject)
        elif failure.subject is not None and failure.subject in self.tasks.open:
            detail = failure.detail or f"{track.id} found that it cannot be done"
            self.tasks.update(failure.subject, "rejected", None, "failed", detail)
            self._replanner.request(f"{failure.subject} cannot be done")

    def _credit(self, uav: str, visit: Visit) -> bool:
        task = self.tasks.open.get(visit.id or "")
        if task is None:
            return False
        if self.tasks.status[task.id].node not in (uav, None):
            self._replanner.request(f"{uav} has already done {task.id}")
        self.jobs.wake()
        if task.deadline_s is not None and visit.done_s > task.deadline_s + _ROUNDING_S:
            detail = f"{uav} finished it {visit.done_s - task.deadline_s:.1f} s after its deadline"
            self.tasks.update(task.id, "late", uav, "late", detail, visit.done_s)
            return False
        self.tasks.update(task.id, "done", uav, time_s=visit.done_s)
        return True

    def _take_tasks_from_the_silent(self) -> None:
        now_s = self._outbox.now_s
        stand_ins = [track for track in self.fleet.tracks.values() if track.takes_tasks]
        for track in self.fleet.silent():
            silent_s = now_s - track.contact.heard_s
            # Just after a restart every UAV counts as silent, having had no time to report.
            if silent_s <= self._settings.silent_after_s:
                continue
            for task in self.tasks.held_by(track.id):
                if silent_s >= self._settings.grace_s or now_s >= last_moment_to_move(
                    task, stand_ins, self.mission.bases
                ):
                    detail = f"{track.id} has been silent for {silent_s:.0f} s"
                    self.tasks.update(task.id, "pending", None, "uav_silent", detail)
                    self._replanner.request(detail)

    def _expire_tasks(self) -> None:
        now_s = self._outbox.now_s
        overdue = [
            (id_, task.deadline_s)
            for id_, task in self.tasks.open.items()
            if task.deadline_s is not None and task.deadline_s < now_s
        ]
        if not overdue:
            return
        in_doubt = {id_ for track in self.fleet.silent() for id_ in track.order.tasks}
        for id_, deadline_s in overdue:
            status = self.tasks.status[id_]
            if status.node is None and (
                id_ not in in_doubt or now_s > deadline_s + _LONGEST_DOUBT_S
            ):
                detail = status.detail or f"its deadline passed at {deadline_s:g} s"
                self.tasks.update(id_, "expired", None, status.reason or "too_late", detail)
