"""Ties a journal to the frame and the clock of its mission."""

from uav_scheduler.dispatch.journal import Journal
from uav_scheduler.model.base import Frozen
from uav_scheduler.model.errors import InputError
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.orders import WorkStatus


class Epoch(Frozen):
    """The reading of the scheduler's clock at mission time zero."""

    clock_s: float


def bind_journal(journal: Journal, mission: Mission) -> None:
    """Store the mission's fleet and frame. The fleet may change between runs, but not the frame."""
    stored = journal.read("mission", Mission).get("")
    if stored is not None and stored.origin != mission.origin:
        raise InputError(
            f"{journal.name}: this journal belongs to a mission with another origin "
            f"({stored.origin}); give that origin, or choose a new journal"
        )
    without_work = {"tasks": (), "jobs": (), "demands": (), "events": ()}
    journal.put("mission", "", mission.model_copy(update=without_work))


def stored_epoch(journal: Journal) -> float | None:
    epoch = journal.read("epoch", Epoch).get("")
    return None if epoch is None else epoch.clock_s


def latest_time_s(journal: Journal) -> float:
    """A mission time that has certainly been reached."""
    statuses = journal.read("task_status", WorkStatus).values()
    return max((status.time_s for status in statuses), default=0.0)


def store_epoch(journal: Journal, clock_s: float) -> None:
    journal.put("epoch", "", Epoch(clock_s=clock_s))
