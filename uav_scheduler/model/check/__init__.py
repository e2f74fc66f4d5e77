"""The plan checker. It recomputes a plan from the mission, and shares no code with the solvers."""

from uav_scheduler.model.check.route import check_route
from uav_scheduler.model.check.violation import Violation
from uav_scheduler.model.check.whole_plan import check

__all__ = ["Violation", "check", "check_route"]
