"""One node that computes: its steps, its working time, and how fast it has proved to be."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from uav_scheduler.dispatch.contact import Contact
from uav_scheduler.dispatch.outbox import Outbox
from uav_scheduler.dispatch.settings import DispatchSettings
from uav_scheduler.model.base import Frozen
from uav_scheduler.model.fleet import Device, Uav
from uav_scheduler.model.orders import AssignmentsOrder, StepOrder
from uav_scheduler.model.reports import Handover, StepResult, Telemetry
from uav_scheduler.model.work import Job
from uav_scheduler.solvers.jobs.problem import Times

if TYPE_CHECKING:  # Reading a journal need not load Numba.
    from uav_scheduler.solvers.phones import Match

# A time this close to what was expected is no evidence of drift.
_TOLERANCE = 0.1
_SHORTEST_TELLING_S = 0.05


class Worth(Frozen):
    """What a job on a volunteer's phone earns and costs."""

    incentive: float
    uav_cost: float
    phone_utility: float

    @classmethod
    def of(cls, match: "Match | Handover") -> "Worth":
        return cls(
            incentive=match.incentive, uav_cost=match.uav_cost, phone_utility=match.phone_utility
        )


class Running(Frozen):
    """A step that a node has been told to begin."""

    order: StepOrder
    # What its computing would take on a node that is up to its rating.
    rated_s: Times
    # Set for a job that was matched to a volunteer's phone.
    worth: Worth | None = None
    # The node's boot number when it was told.
    boot: int | None = None

    @property
    def job(self) -> str:
        return self.order.assignment.job

    @property
    def step(self) -> int:
        return self.order.assignment.step

    @property
    def received_s(self) -> float:
        return self.order.assignment.start_s[2] + self.order.transfer_s


class WorkerRecord(Frozen):
    revision: int = 0
    running: Running | None = None
    worked_s: float = 0.0
    # Set once it has reported itself lost. It is back when it reports with another boot number.
    lost_in_boot: int | None = None
    # The jobs that a UAV may offload by itself.
    own_jobs: tuple[Job, ...] = ()


