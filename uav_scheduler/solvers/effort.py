"""How long a solver may search."""

from typing import Annotated, Protocol

from pydantic import Field

from uav_scheduler.model.base import Frozen, Positive


class StopSignal(Protocol):
    """Ends a search early, as a `threading.Event` does."""

    def is_set(self) -> bool: ...


class Effort(Frozen):
    """The search ends at the time limit or after the iterations, whichever comes first.

    With neither, the solver picks a budget that suits the problem's size. A seed and an iteration
    count, with no time limit, fix the result.
    """

    time_limit_s: Positive | None = None
    iterations: Annotated[int, Field(ge=0, lt=2**62)] | None = None
    seed: Annotated[int, Field(ge=0, lt=2**62)] = 0
    threads: Annotated[int, Field(ge=1, le=256)] = 1


# The first answer: a solver builds one, or mends its warm start, and does not search.
AT_ONCE = Effort(iterations=0)
