"""How far each job has got, where its data lies, and what volunteers have earned."""

from collections.abc import Sequence
from typing import NamedTuple

from uav_scheduler.dispatch.computing.crew import Crew
from uav_scheduler.model.base import Frozen
from uav_scheduler.model.plan import Assignment


class Run(Frozen):
    """A finished step, with its real times. Its output lasts as long as that boot of its node."""

    assignment: Assignment
    boot: int


class RunsRecord(Frozen):
    runs: tuple[Run, ...] = ()


class Earning(Frozen):
    """One line of the volunteers' ledger."""

    phone: str
    job: str
    finish_s: float
    incentive: float
    uav_cost: float
    phone_utility: float


class Resumption(NamedTuple):
    step: int
    # The node with that step's input. None: the job needs no node's data to begin.
    holder: str | None


def resumption(runs: Sequence[Run], source: str | None, crew: Crew) -> Resumption | None:
    """The furthest step whose input can be had now, if any."""
    for run in reversed(runs):
        node = run.assignment.node
        if crew.is_there(node) and not is_gone(run, crew):
            return Resumption(run.assignment.step + 1, node)
    return Resumption(0, source) if source is None or crew.is_there(source) else None


def is_all_lost(runs: Sequence[Run], source: str | None, crew: Crew) -> bool:
    """Whether no node that may yet come back holds anything to go on from."""
    origin = crew.workers.get(source or "")
    return bool(origin and origin.lost) and all(is_gone(run, crew) for run in runs)


def is_gone(run: Run, crew: Crew) -> bool:
    worker = crew.worker(run.assignment.node)
    return worker.lost or (worker.profile is not None and worker.boot != run.boot)
