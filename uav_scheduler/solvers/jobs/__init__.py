"""Which UAV or ground computer runs each step of a compute job."""

from uav_scheduler.solvers.jobs.earliest_finish import solve
from uav_scheduler.solvers.jobs.problem import JobProblem, JobResult, Node, OpenJob

__all__ = ["JobProblem", "JobResult", "Node", "OpenJob", "solve"]
