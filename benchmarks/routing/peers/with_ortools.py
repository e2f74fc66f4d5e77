"""OR-Tools: a disjunction for each task, optional copies of the bases, and matrices held in C++."""

import math

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from peers.network import Network

NAME = "OR-Tools"
WATCHES_THE_WALL = True
GRID = {
    "prize_weight": (1, 3, 10, 100),
    "first": ("PARALLEL_CHEAPEST_INSERTION", "LOCAL_CHEAPEST_INSERTION", "PATH_CHEAPEST_ARC"),
    "guidance": (0.03, 0.1, 0.5),
}


def solve(
    network: Network, limit_s: float, prize_weight: float, first: str, guidance: float
) -> list[list[int]]:
    # A node is visited at most once, so each reload needs its own copy of a base.
    loads = math.ceil(sum(network.load) / min(network.capacity)) if network.reloads else 0
    copies = [*network.bases] * math.ceil(loads / max(1, len(network.bases)))
    nodes = [*network.tasks, *network.starts, network.end, *copies]
    fleet, end = len(network.starts), nodes.index(network.end)
    manager = pywrapcp.RoutingIndexManager(len(nodes), fleet, [*network.starts], [end] * fleet)
    model = pywrapcp.RoutingModel(manager)
    _add_time(network, nodes, manager, model)
    if any(network.load):
        _add_cargo(network, len(copies), manager, model)
    for task, prize in enumerate(network.prizes(prize_weight)):
        model.AddDisjunction([manager.NodeToIndex(task)], prize)
    for copy in range(end + 1, len(nodes)):
        model.AddDisjunction([manager.NodeToIndex(copy)], 0)

    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = getattr(routing_enums_pb2.FirstSolutionStrategy, first)
    guided = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    search.local_search_metaheuristic = guided
    search.guided_local_search_lambda_coefficient = guidance
    search.time_limit.FromMilliseconds(round(1000 * limit_s))
    solution = model.SolveWithParameters(search)

    visits: list[list[int]] = [[] for _ in range(fleet)]
    for uav in range(fleet) if solution else ():
        index = model.Start(uav)
        while not model.IsEnd(index := solution.Value(model.NextVar(index))):
            visits[uav].append(nodes[manager.IndexToNode(index)])
    return visits


def _add_time(
    network: Network,
    nodes: list[int],
    manager: pywrapcp.RoutingIndexManager,
    model: pywrapcp.RoutingModel,
) -> None:
    def by_uav(matrices: list[np.ndarray]) -> list[int]:
        known = [model.RegisterTransitMatrix(m[np.ix_(nodes, nodes)].tolist()) for m in matrices]
        return [known[profile] for profile in network.profile]

    flying = by_uav(network.flights)
    busy = by_uav([flights + network.stay[:, None] for flights in network.flights])
    model.AddDimensionWithVehicleTransits(busy, network.horizon, network.horizon, True, "time")
    clock = model.GetDimensionOrDie("time")
    for task in network.tasks:
        window = network.opens[task], network.closes[task]
        clock.CumulVar(manager.NodeToIndex(task)).SetRange(*window)
    for uav, until in enumerate(network.until):
        model.SetArcCostEvaluatorOfVehicle(flying[uav], uav)
        clock.CumulVar(model.End(uav)).SetMax(until)
    if min(network.endurance) < network.horizon:
        model.AddDimensionWithVehicleTransitAndCapacity(flying, 0, network.endurance, True, "range")


def _add_cargo(
    network: Network,
    copies: int,
    manager: pywrapcp.RoutingIndexManager,
    model: pywrapcp.RoutingModel,
) -> None:
    """A reload takes off the largest load, and its slack puts back what was too much."""
    most = max(network.capacity)
    changes = [*network.load, *[0] * (len(network.starts) + 1), *[-most] * copies]
    delivered = model.RegisterUnaryTransitVector(changes)
    slack = most if copies else 0
    model.AddDimensionWithVehicleCapacity(delivered, slack, network.capacity, True, "cargo")
    for task in network.tasks:
        model.GetDimensionOrDie("cargo").SlackVar(manager.NodeToIndex(task)).SetValue(0)
