"""PyVRP: optional clients with prizes, a profile for each speed, and reload depots."""

import math
from collections import Counter

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

from peers.network import Network

NAME = "PyVRP"
WATCHES_THE_WALL = False
_DEFAULT_CEILING = pyvrp.PenaltyParams().max_penalty
# Penalties start half way to their ceiling and fall slowly, so in a short run the ceiling rules.
# The history of late acceptance sets how slowly the search cools, so it grows with the limit.
GRID = {
    "history_per_s": (2, 6, 20, 60),
    "prize_weight": (3, 10, 30, 100),
    "max_penalty": (50, 100, 300, 1000),
    "neighbours": (20, 50),
}


def solve(
    network: Network,
    limit_s: float,
    prize_weight: float,
    max_penalty: float,
    history_per_s: float,
    neighbours: int,
) -> list[list[int]]:
    kinds = [_kind(network, uav) for uav in range(len(network.starts))]
    data = _data(network, kinds, prize_weight)
    params = pyvrp.SolveParams(
        ils=pyvrp.IteratedLocalSearchParams(history_length=math.ceil(history_per_s * limit_s)),
        penalty=pyvrp.PenaltyParams(max_penalty=max_penalty),
        neighbourhood=pyvrp.search.NeighbourhoodParams(num_neighbours=neighbours),
    )
    best = pyvrp.solve(data, MaxRuntime(limit_s), collect_stats=False, params=params).best
    if not best.is_feasible() and max_penalty < _DEFAULT_CEILING:
        # The best ceiling is just above the one at which breaking rules pays. It gets another go.
        return solve(network, limit_s, prize_weight, 2 * max_penalty, history_per_s, neighbours)
    visits: list[list[int]] = [[] for _ in kinds]
    for route in best.routes() if best.is_feasible() else ():
        kind = list(Counter(kinds))[route.vehicle_type()]
        uav = next(uav for uav, own in enumerate(kinds) if own == kind and not visits[uav])
        visits[uav] = [stop.idx + stop.is_depot() * len(network.tasks) for stop in route][1:-1]
    return visits


def _kind(network: Network, uav: int) -> tuple:
    """UAVs that are alike share a vehicle type, which spares the search their permutations."""
    limits = (network.profile, network.capacity, network.until, network.endurance)
    return (network.mission.uavs[uav].position.xyz, *(limit[uav] for limit in limits))


def _data(network: Network, kinds: list[tuple], prize_weight: float) -> pyvrp.ProblemData:
    tasks, prizes, stay = len(network.tasks), network.prizes(prize_weight), network.stay.tolist()
    clients = [
        pyvrp.Client(
            task,
            delivery=[network.load[task]],
            service_duration=stay[task],
            tw_early=network.opens[task],
            tw_late=network.closes[task],
            prize=prizes[task],
            required=False,
        )
        for task in network.tasks
    ]
    vehicles = [
        pyvrp.VehicleType(
            count,
            capacity=[network.capacity[uav]],
            start_depot=uav,
            end_depot=network.end - tasks,
            tw_late=network.until[uav],
            max_distance=network.endurance[uav],
            profile=network.profile[uav],
            reload_depots=[base - tasks for base in network.bases if network.reloads],
        )
        for kind, count in Counter(kinds).items()
        for uav in [kinds.index(kind)]
    ]
    spots = [pyvrp.Location(place.position.x, place.position.y) for place in network.places]
    depots = [pyvrp.Depot(n, service_duration=stay[n]) for n in range(tasks, network.end + 1)]
    flights = [np.ascontiguousarray(matrix) for matrix in network.flights]
    return pyvrp.ProblemData([*spots, spots[-1]], clients, depots, vehicles, flights, flights)
