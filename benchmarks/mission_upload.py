"""Upload a 50-item mission over lossy links: `python benchmarks/mission_upload.py [TRIES]`.

The clock is virtual and the encoding real. Another mission is aboard before each try, and the
outcome is judged by the test autopilot's own store. Exits with 1 if the target is missed.
"""

import os
import statistics
import sys
import time
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(REPOSITORY), str(REPOSITORY / "test")]

from support.mavlink_bench import DIALECTS, Bench, holds, waypoints  # noqa: E402
from uav_scheduler.sim.autopilot.radio import Weather  # noqa: E402
from uav_scheduler.vehicle.mavlink.remote import VehicleError  # noqa: E402

ITEMS = 50
# Each link, and the share of tries that must get aboard.
LINKS = {
    "no loss, 100 ms round trip": (Weather(0, 0.05), 0.99),
    "20 % loss, 100 ms": (Weather(0.2, 0.05), 0.99),
    "20 % loss, 600 ms, repeats, reordering": (Weather(0.2, 0.2, 0.2, 0.1), 0.99),
    "50 % loss, 600 ms, repeats, reordering": (Weather(0.5, 0.2, 0.2, 0.1), 0.0),
}


def one_try(dialect: str, weather: Weather, seed: int) -> tuple[bool, bool, float]:
    """Whether it was reported as aboard, whether it is, and the seconds that it took."""
    bench, items = Bench(dialect, seed=seed), waypoints(ITEMS, seed)
    bench.install(waypoints(ITEMS, -1 - seed))
    bench.wait(1)
    vehicle = bench.vehicle()
    # It learns the link afresh, and does not start with the time-outs of a perfect one.
    del bench.link.vehicles[vehicle.system_id]
    bench.autopilot.port.weather = weather
    bench.vehicle()
    began_s, reported = bench.now_s, True
    try:
        bench.install(items)
    except VehicleError:
        reported = False
    return reported, holds(bench.autopilot, items), bench.now_s - began_s


def main() -> int:
    tries, met = int(sys.argv[1]) if sys.argv[1:] else 100, True
    began_s = time.perf_counter()
    print(
        "| Link | Autopilot | Aboard | Wrongly reported | Median | Longest |\n" + "|---" * 6 + "|"
    )
    for name, (weather, least) in LINKS.items():
        for dialect in DIALECTS:
            outcomes = [one_try(dialect, weather, seed) for seed in range(tries)]
            aboard = sum(reported and truly for reported, truly, _ in outcomes)
            wrong = sum(reported and not truly for reported, truly, _ in outcomes)
            seconds = [took_s for _, _, took_s in outcomes]
            times = f"{statistics.median(seconds):.0f} s | {max(seconds):.0f} s"
            print(f"| {name} | {dialect} | {aboard} of {tries} | {wrong} | {times} |", flush=True)
            met &= aboard >= least * tries and not wrong
    wall_s, load = time.perf_counter() - began_s, os.getloadavg()[0]
    print(f"{time.process_time():.0f} s of CPU, {wall_s:.0f} s of wall time, load {load:.1f}")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
