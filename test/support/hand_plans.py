"""A mission small enough to check by hand, and plans for it written without any solver.

The UAV flies 10 m/s. Each 100 m costs 1 % of its battery, and so does each 10 s of hovering.
"""

from uav_scheduler.model.check import check
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Plan


def at(x, y=0, z=0):
    return {"x": x, "y": y, "z": z}


def hawk(**changes):
    usual = {"speed_mps": 10, "range_m": 10_000, "hover_endurance_s": 1000, "payload_kg": 2}
    return {"id": "hawk", "position": at(0)} | usual | changes


def mission(uav=None, task=None, **sections):
    """One base at the origin, and task `a` 1 km east with 20 s of service."""
    usual = {
        "bases": [{"id": "home", "position": at(0), "turnaround_s": 30}],
        "uavs": [hawk(**(uav or {}))],
        "tasks": [{"id": "a", "position": at(1000), "service_s": 20} | (task or {})],
    }
    return Mission.model_validate(usual | sections)


def stop(name, position, arrive_s, depart_s=None, **extra):
    kind = {None: "waypoint", "home": "base"}.get(name, "task")
    times = {"arrive_s": arrive_s, "depart_s": arrive_s if depart_s is None else depart_s}
    return {"kind": kind, "id": name, "position": position} | times | extra


def route(*stops, **extra):
    return {"uav": "hawk", "stops": stops} | extra


THERE = stop("a", at(1000), 100, 120)
BACK = stop("home", at(0), 220)


def broken(checked_mission, *routes, **plan):
    """The codes of the rules that a plan breaks."""
    violations = check(checked_mission, Plan.model_validate({"routes": routes} | plan))
    return [violation.rule for violation in violations]
