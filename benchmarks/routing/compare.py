"""Our router against PyVRP, VROOM and OR-Tools: a table, and a plot of reward against wall time.

python benchmarks/routing/compare.py [--all] [--plot FILE] [--trials FILE]
"""

import argparse
import json
import os
import sys
import warnings
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

import checkout  # noqa: F401
from cases import REPORTED_SEEDS, Case, generated, orienteering
from peers.network import InexpressibleError
from peers.roster import PEERS, SETTINGS
from report import plot, table
from trial import Trial, on_cpu_time, run_ours, run_peer

from uav_scheduler.solvers.routing import warm_up

_PEER_LIMITS_S = (0.1, 1, 10)
# Short runs vary most, and cost little to repeat. The table gives the mean of these seeds.
_OUR_SEEDS = {0.03: range(5), 0.1: range(5), 1: range(1)}


def trials_of(case: Case, lacks: dict[tuple[str, str], str]) -> Iterator[Trial]:
    """All solvers take a mission in turn, so a busy spell falls on them alike."""
    for limit_s, seeds in _OUR_SEEDS.items():
        yield from (run_ours(case, limit_s, seed) for seed in seeds)
    for peer in PEERS:
        settings = json.loads(SETTINGS.read_text())[peer.NAME][case.family]
        try:
            yield from (run_peer(case, limit_s, peer, settings) for limit_s in _PEER_LIMITS_S)
        except InexpressibleError as lack:
            lacks[case.family, peer.NAME] = str(lack)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", action="store_true", help="every reported mission: two hours")
    parser.add_argument("--plot", type=Path, help="write the plot here")
    parser.add_argument("--trials", type=Path, help="write every run here, as JSON")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    warm_up()
    cases = generated(REPORTED_SEEDS if options.all else REPORTED_SEEDS[:3])
    cases += orienteering(tuning=False, every=1 if options.all else 17)
    trials, lacks = [], {}
    for case in cases:
        print(f"{case.family} {case.name}, load {os.getloadavg()[0]:.1f}", file=sys.stderr)
        trials += trials_of(case, lacks)
        if options.trials:
            options.trials.write_text(json.dumps([asdict(trial) for trial in trials], indent=1))
    print(table(trials, lacks))
    if options.plot:
        plot(trials, options.plot)


if __name__ == "__main__":
    with on_cpu_time():
        main()
