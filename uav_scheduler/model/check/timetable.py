"""Job steps run again on paper, in the earliest, the likely and the latest case."""

from collections.abc import Mapping, Sequence

from uav_scheduler.model.check.violation import EPSILON, ROUNDING_S, Violation, figure
from uav_scheduler.model.fleet import Device, Uav
from uav_scheduler.model.plan import Assignment
from uav_scheduler.model.work import Step

_NO_TIME = (0.0, 0.0, 0.0)


class Timetable:
    """Keeps the earliest possible finish of each step, so that rounding cannot add up."""

    def __init__(
        self, steps: Mapping[tuple[str, int], Assignment], violations: list[Violation]
    ) -> None:
        self._violations = violations
        self._finishes_s: dict[tuple[str, int], Sequence[float]] = {
            key: [time_s - ROUNDING_S for time_s in assignment.finish_s]
            for key, assignment in steps.items()
        }
        self._last_on: dict[str, tuple[str, int]] = {}

    def run(
        self, assignment: Assignment, step: Step, node: Uav | Device, appears_s: float
    ) -> float:
        """Take the next step in order of starting, and return its finish in the latest case."""
        key = (assignment.job, assignment.step)
        waits: list[tuple[str, str, Sequence[float]]] = [
            ("job_release", "the job appears", (appears_s,) * 3)
        ]
        if previous := self._finishes_s.get((assignment.job, assignment.step - 1)):
            waits.append(("step_order", f"step {assignment.step - 1} ends", previous))
        other = self._last_on.get(node.id)
        if other is not None and other != (assignment.job, assignment.step - 1):
            what = f"'{node.id}' ends step {other[1]} of '{other[0]}'"
            waits.append(("overlap", what, self._finishes_s[other]))

        start_s = [time_s - ROUNDING_S for time_s in assignment.start_s]
        for rule, what, until_s in waits:
            case = _first_too_early(assignment.start_s, until_s)
            if case is None:
                start_s = list(map(max, start_s, until_s))
            else:
                stated, needed = figure(assignment.start_s[case]), figure(until_s[case])
                self._report(rule, assignment, f"starts at {stated} s, before {what} at {needed} s")

        duration_s = self._duration_s(assignment, step, node)
        if assignment.measured:
            # A real run is one draw, and may have been as quick as the least.
            duration_s = (duration_s[0],) * 3
            if len(set(assignment.start_s)) > 1 or len(set(assignment.finish_s)) > 1:
                self._report("measured", assignment, "is marked measured, but has a range of times")
        finish_s = [start + duration for start, duration in zip(start_s, duration_s, strict=True)]
        case = _first_too_early(assignment.finish_s, finish_s)
        if case is not None:
            self._report(
                "duration",
                assignment,
                f"runs from {figure(assignment.start_s[case])} s to "
                f"{figure(assignment.finish_s[case])} s, but takes {figure(duration_s[case])} s "
                f"on '{node.id}'",
            )
        self._finishes_s[key] = list(map(max, finish_s, self._finishes_s[key]))
        if other is None or self._finishes_s[key][2] >= self._finishes_s[other][2]:
            self._last_on[node.id] = key
        return self._finishes_s[key][2]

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


def _first_too_early(stated_s: Sequence[float], needed_s: Sequence[float]) -> int | None:
    cases = (c for c in range(3) if stated_s[c] < needed_s[c] * (1 - 1e-12) - ROUNDING_S - EPSILON)
    return next(cases, None)