class Worker:
    def __init__(
        self, id_: str, record: WorkerRecord, outbox: Outbox, settings: DispatchSettings
    ) -> None:
        self.id, self.record = id_, record
        self.contact = Contact(outbox.now_s, settings)
        self.profile: Uav | Device | None = None
        self.boot = 0
        self.planned: tuple[StepOrder, ...] = ()
        # How many times as long as rated its steps and its transfers take.
        self.cpu_slowdown = self.link_slowdown = 1.0
        # What a UAV last said that it had given to phones.
        self.handovers: tuple[Handover, ...] = ()
        self._outbox = outbox
        self._echoed, self._spent = 0, record.revision + outbox.revision_leap
        self._overrun_until_s = 0.0

    @property
    def running(self) -> Running | None:
        return self.record.running

    @property
    def lost(self) -> bool:
        return self.record.lost_in_boot is not None

    @property
    def available(self) -> bool:
        return not self.contact.silent and not self.lost

    @property
    def rebooted(self) -> bool:
        """Whether it has started afresh since it was told to begin its step, and lost its data."""
        running = self.running
        return bool(running and self.profile and running.boot not in (None, self.boot))

    @property
    def free_s(self) -> Times:
        """When the running step ends."""
        if self.running is None:
            return (0.0, 0.0, 0.0)
        floor_s = max(self._outbox.now_s, self._overrun_until_s)
        earliest, likely, latest = (max(floor_s, s) for s in self.running.order.assignment.finish_s)
        return earliest, likely, latest

    @property
    def work_left_s(self) -> float | None:
        if self.profile is None or self.profile.work_limit_s is None:
            return None
        promised_s = self.running.rated_s[2] * self.cpu_slowdown if self.running else 0.0
        return max(0.0, self.profile.work_limit_s - self.record.worked_s - promised_s)

    @property
    def order(self) -> AssignmentsOrder:
        begun = (self.running.order,) if self.running else ()
        steps = (*begun, *self.planned)
        return AssignmentsOrder(self.id, self.record.revision, steps, self.record.own_jobs)

    def hear(self, telemetry: Telemetry, profile: Uav | Device, stamp_s: float) -> None:
        self.profile, self.boot = profile, telemetry.boot
        self.handovers = telemetry.handovers
        if telemetry.assignments_revision > self._echoed:
            self.contact.order_taken()
        self._echoed = telemetry.assignments_revision
        if self.record.lost_in_boot not in (None, telemetry.boot):
            self._store(lost_in_boot=None)
        if self._echoed > self.record.revision:
            self._revise()  # It holds an order that we have no record of.
        self.contact.hear(stamp_s, self._outbox.now_s, self._echoed >= self.record.revision)

    def lose(self) -> None:
        self._store(lost_in_boot=self.boot)

    def begin(self, order: StepOrder, rated_s: Times, worth: Worth | None = None) -> None:
        self._overrun_until_s = 0.0
        self._revise(running=Running(order=order, rated_s=rated_s, worth=worth, boot=self.boot))

    def plan(self, steps: tuple[StepOrder, ...]) -> None:
        """Times alone are not worth a revision; they go out with the next one."""
        changed = [step.key for step in steps] != [step.key for step in self.planned]
        self.planned = steps
        if changed:
            self._revise()

    def entrust(self, jobs: Sequence[Job]) -> None:
        if [job.id for job in jobs] != [job.id for job in self.record.own_jobs]:
            # A message does not carry the time at which a job was announced.
            own = tuple(
                job.model_copy(update={"release_s": max(job.release_s, job.announce_s)})
                for job in jobs
            )
            self._revise(own_jobs=own)

    def add_work(self, seconds: float) -> None:
        self._store(worked_s=self.record.worked_s + seconds)

    def abandon(self) -> None:
        assert self.running is not None
        spent_s = min(self._outbox.now_s, self.free_s[2]) - self.running.received_s
        self._revise(running=None, worked_s=self.record.worked_s + max(0.0, spent_s))

    def finish(self, result: StepResult) -> None:
        running = self.running
        assert running is not None
        computing_s = result.finish_s - result.received_s
        self.cpu_slowdown = _learnt(self.cpu_slowdown, computing_s, running.rated_s)
        transfer_s, rated_s = result.received_s - result.start_s, running.order.rated_transfer_s
        self.link_slowdown = _learnt(self.link_slowdown, transfer_s, (rated_s,) * 3)
        self._revise(running=None, worked_s=self.record.worked_s + computing_s)

    def overruns(self, patience_s: float) -> bool:
        """True when the running step passes its latest finish, and then at growing intervals."""
        if self.running is None:
            return False
        now_s, planned = self._outbox.now_s, self.running.order.assignment
        if now_s <= max(planned.finish_s[2] + patience_s, self._overrun_until_s):
            return False
        self._overrun_until_s = now_s + (now_s - planned.start_s[0]) / 2
        return True

    def send(self) -> None:
        self.contact.order_sent(self._outbox.now_s)
        self._outbox.send(self.order)

    def _revise(self, **changes: object) -> None:
        self._store(revision=max(self.record.revision, self._echoed, self._spent) + 1, **changes)
        self.send()

    def _store(self, **changes: object) -> None:
        self.record = self.record.model_copy(update=changes)
        self._outbox.journal.put("worker", self.id, self.record)


def _learnt(slowdown: float, taken_s: float, rated_s: Times) -> float:
    """The slowdown stays as it is for as long as it explains the time taken."""
    least_s, likely_s, most_s = rated_s
    explained = (
        least_s * slowdown * (1 - _TOLERANCE) <= taken_s <= most_s * slowdown * (1 + _TOLERANCE)
    )
    if explained or likely_s < _SHORTEST_TELLING_S:
        return slowdown
    return max(1.0, taken_s / likely_s)
