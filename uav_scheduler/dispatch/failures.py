"""Acts once on each failure that a node reports."""

from collections.abc import Callable

from uav_scheduler.dispatch.computing.desk import JobDesk
from uav_scheduler.dispatch.fleet import Fleet
from uav_scheduler.dispatch.ledger import Ledger
from uav_scheduler.dispatch.outbox import Outbox
from uav_scheduler.model.reports import Failure
from uav_scheduler.model.work import Task


class Failures:
    def __init__(
        self,
        fleet: Fleet,
        tasks: Ledger[Task],
        jobs: JobDesk,
        outbox: Outbox,
        replan: Callable[[str], None],
    ) -> None:
        self._fleet, self._tasks, self._jobs = fleet, tasks, jobs
        self._outbox, self._replan = outbox, replan
        self._heard = set(outbox.journal.read("failure", Failure))

    def hear(self, failure: Failure) -> None:
        is_uav = self._fleet.knows(failure.node)
        if not is_uav and not self._jobs.knows_device(failure.node):
            raise ValueError(f"there is no UAV or device '{failure.node}'")
        key = f"{failure.node}/{failure.id}"
        if key in self._heard:
            return
        self._heard.add(key)
        self._outbox.journal.put("failure", key, failure)
        words = (failure.kind.replace("_", " "), failure.subject, failure.detail)
        self._outbox.tell(f"{failure.node} reports: {', '.join(filter(None, words))}", "warning")
        if failure.kind == "lost":
            self._jobs.lose(failure.node)
        if is_uav:
            self._apply_to_uav(failure)

    def _apply_to_uav(self, failure: Failure) -> None:
        track = self._fleet.track(failure.node)
        if failure.kind == "lost":
            self._fleet.set_duty(track, "lost")
        elif failure.kind == "uncontrolled":
            self._fleet.suspend(track)
        elif failure.kind == "handed_back":
            if duty := track.record.duty_when_handed_back:
                self._fleet.set_duty(track, duty)
        elif failure.kind == "must_land":
            if track.record.duty != "lost":
                self._fleet.set_duty(track, "stood_down")
        elif failure.subject is not None and failure.kind == "capability":
            self._fleet.lose_capability(track, failure.subject)
        elif failure.kind == "task" and failure.subject and failure.subject in self._tasks.open:
            detail = failure.detail or f"{track.id} found that it cannot be done"
            self._tasks.update(failure.subject, "rejected", None, "failed", detail)
            self._replan(f"{failure.subject} cannot be done")
