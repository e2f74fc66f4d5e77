"""Missions for the router's tests and benchmarks, and the check of a result."""

import math
import random
from pathlib import Path

from uav_scheduler.model.check import check_route
from uav_scheduler.model.fleet import Base, Uav
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Start
from uav_scheduler.model.position import Position
from uav_scheduler.model.work import Task
from uav_scheduler.model.zones import Zone
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.routing import RoutingProblem, solve


def at(x, y=0, z=0):
    return Position(x=x, y=y, z=z)


def uav(name="hawk", x=0, y=0, **fields):
    fields = {"speed_mps": 10, "range_m": 10_000, "reserve": 0} | fields
    return Uav(id=name, position=at(x, y), **fields)


def task(name, x, y=0, **fields):
    return Task(id=name, position=at(x, y), **fields)


def base(name="home", x=0, y=0, **fields):
    return Base(id=name, position=at(x, y), **fields)


def box(name, west, south, east, north):
    return Zone(
        id=name, polygon=(at(west, south), at(east, south), at(east, north), at(west, north))
    )


def flying(craft, x, y=0, **state):
    state = {"battery": 1.0, "cargo_kg": craft.payload_kg} | state
    return Start(uav=craft, position=at(x, y), airborne=True, **state)


def problem_of(fleet, tasks, bases=None, **fields):
    starts = [Start.of(craft) if isinstance(craft, Uav) else craft for craft in fleet]
    return RoutingProblem(starts, tasks, [base()] if bases is None else bases, **fields)


def mission_of(problem):
    fleet = [start.uav for start in problem.starts]
    return Mission(uavs=fleet, tasks=problem.tasks, bases=problem.bases, no_fly=problem.zones)


def stops_of(result):
    return {route.uav: route.stops for route in result.routes}


def ids(route):
    return [stop.id for stop in route.stops]


def violations(problem, result):
    """What the checker finds, after making sure that every task is in exactly one place."""
    served = [name for route in result.routes for name in route.task_ids]
    left_out = [entry.task for entry in result.unassigned]
    tasks, bases = {t.id: t for t in problem.tasks}, {b.id: b for b in problem.bases}
    assert sorted(served + left_out) == sorted(tasks)
    assert math.isclose(result.reward, sum(tasks[name].reward for name in served))
    return [
        violation
        for route, start in zip(result.routes, problem.starts, strict=True)
        for violation in check_route(route, start, tasks, bases, problem.zones)
    ]


def solved(fleet, tasks, bases=None, iterations=1000, **fields):
    """The router's result, which has to pass the checker."""
    problem = problem_of(fleet, tasks, bases, **fields)
    result = solve(problem, Effort(iterations=iterations))
    assert violations(problem, result) == []
    return result


def random_zone(rng, name, reach_m, size_m):
    """A star-shaped polygon, often concave."""
    x, y, corners = (
        rng.uniform(-reach_m, reach_m),
        rng.uniform(-reach_m, reach_m),
        rng.randint(3, 8),
    )
    spokes = [(math.tau * k / corners, rng.uniform(0.3, 1) * size_m) for k in range(corners)]
    return Zone(id=name, polygon=[at(x + r * math.cos(a), y + r * math.sin(a)) for a, r in spokes])


