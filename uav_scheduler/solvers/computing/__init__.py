"""Jobs placed along routes: on phones, and on the nodes that stay in radio range."""

from uav_scheduler.solvers.computing.whole_mission import offload

__all__ = ["offload"]
