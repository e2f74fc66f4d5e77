"""What a study asks, and what one simulation answers."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from itertools import product
from typing import Annotated, Literal

from pydantic import Field

from uav_scheduler.model.base import Frozen, NonNegative, Share
from uav_scheduler.model.words import counted
from uav_scheduler.solvers.choice import DEFAULT_CHOICE, Choice

Count = Annotated[int, Field(ge=0)]
Measure = Literal["reward", "tasks", "jobs"]


class Losses(Frozen):
    """So many UAVs, or so many for each hour that a UAV flies."""

    count: Count = 0
    per_hour: NonNegative = 0.0

    def __str__(self) -> str:
        if self.per_hour:
            return f"losing {self.per_hour:g} per flight hour"
        return f"losing {self.count}" if self.count else "no losses"


class Trial(Frozen):
    """One simulation. Those that differ only in `seed` make one row of the table."""

    solver: str
    losses: Losses
    uavs: Count
    seed: Count

    @property
    def undisturbed(self) -> "Trial":
        return self.model_copy(update={"losses": Losses()})

    def __str__(self) -> str:
        return f"{self.solver}, {counted(self.uavs, 'UAV')}, {self.losses}, seed {self.seed}"


class Outcome(Frozen):
    trial: Trial
    # A measure is absent if the mission offers none of it.
    shares: dict[Measure, Share]
    last_task_s: NonNegative
    ended_s: NonNegative
    flown_s: NonNegative
    lost: Count
    # How many tasks were left out for each reason.
    left_out: dict[str, Count]


class Failure(Frozen):
    trial: Trial
    error: str


@dataclass(frozen=True)
class Design:
    """Every combination is run. `losses` begins with none, and `fleets` rises."""

    solvers: tuple[str, ...]
    losses: tuple[Losses, ...]
    fleets: tuple[int, ...]
    seeds: int

    def __len__(self) -> int:
        return len(self.solvers) * len(self.losses) * len(self.fleets) * self.seeds

    def __iter__(self) -> Iterator[Trial]:
        grid = product(range(self.seeds), self.solvers, self.losses, self.fleets)
        for seed, solver, losses, uavs in grid:
            yield Trial(solver=solver, losses=losses, uavs=uavs, seed=seed)


def choice_of(solver: str) -> Choice:
    return Choice.of(solver.split("+"))


def solver_name(text: str) -> str:
    """One spelling for each choice, so that `search+tabu` finds the results of `search`."""
    chosen, usual = asdict(choice_of(text)), asdict(DEFAULT_CHOICE)
    return "+".join(
        name for problem, name in chosen.items() if problem == "routing" or name != usual[problem]
    )
