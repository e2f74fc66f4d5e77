"""What the onboard agent asks of whatever flies the aircraft.

The agent decides what to fly and when to leave. A backend flies one sortie by itself, and says
what happens. No call may block. Times are mission seconds, and positions are local.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol

from uav_scheduler.model.plan import Stop
from uav_scheduler.model.work import Task
from uav_scheduler.solvers.flight import Point


class Leg(NamedTuple):
    """Fly to `stop`. At a base, land. Elsewhere wait until `ready_s`, then serve any `task`."""

    stop: Stop
    task: Task | None = None
    ready_s: float = 0.0
    # Set on a first leg whose service is under way: stay only until then, and release the cargo.
    ends_s: float | None = None


@dataclass(frozen=True, eq=False)
class Sortie:
    """Legs from wherever the aircraft is. Only the last can be to a base.

    After a last leg that is not, it lands where it is. With no legs it lands, or stays down.
    """

    legs: tuple[Leg, ...]


class Reading(NamedTuple):
    position: Point
    # The share left, or None if the aircraft cannot tell.
    battery: float | None


HappeningKind = Literal[
    "aboard",
    "refused",
    "took_off",
    "not_launched",
    "arrived",
    "serving",
    "done",
    "landed",
    "uncontrolled",
    "handed_back",
    "warning",
]


class Happening(NamedTuple):
    """News from a backend. News of a leg may be repeated, and only `done` must not be missed.

    | `kind` | Meaning |
    |---|---|
    | `aboard` | `sortie` is loaded and, in the air, is being flown |
    | `refused` | `sortie` could not be loaded. The agent tries again |
    | `took_off` | It is in the air, whoever launched it |
    | `not_launched` | `launch` failed, and it is disarmed |
    | `arrived`, `serving`, `done` | At `leg` of `sortie`: it got there, began the task, finished |
    | `landed` | It is down, wherever that is |
    | `uncontrolled` | A failsafe, a pilot or a lost heartbeat has taken it out of our hands |
    | `handed_back` | It is ours again, in the air or after a lost heartbeat |
    | `warning` | Something for the operator to read |
    """

    kind: HappeningKind
    time_s: float
    sortie: Sortie | None = None
    leg: int = 0
    detail: str = ""


class Backend(Protocol):
    @property
    def real(self) -> bool:
        """A real aircraft takes off only on a go-ahead, and a person swaps its battery."""

    def read(self) -> Reading | None:
        """None while it is unheard, switched off, or does not know where it is."""

    def load(self, sortie: Sortie) -> None:
        """Begin to replace the sortie, and give up any load under way. Never take off."""

    def launch(self) -> None:
        """Arm, and take off on the sortie that is aboard."""

    def swap(self) -> None:
        """The turnaround is over. A simulated aircraft gets its fresh battery now."""

    def advance(self, until_s: float) -> Happening | None:
        """Go on to the next happening, or to `until_s` if there is none by then."""
