"""`uav-scheduler generate`."""

import argparse
import json
from pathlib import Path

from uav_scheduler.cli import options as shared
from uav_scheduler.files.output import write_file
from uav_scheduler.model.mission import Mission
from uav_scheduler.sim import generators

_MOST_TASKS = 100_000
_WIDEST_M = 1_000_000


def add_to(add_parser: shared.AddParser) -> argparse.ArgumentParser:
    about = "write a random mission with the settings of a paper"
    parser = add_parser("generate", help=about, description=about)
    papers = parser.add_subparsers(required=True, dest="paper")

    li = _add_paper(papers.add_parser, "li", "Li (2023): four UAVs and no bases", "reward")
    li.add_argument(
        "--tau",
        metavar="S",
        type=shared.positive,
        default=90.0,
        help="a service takes from S to 2S seconds; default: 90",
    )

    rise = _add_paper(papers.add_parser, "rise", "Fei et al. (2022): bases and late tasks", "count")
    rise.add_argument(
        "--late",
        metavar="N",
        type=shared.whole(0, _MOST_TASKS),
        default=50,
        help="more tasks, announced at 200 s; default: 50",
    )
    rise.add_argument(
        "--uavs", metavar="N", type=shared.whole(1, 1000), default=6, help="default: 6"
    )
    rise.add_argument("--static", action="store_true", help="announce the late tasks at the start")

    about = "Abdel-Basset et al. (2025): people who need edge stations, and no UAVs"
    stations = _add_mission(papers.add_parser, "stations", about, "demands", 100)
    stations.add_argument(
        "--side",
        metavar="M",
        type=shared.whole(1, _WIDEST_M),
        help="of the square that they stand in, in metres; default: the paper's for their number",
    )
    return parser


def _add_mission(
    add_parser: shared.AddParser, name: str, about: str, counted: str, size: int
) -> argparse.ArgumentParser:
    parser = add_parser(name, help=about, description=about)
    parser.add_argument(
        "--out", metavar="FILE", type=Path, required=True, help="YAML, or JSON if it ends in .json"
    )
    parser.add_argument(
        "--size",
        metavar="N",
        type=shared.whole(1, _MOST_TASKS),
        default=size,
        help=f"{counted}; default: {size}",
    )
    parser.add_argument("--seed", metavar="N", type=shared.whole(0), default=0, help="default: 0")
    return parser


def _add_paper(
    add_parser: shared.AddParser, name: str, about: str, objective: generators.Objective
) -> argparse.ArgumentParser:
    parser = _add_mission(add_parser, name, about, "tasks", 200)
    parser.add_argument(
        "--objective",
        choices=("reward", "count"),
        default=objective,
        help=f"random rewards, or 1 for each task; default: {objective}",
    )
    return parser


def run(options: argparse.Namespace) -> int:
    out: Path = options.out
    mission = _mission(options)
    write_file(out, _text(mission, is_json=out.suffix.lower() == ".json").encode())
    work = f"{len(mission.uavs):,} UAVs and {len(mission.tasks):,} tasks"
    report = f"Wrote {f'{len(mission.demands):,} demands' if mission.demands else work} to {out}."
    print(report, file=shared.stream_for_messages(out))
    return 0


def _mission(options: argparse.Namespace) -> Mission:
    if options.paper == "stations":
        return generators.stations(options.size, options.seed, options.side)
    if options.paper == "li":
        return generators.li(options.size, options.tau, options.seed, objective=options.objective)
    return generators.rise(
        options.seed,
        dynamic=not options.static,
        tasks=options.size,
        late_tasks=options.late,
        uavs=options.uavs,
        objective=options.objective,
    )


def _text(mission: Mission, is_json: bool) -> str:
    """One line for each base, UAV, task and demand."""
    data = mission.model_dump(mode="json", exclude_unset=True)
    sections = {key: [json.dumps(item) for item in items] for key, items in data.items()}
    if is_json:
        lists = (f' "{key}": [\n  ' + ",\n  ".join(rows) + "]" for key, rows in sections.items())
        return f'{{"version": {mission.version},\n' + ",\n".join(lists) + "}\n"
    lines = [f"version: {mission.version}"]
    for key, rows in sections.items():
        # JSON is YAML, and generated names are plain words that need no quotes there.
        lines += [f"{key}:", *("  - " + row.replace('"', "") for row in rows)]
    return "\n".join(lines) + "\n"
