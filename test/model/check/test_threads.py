"""The searcher and the node check routes at the same time, against the same cached zones."""

import subprocess
import sys

ASKED_AT_ONCE = """
import math, threading
from concurrent.futures import ThreadPoolExecutor
import shapely
from uav_scheduler.model.check.closures import Closure
from uav_scheduler.model.zones import Zone

# With many corners, the index takes long enough to build for the threads to meet.
angles = (math.tau * n / 5000 for n in range(5000))
rim = [{"x": 900 * math.cos(a), "y": 900 * math.sin(a)} for a in angles]
zone, together = Zone(id="z", polygon=rim, margin_m=5), threading.Barrier(3)
legs = shapely.linestrings([[(0, 0), (9, 9)], [(800, 800), (800, 700)], [(0, 0), (999, 0)]])

def ask(closure):
    together.wait()
    return closure.meets(legs).tolist()

with ThreadPoolExecutor(3) as pool:
    for _ in range(40):
        assert list(pool.map(ask, [Closure(zone)] * 3)) == [[True, False, True]] * 3
"""


def test_threads_may_ask_about_a_new_zone_at_once():
    """In a process of its own, as a failure is a crash."""
    subprocess.run([sys.executable, "-c", ASKED_AT_ONCE], check=True, timeout=120)
