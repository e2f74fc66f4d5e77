"""What passes between `solve` and a matcher."""

from typing import NamedTuple

import numpy as np

from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.phones.arrays import Indices
from uav_scheduler.solvers.phones.pairs import Pairs
from uav_scheduler.solvers.phones.problem import Outcome, PhoneProblem


class Request(NamedTuple):
    problem: PhoneProblem
    pairs: Pairs
    effort: Effort
    with_front: bool


class Selection(NamedTuple):
    # No job that is left out may have a pair whose phone is free.
    pairs: Indices
    front: tuple[Outcome, ...]


NOTHING = Selection(np.empty(0, dtype=np.intp), ((0.0, 0.0),))
