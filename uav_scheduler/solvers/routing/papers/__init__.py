"""The routing methods of two papers. docs/routing-papers.md gives the readings and the results."""

from uav_scheduler.solvers.routing.papers.router import solve

__all__ = ["solve"]
