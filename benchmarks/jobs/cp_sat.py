"""Solves one crisp job shop with CP-SAT through PyJobShop: JSON in, JSON out.

It runs in the peer's environment, and so imports nothing of this project.
"""

import json
import os
import sys
import threading
import time
from itertools import pairwise
from unittest import mock

from ortools.sat.python.cp_model import CpSolver
from pyjobshop import Model
from pyjobshop.solvers.ortools import CPModel

WORKERS = 8


def stop_when_served(solver: CpSolver, seconds: float) -> None:
    """Stop once the solver has had the CPU time that an idle machine gives it in `seconds`."""
    due_s = time.process_time() + seconds * min(WORKERS, len(os.sched_getaffinity(0)))
    while time.process_time() < due_s:
        time.sleep(0.02)
    solver.stop_search()


def main() -> None:
    request = json.load(sys.stdin)
    model, names, modes = Model(), request["nodes"], []
    machines = {name: model.add_machine(name=name) for name in names}
    for job, steps in request["jobs"].items():
        tasks = [model.add_task() for _ in steps]
        for number, (task, durations) in enumerate(zip(tasks, steps, strict=True)):
            for node, duration in durations.items():
                model.add_mode(task, machines[node], duration)
                modes.append((job, number, node))
        for one, other in pairwise(tasks):
            model.add_end_before_start(one, other)
    solver = CpSolver()
    threading.Thread(
        target=stop_when_served, args=(solver, request["seconds"]), daemon=True
    ).start()
    began, cpu_began = time.perf_counter(), time.process_time()
    # PyJobShop has no way to stop a solve but a limit on the wall clock.
    with mock.patch.object(sys.modules[CPModel.__module__], "CpSolver") as made:
        made.return_value = solver
        result = model.solve(display=False, num_workers=WORKERS)
    answer = {
        "wall_s": time.perf_counter() - began,
        "cpu_s": time.process_time() - cpu_began,
        "makespan": result.objective,
        "steps": [(task.start, task.end, *modes[task.mode]) for task in result.best.tasks],
    }
    json.dump(answer, sys.stdout)


if __name__ == "__main__":
    main()
