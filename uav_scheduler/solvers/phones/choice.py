"""What passes between `solve` and a matcher."""

from typing import NamedTuple

from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.phones.pairs import Indices, Pairs
from uav_scheduler.solvers.phones.problem import Outcome, PhoneProblem


class Request(NamedTuple):
    problem: PhoneProblem
    pairs: Pairs
    effort: Effort
    with_front: bool


class Choice(NamedTuple):
    # Indices of usable pairs. No job that is left out may have a usable phone that is free.
    pairs: Indices
    front: tuple[Outcome, ...]