def random_problem(seed, tasks, uavs=2, zones=0, live=False):
    """Every kind of constraint, each present only some of the time."""
    rng = random.Random(seed)

    def sometimes(chance, value, otherwise=None):
        return value if rng.random() < chance else otherwise

    def place():
        z = sometimes(0.3, rng.uniform(0, 80), 0)
        return at(rng.uniform(-2000, 2000), rng.uniform(-2000, 2000), z)

    bases = [
        Base(id=f"b{k}", position=place(), turnaround_s=rng.choice([0, 30, 120]))
        for k in range(rng.randint(1, 3))
    ]
    starts = []
    for k in range(uavs):
        craft = Uav(
            id=f"u{k}",
            position=sometimes(0.6, rng.choice(bases).position, place()),
            speed_mps=rng.uniform(8, 20),
            range_m=rng.uniform(3500, 10_000),
            hover_endurance_s=sometimes(0.7, rng.uniform(300, 1500)),
            battery=sometimes(0.4, rng.random(), 1),
            payload_kg=rng.choice([0, 3, 5, 5]),
            capabilities=sometimes(0.5, ["winch"], []),
            end=sometimes(0.3, "anywhere", "base"),
            available_until_s=sometimes(0.4, rng.uniform(400, 2000)),
            cruise_height_m=sometimes(0.3, 60),
        )
        state = {
            "position": place(),
            "time_s": rng.uniform(0, 200),
            "battery": rng.uniform(0.1, 1.02),
            "cargo_kg": rng.random() * craft.payload_kg,
            "airborne": rng.random() < 0.7,
        }
        starts.append(Start(uav=craft, **state) if live else Start.of(craft))
    work = []
    for k in range(tasks):
        release_s = sometimes(0.4, rng.uniform(0, 900), 0)
        work.append(
            Task(
                id=f"t{k}",
                position=sometimes(0.05, bases[0].position, place()),
                service_s=rng.choice([0, 20, 90]),
                release_s=release_s,
                deadline_s=sometimes(0.6, release_s + rng.uniform(60, 1000)),
                payload_kg=sometimes(0.5, rng.randint(1, 4), 0),
                reward=rng.randint(0, 10),
                requires=sometimes(0.15, ["winch"], []),
                emergency=rng.random() < 0.15,
            )
        )
    no_fly = [random_zone(rng, f"z{k}", 2000, 700) for k in range(zones)]
    return RoutingProblem(starts, work, bases, no_fly, hurry=sometimes(0.3, 2.0, 0.0))


def relief_problem(seed, tasks, uavs, zones=0, horizon_s=7200):
    """Deliveries with deadlines, hovering and battery swaps, at one base for five UAVs."""
    rng = random.Random(seed)
    reach_m = 180 * math.sqrt(tasks)

    def place():
        return rng.uniform(-reach_m, reach_m), rng.uniform(-reach_m, reach_m)

    bases = [base(f"b{k}", *place(), turnaround_s=120) for k in range(max(1, uavs // 5))]
    fleet = [
        uav(f"u{k}", home.position.x, home.position.y, speed_mps=15, range_m=18_000, reserve=0.2)
        for k in range(uavs)
        for home in [bases[k % len(bases)]]
    ]
    fleet = [u.model_copy(update={"hover_endurance_s": 1500, "payload_kg": 8}) for u in fleet]
    work = [
        task(
            f"t{k}",
            *place(),
            service_s=rng.uniform(20, 90),
            deadline_s=rng.uniform(600, horizon_s),
            payload_kg=rng.choice([0, 1, 2]),
            reward=rng.randint(1, 20),
            emergency=rng.random() < 0.02,
        )
        for k in range(tasks)
    ]
    no_fly = [random_zone(rng, f"z{k}", reach_m, 300) for k in range(zones)]
    return problem_of(fleet, work, bases, zones=no_fly)


def toptw_problem(path: Path, routes):
    """A team orienteering instance, whose windows bound the start of service."""
    depot, *rows = [
        [float(field) for field in line.split()]
        for line in path.read_text().splitlines()[2:]
        if line.strip()
    ]
    fleet = [
        uav(f"u{k}", depot[1], depot[2], speed_mps=1, range_m=1e6, available_until_s=depot[-1])
        for k in range(routes)
    ]
    work = [
        task(
            f"t{n:g}",
            x,
            y,
            service_s=stay,
            reward=reward,
            release_s=opens,
            deadline_s=closes + stay,
        )
        for n, x, y, stay, reward, *_, opens, closes in rows
    ]
    return problem_of(fleet, work, [base("depot", depot[1], depot[2])])
