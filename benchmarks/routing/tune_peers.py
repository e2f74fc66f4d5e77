"""Choose each peer's settings for each family of missions, one setting at a time.

python benchmarks/routing/tune_peers.py [--limit S] [--family NAME] [--peer NAME]
"""

import argparse
import json
import statistics
import warnings
from functools import cache
from types import ModuleType

import checkout  # noqa: F401
from cases import TUNING_SEEDS, Case, generated, orienteering
from peers.network import InexpressibleError
from peers.roster import PEERS, SETTINGS
from trial import on_cpu_time, run_peer


def tune(peer: ModuleType, cases: list[Case], limit_s: float, settings: dict) -> dict:
    @cache
    def merit(*values: object) -> float:
        tried = dict(zip(settings, values, strict=True))
        trials = [run_peer(case, limit_s, peer, tried) for case in cases]
        mean = statistics.mean(trial.reward / (trial.record or 1) for trial in trials)
        print(f"{cases[0].family} {peer.NAME} {tried}: {mean:.4f}", flush=True)
        return mean

    for name, options in peer.GRID.items():
        varied = [settings, *(settings | {name: option} for option in options)]
        settings = max(varied, key=lambda tried: merit(*tried.values()))
    return settings


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--limit", type=float, default=10, help="seconds for each run")
    parser.add_argument("--family", action="append")
    parser.add_argument("--peer", action="append")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    cases = generated(TUNING_SEEDS[:2]) + orienteering(tuning=True, every=23)
    chosen = json.loads(SETTINGS.read_text())
    for peer in (peer for peer in PEERS if peer.NAME in (options.peer or [peer.NAME])):
        for family in options.family or chosen[peer.NAME]:
            own = [case for case in cases if case.family == family]
            try:
                chosen[peer.NAME][family] = tune(
                    peer, own, options.limit, chosen[peer.NAME][family]
                )
            except InexpressibleError as lack:
                print(f"{family} {peer.NAME}: cannot express {lack}")
            SETTINGS.write_text(json.dumps(chosen, indent=1) + "\n")


if __name__ == "__main__":
    with on_cpu_time():
        main()
