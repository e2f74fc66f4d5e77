"""Which UAV flies to which task, and when it goes back for a battery and cargo."""

from uav_scheduler.solvers.routing.problem import RoutingProblem, RoutingResult
from uav_scheduler.solvers.routing.router import solve, warm_up

__all__ = ["RoutingProblem", "RoutingResult", "solve", "warm_up"]
