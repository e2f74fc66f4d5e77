"""Jobs placed along routes: on phones, and on the nodes that stay in radio range."""

from uav_scheduler.solvers.computing.along_routes import schedule
from uav_scheduler.solvers.computing.itinerary import Itinerary
from uav_scheduler.solvers.computing.links import Links
from uav_scheduler.solvers.computing.whole_mission import offload

__all__ = ["Itinerary", "Links", "offload", "schedule"]
