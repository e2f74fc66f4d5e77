"""What every phone matcher takes and gives."""

from collections.abc import Sequence
from dataclasses import dataclass

from uav_scheduler.model.fleet import Device, Uav
from uav_scheduler.model.offloading import Offloading
from uav_scheduler.model.plan import Assignment, UnassignedJob
from uav_scheduler.model.position import Position
from uav_scheduler.model.work import Job

# (uav_cost, phone_utility)
Outcome = tuple[float, float]


def suits_phone(job: Job) -> bool:
    """Whether the job is offered to phones first, provided that its source is a UAV."""
    has_source = job.source is not None or job.after_task is not None
    is_one_piece = len(job.steps) == 1 and job.steps[0].cycles is not None
    return has_source and is_one_piece and job.qos is not None


@dataclass(frozen=True)
class Offer:
    """A job of one step with cycles and a QoS class, and where the UAV that holds it is now."""

    job: Job
    uav: Uav
    position: Position
    due_s: float | None


@dataclass(frozen=True)
class PhoneProblem:
    """`phones` are the free ones, as they are now. All times are mission times."""

    now_s: float
    offers: Sequence[Offer]
    phones: Sequence[Device]
    settings: Offloading


@dataclass(frozen=True)
class Match:
    assignment: Assignment
    uav_cost: float
    phone_utility: float
    incentive: float


@dataclass(frozen=True)
class PhoneResult:
    """Every offer is in `matches` or in `unmatched`, each in the order of the offers."""

    matches: tuple[Match, ...]
    unmatched: tuple[UnassignedJob, ...]
    uav_cost: float
    phone_utility: float
    # The supported Pareto front, cheapest first. Empty if it was skipped or time ran out.
    front: tuple[Outcome, ...]
