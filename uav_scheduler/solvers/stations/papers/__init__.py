"""The two-layer method of Abdel-Basset et al. (2025)."""

from uav_scheduler.solvers.stations.papers.deployment import deploy

__all__ = ["deploy"]
