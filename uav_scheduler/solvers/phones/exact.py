"""Where `solvers.computing` imports `solve` from."""

from uav_scheduler.solvers.phones.solver import solve

__all__ = ["solve"]
