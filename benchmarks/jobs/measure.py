"""Runs a solver or the peer, checks the answer, and notes the time and the CPU that it had."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

from solvers.jobs.rules import Replay, expected, merit, violations
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.jobs import JobProblem, JobResult, solve
from uav_scheduler.solvers.jobs.problem import Objective

CORES = len(os.sched_getaffinity(0))


class Run(NamedTuple):
    result: JobResult
    wall_s: float
    cpu_s: float

    @property
    def makespan(self) -> float:
        return expected(self.result.makespan_s)

    @property
    def merit(self) -> tuple[int, int, float]:
        """Rounded, as equal schedules may differ by their order of adding."""
        left_out, late, makespan = merit(self.result)
        return left_out, late, round(makespan, 12)

    @property
    def share(self) -> str:
        """CPU time over wall time: 1 for a thread on an idle machine."""
        return f"{self.cpu_s / self.wall_s:.2f}"


def measure(
    problem: JobProblem, effort: Effort, solver: str = "tabu", objective: Objective = "makespan"
) -> Run:
    began, cpu_began = time.perf_counter(), time.process_time()
    result = solve(problem, effort, None, solver, objective)
    run = Run(result, time.perf_counter() - began, time.process_time() - cpu_began)
    if broken := violations(problem, result):
        sys.exit(f"{solver} gave an invalid schedule: {broken[0]}")
    return run


def measure_cp_sat(problem: JobProblem, python: Path, seconds: float) -> Run:
    """The peer's order of steps is replayed, which checks it and gives the makespan."""
    jobs = {job.job.id: job for job in problem.jobs}
    nodes = {node.id: node for node in problem.nodes}
    durations = {
        id_: [{node: int(t[1]) for node, t in step.duration_s.items()} for step in job.job.steps]
        for id_, job in jobs.items()
    }
    request = json.dumps({"seconds": seconds, "nodes": list(nodes), "jobs": durations})
    command = [python, Path(__file__).with_name("cp_sat.py")]
    answer = json.loads(subprocess.check_output(command, input=request, text=True))
    replay = Replay(problem)
    for _, end, job, number, node in sorted(answer["steps"]):
        in_turn = replay.data[job][0] == number
        times = replay.run(jobs[job], nodes[node])
        if not in_turn or isinstance(times, str) or times[1][1] > end:
            sys.exit(f"CP-SAT gave an invalid schedule at step {number} of {job}")
    unfinished, _, makespan = replay.outcome()
    if unfinished:
        sys.exit("CP-SAT gave no schedule")
    return Run(JobResult((), (), makespan), answer["wall_s"], answer["cpu_s"])
