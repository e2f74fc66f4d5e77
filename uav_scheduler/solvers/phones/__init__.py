"""Which volunteer's phone takes which small job from a UAV."""

from uav_scheduler.solvers.phones.problem import (
    Match,
    Offer,
    PhoneProblem,
    PhoneResult,
    suits_phone,
)
from uav_scheduler.solvers.phones.solver import solve, warm_up

__all__ = [
    "Match",
    "Offer",
    "PhoneProblem",
    "PhoneResult",
    "solve",
    "suits_phone",
    "warm_up",
]
