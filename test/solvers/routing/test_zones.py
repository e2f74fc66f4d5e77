import math
import subprocess
import sys

import pytest

from support.routing_missions import at, box, flying, ids, solved, task, uav
from uav_scheduler.model.zones import Zone

WALL = box("wall", 400, -300, 600, 900)


def planned(craft, tasks, zones):
    return solved([craft], tasks, iterations=50, zones=zones)


@pytest.mark.parametrize(
    "zones", [[WALL], [box("south", 400, -300, 600, 200), box("north", 400, 100, 600, 900)]]
)
def test_a_leg_takes_the_shorter_way_round(zones):
    stops = planned(uav(), [task("a", 1000)], zones).routes[0].stops
    assert [stop.kind for stop in stops] == ["waypoint"] * 2 + ["task"] + ["waypoint"] * 2 + [
        "base"
    ]
    assert stops[2].arrive_s == pytest.approx((500 + 200 + 500) / 10, abs=0.03)


def test_the_way_round_counts_against_the_battery():
    result = planned(uav(range_m=2200), [task("a", 1000)], [WALL])
    assert result.unassigned[0].reason == "out_of_range"


def test_a_uav_climbs_once_for_a_leg_with_turns():
    result = planned(uav(cruise_height_m=30), [task("a", 1000)], [WALL])
    assert result.routes[0].stops[2].arrive_s == pytest.approx(10 + 120 + 10, abs=0.03)


def test_a_task_in_the_pocket_of_a_concave_zone_is_reached():
    outline = [(4, -3), (9, -3), (9, -2), (5, -2), (5, 2), (9, 2), (9, 3), (4, 3)]
    cup = Zone(id="cup", polygon=[at(100 * x, 100 * y) for x, y in outline])
    metres = 500 + 500 + 100 + math.hypot(300, 200)
    assert planned(uav(), [task("a", 600)], [cup]).energy == pytest.approx(metres / 5000, abs=1e-3)


@pytest.mark.parametrize("spot", [(600, 0), (600, 900), (600.02, 300)])
def test_a_task_on_the_edge_is_served(spot):
    assert planned(uav(), [task("a", *spot)], [WALL]).reward == 1


def test_a_task_ringed_by_zones_is_reported():
    ring = [box("s", 400, -200, 800, -100), box("n", 400, 100, 800, 200)]
    ring += [box("w", 400, -200, 500, 200), box("e", 700, -200, 800, 200)]
    assert planned(uav(), [task("a", 600)], ring).unassigned[0].reason == "no_fly_zone"


def test_a_uav_caught_inside_leaves_by_the_shortest_way():
    route = planned(flying(uav(), 590, 0), [], [WALL]).routes[0]
    assert route.stops[0].position.xyz == pytest.approx((600, 0, 0), abs=0.1)
    assert ids(route)[-1] == "home"


ASKED_AT_ONCE = """
import pickle, threading
from concurrent.futures import ThreadPoolExecutor
import numpy as np, shapely
from uav_scheduler.model.zones import Zone
from uav_scheduler.solvers.routing.zones import ZoneMap

zones = ZoneMap((Zone(id="z", centre={"x": 0, "y": 0}, radius_m=300),))
# With many corners, the index takes long enough to build for the threads to meet.
unasked = pickle.dumps(shapely.segmentize(zones._closed, 0.05))
x, together = np.array([0.0, 900, 10, 800]), threading.Barrier(3)

def ask(_):
    together.wait()
    return zones.encloses(x, x).tolist()

with ThreadPoolExecutor(3) as pool:
    for _ in range(60):
        zones._closed = pickle.loads(unasked)
        assert list(pool.map(ask, range(3))) == [[True, False, True, False]] * 3
"""


def test_threads_may_ask_a_new_map_at_once():
    """In a process of its own, as a failure is a crash."""
    subprocess.run([sys.executable, "-c", ASKED_AT_ONCE], check=True, timeout=120)
