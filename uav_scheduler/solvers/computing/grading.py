"""The fine-grained makespan of a retimed schedule, on the scales that the solvers use."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from uav_scheduler.model.plan import Assignment
from uav_scheduler.solvers.computing import fuzzy
from uav_scheduler.solvers.jobs.problem import JobProblem


class Grader:
    def __init__(self, problem: JobProblem) -> None:
        # Neither has a part in the scales, and both take time to encode.
        self._problem = replace(problem, rate_bps=None, warm_start=())

    def fgm(self, assignments: Sequence[Assignment]) -> float:
        """Equations 16 and 17 of Luan et al. (2024), on expected values counted from now."""
        if not assignments:
            return 0.0
        now_s, (tolerable_s, floor_s) = self._problem.now_s, self._scales
        now = fuzzy.three_cases(now_s)
        idle_from_s = {
            node.id: fuzzy.expected(fuzzy.later_by_component(fuzzy.three_cases(node.free_s), now))
            for node in self._problem.nodes
        }
        runs = [
            (fuzzy.expected(step.start_s), fuzzy.expected(step.finish_s), step.node, step.job)
            for step in assignments
        ]
        total = 0.0
        for start_s, finish_s, node, job in sorted(runs):
            latest_start_s = tolerable_s[job] - (finish_s - start_s)
            phase = (start_s - now_s) / max(latest_start_s - now_s, floor_s)
            total += phase * (finish_s - now_s) / max(start_s - idle_from_s[node], floor_s)
            idle_from_s[node] = finish_s
        return total

    @cached_property
    def _scales(self) -> tuple[dict[str, float], float]:
        from uav_scheduler.solvers.jobs.encoding import encode  # It loads Numba.

        encoded = encode(
            self._problem, [job for job in self._problem.jobs if job.open_steps], "fgm"
        )
        names = [job.job.id for job in encoded.jobs]
        tolerable_s = dict(zip(names, encoded.arrays.jobs["tolerable_s"].tolist(), strict=True))
        return tolerable_s, encoded.arrays.least_gap_s
