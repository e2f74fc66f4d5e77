"""The nodes that compute, and the steps that each has been told to run."""

from collections.abc import Callable

from uav_scheduler.dispatch.contact import Contact
from uav_scheduler.dispatch.outbox import Outbox
from uav_scheduler.dispatch.settings import DispatchSettings
from uav_scheduler.model.base import Frozen
from uav_scheduler.model.fleet import Device, Uav
from uav_scheduler.model.orders import AssignmentsOrder, StepOrder
from uav_scheduler.model.reports import Telemetry


class Queued(Frozen):
    """A step on a node, and what it is worth if that is a phone."""

    order: StepOrder
    uav_cost: float = 0.0
    phone_utility: float = 0.0
    incentive: float = 0.0

    @property
    def job(self) -> str:
        return self.order.assignment.job


class QueueRecord(Frozen):
    revision: int = 0
    steps: tuple[Queued, ...] = ()
    # Set once it has reported itself lost. It is back when it reports with another boot number.
    lost_in_boot: int | None = None


class Worker:
    def __init__(self, id_: str, queue: QueueRecord, outbox: Outbox, settings: DispatchSettings):
        self.id, self.queue = id_, queue
        self.contact = Contact(outbox.now_s, settings)
        self.profile: Uav | Device | None = None
        self._outbox = outbox
        self._boot = self._echoed = 0

    @property
    def available(self) -> bool:
        return not self.contact.silent and self.queue.lost_in_boot is None

    @property
    def order(self) -> AssignmentsOrder:
        steps = tuple(step.order for step in self.queue.steps)
        return AssignmentsOrder(self.id, self.queue.revision, steps)

    def hear(self, telemetry: Telemetry, stamp_s: float) -> None:
        self.profile, self._boot = telemetry.profile, telemetry.boot
        self._echoed = telemetry.assignments_revision
        if self.queue.lost_in_boot not in (None, telemetry.boot):
            self._store(lost_in_boot=None)
        self.contact.hear(stamp_s, self._outbox.now_s, self._echoed >= self.queue.revision)

    def lose(self) -> None:
        self._store(lost_in_boot=self._boot)

    def add(self, step: Queued) -> None:
        self._revise((*self.queue.steps, step))

    def drop(self, is_unwanted: Callable[[Queued], bool]) -> None:
        kept = tuple(step for step in self.queue.steps if not is_unwanted(step))
        if len(kept) < len(self.queue.steps):
            self._revise(kept)

    def send(self) -> None:
        self.contact.order_sent(self._outbox.now_s)
        self._outbox.send(self.order)

    def _revise(self, steps: tuple[Queued, ...]) -> None:
        self._store(steps=steps, revision=max(self.queue.revision, self._echoed) + 1)
        self.send()

    def _store(self, **changes: object) -> None:
        self.queue = self.queue.model_copy(update=changes)
        self._outbox.journal.put("queue", self.id, self.queue)
