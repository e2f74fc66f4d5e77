"""Which volunteer's phone takes which small job from a UAV."""

from uav_scheduler.solvers.phones.exact import solve
from uav_scheduler.solvers.phones.problem import (
    Match,
    Offer,
    PhoneProblem,
    PhoneResult,
    suits_phone,
)

__all__ = [
    "Match",
    "Offer",
    "PhoneProblem",
    "PhoneResult",
    "solve",
    "suits_phone",
    "warm_up",
]


def warm_up() -> None:
    """Load what the first matching would otherwise have to wait for."""
    import scipy.optimize
    import scipy.sparse.csgraph  # noqa: F401
