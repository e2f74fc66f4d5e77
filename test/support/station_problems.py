"""Station problems, and the checker's verdict on their results."""

import numpy as np

from uav_scheduler.model.check import check
from uav_scheduler.model.edge import EdgeModel, Station
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Plan
from uav_scheduler.model.position import Position
from uav_scheduler.model.work import Demand
from uav_scheduler.model.zones import Zone
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.stations import StationProblem, solve


def demand(id_, x, y=0.0, cycles=1.2e9, bits=4e6):
    return Demand(id=id_, position=Position(x=x, y=y), cycles=cycles, data_bits=bits)


def heavy(places):
    return [demand(f"d{number}", x, y) for number, (x, y) in enumerate(places)]


def station(id_, x, y=0.0, **fields):
    return Station(id=id_, position=Position(x=x, y=y, z=100), **fields)


def circle(x, y, radius_m, **fields):
    return Zone(id=f"z{x}/{y}", centre=Position(x=x, y=y), radius_m=radius_m, **fields)


def random_problem(seed, most_demands=60):
    """Odd constants, coincident people, short reaches, zones, fences and too few UAVs."""
    dice = np.random.default_rng(seed)
    model = EdgeModel(
        capacity=dice.choice([1, 3, 10, 1000]),
        separation_m=dice.choice([0, 10, 60, 250]),
        hover_power_w=dice.choice([1000, 1000, 0.3]),
        half_beam_rad=dice.choice([0.5, np.pi / 4, 1.2]),
        period_s=dice.choice([1, 1, 0.5]),
    )
    side_m = dice.choice([50, 400, 1500])
    places = dice.uniform(-side_m, side_m, (dice.integers(1, most_demands), 2))
    places = places.round(dice.choice([-2, 3]))
    bits = dice.choice([0, 4e6, 1.8e7], len(places)) * dice.uniform(0.9, 1.1, len(places))
    demands = [
        demand(f"d{number}", *place, dice.uniform(0, 2e9), bits[number])
        for number, place in enumerate(places)
    ]
    corners = [Position(x=x, y=y) for x, y in dice.uniform(-side_m, side_m, (3, 2))]
    zones = [
        Zone(id="triangle", polygon=corners, margin_m=dice.choice([0, 15])),
        circle(*places[0], dice.uniform(20, 150)),
        circle(1.5, 1.5, side_m, inclusion=True),
    ]
    most = None if dice.random() < 0.6 else int(dice.integers(8))
    return StationProblem(demands, model, most, [zone for zone in zones if dice.random() < 0.3])


def verified(problem, result):
    mission = Mission(demands=problem.demands, edge=problem.model, no_fly=problem.zones)
    plan = Plan(
        stations=[s.model_copy(update={"uav": None}) for s in result.stations],
        unserved_demands=result.unserved,
        metrics=result.metrics,
    )
    assert check(mission, plan) == []
    elsewhere = [d for s in result.stations for d in s.demands] + [
        u.demand for u in result.unserved
    ]
    assert sorted([*elsewhere, *result.local]) == sorted(d.id for d in problem.demands)
    assert problem.most_stations is None or len(result.stations) <= problem.most_stations
    return result


def solved(problem, iterations=2000, name="cover", **effort):
    return verified(problem, solve(problem, Effort(iterations=iterations, **effort), solver=name))
