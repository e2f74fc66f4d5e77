"""Seeded simulations that mix every kind of fault. `--seed N` replays one, and tells its story.

python benchmarks/fault_campaign.py [--runs N] [--first SEED] [--jobs N] [--seed N] [--mavlink]
"""

import argparse
import sys
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))
sys.path.insert(0, str(Path(__file__).parents[1] / "test"))

from support.faults import Faulty
from support.mavlink_faults import FaultyField
from uav_scheduler.sim.progress import Progress


def run(mavlink: bool, seed: int) -> tuple[Counter, str | None]:
    try:
        return (FaultyField(seed).judge() if mavlink else tally_of(Faulty(seed))), None
    except Exception as error:  # noqa: BLE001
        place = traceback.extract_tb(error.__traceback__)[-1]
        return Counter(), f"seed {seed}: {place.name}: {error!r:.300} at `{place.line}`"


def tally_of(simulation: Faulty) -> Counter:
    record = simulation.judge()
    served, mission = simulation.served(), simulation.mission
    tally = Counter(event.kind for event in mission.events)
    tally.update(
        {
            "tasks": len(mission.tasks),
            "tasks done": record.metrics["tasks_served"],
            "tasks flown twice, and credited once": len(served) - len(set(served)),
            "jobs": len(mission.jobs),
            "stations": len(record.stations),
            "restarts": simulation.restarts - 1,
            "reboots of nodes": simulation.reboots,
        }
    )
    return tally


def replay(seed: int) -> None:
    simulation, progress = Faulty(seed), Progress()
    print(simulation.mission.model_dump_json(exclude_none=True, exclude_defaults=True))
    try:
        simulation.judge()
    finally:
        print(*filter(None, map(progress.line, simulation.said)), sep="\n")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=10_000)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--jobs", type=int, help="processes; default: one for each core")
    parser.add_argument("--seed", type=int)
    parser.add_argument("--mavlink", action="store_true", help="fly test autopilots; far slower")
    options = parser.parse_args()
    if options.seed is not None and options.mavlink:
        print(FaultyField(options.seed).judge())
        return 0
    if options.seed is not None:
        replay(options.seed)
        return 0
    total, failed = Counter(), 0
    with ProcessPoolExecutor(options.jobs) as pool:
        seeds = range(options.first, options.first + options.runs)
        for tally, failure in pool.map(partial(run, options.mavlink), seeds, chunksize=10):
            total += tally
            if failure:
                failed += 1
                print(failure, flush=True)
    print(f"{options.runs:,} runs, {failed} failed;", dict(sorted(total.items())))
    return int(failed > 0)


if __name__ == "__main__":
    sys.exit(main())
