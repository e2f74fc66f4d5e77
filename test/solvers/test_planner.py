"""One time limit for a whole plan."""

import subprocess
import sys

FIRST_PLAN = """
import sys
from types import SimpleNamespace
from uav_scheduler.model.mission import Mission
from uav_scheduler.solvers import planner
from uav_scheduler.solvers.budget import Budget
from uav_scheduler.solvers.effort import Effort

def libraries():
    return {name for name in sys.modules if name.startswith(("scipy", "shapely"))}

loaded = []
planner.Budget = SimpleNamespace(of=lambda effort: loaded.append(libraries()) or Budget.of(effort))
home, away = {"x": 0, "y": 0}, {"x": 400, "y": 0}
mission = Mission(
    bases=[{"id": "home", "position": home}],
    uavs=[{"id": "hawk", "position": home, "speed_mps": 10, "range_m": 9000, "cpu_hz": 1e10}],
    demands=[{"id": "d", "position": away, "cycles": 1.2e9}],
    no_fly=[{"id": "z", "centre": {"x": 200, "y": 0}, "radius_m": 50}],
)
assert planner.plan_mission(mission, Effort(iterations=1)).stations
assert libraries() == loaded[0], sorted(libraries() - loaded[0])[:5]
"""


def test_no_slow_import_eats_the_time_limit_of_a_first_plan():
    subprocess.run([sys.executable, "-c", FIRST_PLAN], check=True, timeout=600)
