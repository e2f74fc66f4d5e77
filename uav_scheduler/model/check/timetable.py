"""Job steps run again on paper, in the earliest, the likely and the latest case."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from uav_scheduler.model.check.transfers import Transfers
from uav_scheduler.model.check.violation import EPSILON, ROUNDING_S, Violation, figure
from uav_scheduler.model.check.workload import Run
from uav_scheduler.model.fleet import Device, Uav
from uav_scheduler.model.plan import Assignment
from uav_scheduler.model.work import Step

_NO_TIME = (0.0, 0.0, 0.0)
# A time is held as its three cases, and then its rank.
_CASES, _RANK = (0, 1, 2), 3

# The rule, what is waited for, and until when.
_Wait = tuple[str, str, Sequence[float]]


def rank_s(times_s: Sequence[float]) -> float:
    return (times_s[0] + 2 * times_s[1] + times_s[2]) / 4


class Timetable:
    """Keeps the earliest possible finish of each step, so that rounding cannot add up.

    With `by_rank`, a step need only start after what it waits for by rank, and not in each case.
    Measured steps may have been run again from `first_loss_s` on.
    """

    def __init__(
        self,
        steps: Mapping[tuple[str, int], Assignment],
        transfers: Transfers,
        violations: list[Violation],
        by_rank: bool,
        first_loss_s: float,
    ) -> None:
        self.runs: dict[str, list[Run]] = defaultdict(list)
        self._steps = steps
        self._transfers = transfers
        self._violations = violations
        self._compared = (_RANK,) if by_rank else _CASES
        self._first_loss_s = first_loss_s
        self._finishes_s = {
            key: [time_s - ROUNDING_S for time_s in _ranked(assignment.finish_s)]
            for key, assignment in steps.items()
        }
        self._last_on: dict[str, tuple[str, int]] = {}

    def run(
        self,
        assignment: Assignment,
        step: Step,
        node: Uav | Device,
        appears_s: float,
        source: str | None,
    ) -> float:
        """Take the next step in order of starting, and return its finish in the latest case."""
        key = (assignment.job, assignment.step)
        stated_s = _ranked(assignment.start_s)
        start_s = [time_s - ROUNDING_S for time_s in stated_s]
        for rule, what, until_s in self._waits(assignment, step, node, appears_s, source):
            case = _first_too_early(stated_s, until_s, self._compared)
            if case is None:
                for index in self._compared:
                    start_s[index] = max(start_s[index], until_s[index])
            else:
                when = f", at {figure(until_s[case])} s" if until_s[case] < math.inf else ""
                starts = f"starts {'by rank ' * (case == _RANK)}at {figure(stated_s[case])} s"
                self._report(rule, assignment, f"{starts}, before {what}{when}")

        duration_s = self._duration_s(assignment, step, node)
        if assignment.measured:
            # A real run is one draw, and may have been as quick as the least.
            duration_s = (duration_s[0],) * 3
            if len(set(assignment.start_s)) > 1 or len(set(assignment.finish_s)) > 1:
                self._report("measured", assignment, "is marked measured, but has a range of times")
        self.runs[node.id].append(Run(assignment, duration_s))
        duration_s, stated_end_s = _ranked(duration_s), _ranked(assignment.finish_s)
        finish_s = [start + duration for start, duration in zip(start_s, duration_s, strict=True)]
        case = _first_too_early(stated_end_s, finish_s, (*_CASES, _RANK))
        if case is not None:
            self._report(
                "duration",
                assignment,
                f"runs from {figure(stated_s[case])} s to {figure(stated_end_s[case])} s, "
                f"but takes {figure(duration_s[case])} s on '{node.id}'",
            )
        self._finishes_s[key] = finish_s = list(map(max, finish_s, self._finishes_s[key]))
        other = self._last_on.get(node.id)
        if other is None or finish_s[_RANK] >= self._finishes_s[other][_RANK]:
            self._last_on[node.id] = key
        return finish_s[2]

    def _waits(
        self,
        assignment: Assignment,
        step: Step,
        node: Uav | Device,
        appears_s: float,
        source: str | None,
    ) -> Iterator[_Wait]:
        ready_s: Sequence[float] = (appears_s,) * 4
        yield "job_release", "the job appears", ready_s

        before = (assignment.job, assignment.step - 1)
        previous = self._steps.get(before)
        # Only the last run is on record, and this step may have had its data from an earlier one.
        follows = previous is not None and not self._may_be_a_rerun(previous)
        sender = source if assignment.step == 0 else None
        if previous is not None and follows:
            ready_s, sender = self._finishes_s[before], previous.node
            yield "step_order", f"step {previous.step} ends", ready_s
        other = self._last_on.get(node.id)
        if other is not None and not (follows and other == before):
            what = f"'{node.id}' ends step {other[1]} of '{other[0]}'"
            yield "overlap", what, self._finishes_s[other]

        # What is handed to a phone travels within its assignment, over the phones' own radio.
        on_phone = isinstance(node, Device) and node.kind == "phone"
        handed_over = on_phone and (assignment.step == 0 or assignment.measured)
        in_order = _first_too_early(_ranked(assignment.start_s), ready_s, self._compared) is None
        if step.data_bits and sender and sender != node.id and in_order and not handed_over:
            delivery = self._transfers.deliver(assignment, step.data_bits, sender, ready_s)
            yield delivery.rule, delivery.cause, _ranked(delivery.arrives_s)

    def _may_be_a_rerun(self, assignment: Assignment) -> bool:
        return (
            bool(assignment.measured) and assignment.start_s[0] + ROUNDING_S >= self._first_loss_s
        )

    def _duration_s(
        self, assignment: Assignment, step: Step, node: Uav | Device
    ) -> Sequence[float]:
        if step.cycles is not None and node.cpu_hz is not None:
            return [cycles / node.cpu_hz for cycles in step.cycles]
        if step.duration_s is not None and node.id in step.duration_s:
            return step.duration_s[node.id]
        why = "has no cpu_hz" if step.duration_s is None else "is not in the step's duration_s"
        self._report("node_unable", assignment, f"is on '{node.id}', which {why}")
        return _NO_TIME

    def _report(self, rule: str, assignment: Assignment, detail: str) -> None:
        self._violations.append(Violation(rule, assignment.job, f"step {assignment.step} {detail}"))


def _ranked(times_s: Sequence[float]) -> Sequence[float]:
    return (*times_s, rank_s(times_s))


def _first_too_early(
    stated_s: Sequence[float], needed_s: Sequence[float], among: Iterable[int]
) -> int | None:
    cases = (c for c in among if stated_s[c] < needed_s[c] * (1 - 1e-12) - ROUNDING_S - EPSILON)
    return next(cases, None)
