"""Whatever the mission, its plan passes the checker and accounts for every job."""

import random
from collections import Counter

import pytest

from support.routing_missions import random_problem
from uav_scheduler.model.check import check
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Plan
from uav_scheduler.solvers import routing
from uav_scheduler.solvers.choice import NAMES
from uav_scheduler.solvers.computing import offload
from uav_scheduler.solvers.effort import Effort


def random_mission(seed):
    """Every rule of computing, each present only some of the time."""
    rng, flights = random.Random(seed), random_problem(seed, tasks=12, uavs=3)

    def sometimes(chance, value):
        return value if rng.random() < chance else None

    def triangle(most):
        return rng.choice([0, most / 2, *[sorted(rng.uniform(0, most) for _ in range(3))] * 6])

    def limits():
        return {"work_limit_s": sometimes(0.3, rng.uniform(0, 200))}

    uavs = [
        start.uav.model_dump()
        | limits()
        | {"cpu_hz": sometimes(0.7, 1e9), "compute_endurance_s": sometimes(0.6, 300)}
        for start in flights.starts
    ]
    devices = [
        {"id": f"pc{n}", "kind": "computer", "cpu_hz": sometimes(0.8, 3e9)}
        | {"position": sometimes(0.85, rng.choice(flights.bases).position)}
        | {"leaves_s": sometimes(0.3, rng.uniform(0, 900))}
        | limits()
        for n in range(rng.randint(0, 3))
    ] + [
        {"id": f"p{n}", "kind": "phone", "cpu_hz": 2e9, "position": task.position}
        | {"battery": rng.random()}
        | limits()
        for n, task in enumerate(flights.tasks[: rng.choice([0, 4])])
    ]
    names = [node["id"] for node in uavs + devices]

    def step():
        named = {name: triangle(60) for name in rng.sample(names, 2)}
        size = {"cycles": triangle(6e10)} if rng.random() < 0.7 else {"duration_s": named}
        return size | {"data_bits": rng.choice([0, 1e5, rng.uniform(0, 3e9)])}

    work = [
        {
            "id": f"j{n}",
            "steps": [step() for _ in range(rng.randint(1, 4))],
            "source": sometimes(0.7, rng.choice(names)),
            "after_task": sometimes(0.4, rng.choice(flights.tasks).id),
            "qos": sometimes(0.5, "image"),
            "release_s": sometimes(0.5, rng.uniform(0, 600)) or 0,
            "within_s": sometimes(0.3, rng.uniform(10, 400)),
        }
        for n in range(14)
    ]
    queue = sometimes(0.3, {"arrivals_per_s": 0.008, "served_per_s": 0.01})
    return Mission(
        bases=flights.bases,
        uavs=uavs,
        tasks=flights.tasks,
        devices=devices,
        jobs=work,
        radio={"range_m": rng.choice([300, 1000, 2500])},
        offloading={"range_m": 500, "relief_queue": queue},
        job_scheduling={"maximum": rng.choice(["component", "rank"])},
    )


def planned(seed, solver="tabu", time_limit_s=None):
    mission = random_mission(seed)
    routed = routing.solve(routing.RoutingProblem.of(mission), Effort(iterations=10))
    # One mission in five stays on the ground, which takes the path with a single solve.
    routes = routed.routes if seed % 5 else ()
    served = {task for route in routes for task in route.task_ids}
    result = offload(
        mission,
        routes,
        Effort(iterations=3, seed=seed, time_limit_s=time_limit_s),
        job_solver=solver,
    )
    return mission, Plan(
        routes=routes,
        unassigned=[{"task": t.id, "reason": "left"} for t in mission.tasks if t.id not in served],
        assignments=result.assignments,
        unassigned_jobs=result.unassigned_jobs,
    )


@pytest.mark.parametrize("seed", range(40))
def test_any_plan_passes_the_checker_and_no_job_vanishes(seed):
    # With no time at all, every short cut is taken.
    mission, plan = planned(seed, NAMES["jobs"][seed % 3], None if seed % 4 else 1e-9)
    assert check(mission, plan) == []
    steps = Counter(assignment.job for assignment in plan.assignments)
    refused = {entry.job for entry in plan.unassigned_jobs if entry.reason != "late"}
    for job in mission.jobs:
        assert steps[job.id] == (0 if job.id in refused else len(job.steps))
    assert all(entry.detail for entry in plan.unassigned_jobs)


def test_the_random_missions_meet_every_obstacle():
    reasons = {entry.reason for seed in range(30) for entry in planned(seed)[1].unassigned_jobs}
    assert reasons >= {"no_link", "battery", "work_limit", "nodes_leaving", "no_node", "late"}


def test_a_seed_and_an_iteration_count_fix_the_plan():
    assert planned(1) == planned(1)
