"""What every job scheduler takes and gives."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from uav_scheduler.model.fleet import Device, Uav
from uav_scheduler.model.offloading import Offloading
from uav_scheduler.model.plan import Assignment, UnassignedJob
from uav_scheduler.model.work import Job, Step

# (earliest, likely, latest), in seconds.
Times = tuple[float, float, float]

Objective = Literal["makespan", "fgm"]


@dataclass(frozen=True)
class Node:
    """Something that computes. Without `cpu_hz` it runs only steps whose `duration_s` names it."""

    id: str
    cpu_hz: float | None = None
    free_s: float | Times = 0.0
    leaves_s: float | None = None
    # The working time that it has left. The latest-case durations of its steps must fit.
    work_s: float | None = None

    @classmethod
    def of(cls, node: Uav | Device, offloading: Offloading, free_s: float | Times) -> "Node":
        if isinstance(node, Uav):
            return cls(node.id, node.cpu_hz, free_s, None, node.work_limit_s)
        # A volunteer's phone gets work by matching, or by being named, never for being idle.
        cpu_hz = node.cpu_hz if node.kind == "computer" else None
        return cls(node.id, cpu_hz, free_s, offloading.leaves_s(node), node.work_limit_s)

    def duration_s(self, step: Step) -> Times | None:
        """How long the step takes here, or None if it cannot run here."""
        if step.duration_s is not None:
            return step.duration_s.get(self.id)
        if step.cycles is None or self.cpu_hz is None:
            return None
        least, likely, most = step.cycles
        return least / self.cpu_hz, likely / self.cpu_hz, most / self.cpu_hz


@dataclass(frozen=True)
class OpenJob:
    """A job whose steps from `first_step` on are still to be placed."""

    job: Job
    first_step: int = 0
    ready_s: float | Times = 0.0
    due_s: float | None = None
    # The only node that it may use, and nodes that it may not.
    pinned: str | None = None
    barred: frozenset[str] = frozenset()
    # Where the first open step's data is. With None, that step gets it anywhere for free.
    holder: str | None = None
    # (step, node) pairs that are not allowed.
    barred_steps: frozenset[tuple[int, str]] = frozenset()

    @property
    def open_steps(self) -> tuple[Step, ...]:
        return self.job.steps[self.first_step :]


@dataclass(frozen=True)
class JobProblem:
    """All times are mission times, and neither a step nor a transfer starts before `now_s`."""

    now_s: float
    jobs: Sequence[OpenJob]
    nodes: Sequence[Node]
    # By (from, to); a missing pair has no link. With None, data moves in no time.
    rate_bps: Mapping[tuple[str, str], float] | None = None
    # The schedule in force.
    warm_start: Sequence[Assignment] = ()
    # The later of two fuzzy times. Only `component` keeps the latest case a true worst case.
    maximum: Literal["component", "rank"] = "component"

    def useful_nodes(self) -> list[Node]:
        """Without those that can run nothing and hold no job's data, such as a crowd of phones."""
        steps = (step for job in self.jobs for step in job.open_steps)
        named = {id_ for step in steps for id_ in step.duration_s or ()}
        holders = {job.holder for job in self.jobs}
        return [n for n in self.nodes if n.cpu_hz or n.id in named or n.id in holders]


@dataclass(frozen=True)
class JobResult:
    """A job listed with the reason `late` has its steps assigned too; any other has none."""

    assignments: tuple[Assignment, ...]
    unassigned_jobs: tuple[UnassignedJob, ...]
    # When the last assigned step finishes, or `now_s` if there is none.
    makespan_s: Times = (0.0, 0.0, 0.0)
    # The fine-grained makespan of Luan et al. (2024), summed over the assigned steps.
    fgm: float = 0.0
