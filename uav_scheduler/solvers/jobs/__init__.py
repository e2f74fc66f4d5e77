"""Which UAV or ground computer runs each step of a compute job."""

from uav_scheduler.solvers.jobs.problem import JobProblem, JobResult, Node, OpenJob
from uav_scheduler.solvers.jobs.scheduler import solve, warm_up

__all__ = ["JobProblem", "JobResult", "Node", "OpenJob", "solve", "warm_up"]
