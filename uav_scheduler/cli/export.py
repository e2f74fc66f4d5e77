"""`uav-scheduler export`."""

import argparse

from uav_scheduler.cli import options as shared
from uav_scheduler.cli.plan_source import add_plan_source, input_paths, plan_from
from uav_scheduler.model.errors import InputError

_FORMATS = ("qgc", "waypoints", "geojson", "kml", "csv")


def add_to(add_parser: shared.AddParser) -> argparse.ArgumentParser:
    about = "write a plan for QGroundControl, Mission Planner, a map or a spreadsheet"
    parser = add_parser("export", help=about, description=about)
    add_plan_source(parser)
    parser.add_argument(
        "--format",
        required=True,
        type=str.lower,
        choices=_FORMATS,
        help="qgc is for QGroundControl, and waypoints for Mission Planner",
    )
    # Not a Path, which would drop the slash that marks a folder.
    parser.add_argument(
        "--out",
        metavar="PATH",
        required=True,
        help="a file, or a folder. qgc and waypoints write one file for each sortie",
    )
    parser.add_argument("--uav", metavar="ID", help="only this UAV's sorties")
    parser.add_argument(
        "--sortie", metavar="N", type=shared.whole(1), help="only each UAV's Nth sortie, from 1"
    )
    parser.add_argument(
        "--autopilot",
        choices=("px4", "ardupilot"),
        default="px4",
        help="the firmware that a qgc plan is for; default: px4",
    )
    return parser


def run(options: argparse.Namespace) -> int:
    from uav_scheduler.files.export import Pick, export, save_exports

    plan, pick = plan_from(options), Pick(options.uav, options.sortie)
    try:
        exports = export(plan, options.format, pick, options.autopilot)
    except InputError as error:
        raise InputError(f"{options.plan}: {error}") from None
    paths = save_exports(exports, options.out, input_paths(options), whole=pick.is_whole)
    said = shared.stream_for_messages(paths[0])
    if len(paths) > 1:
        print(f"A file holds one sortie, so there are {len(paths):,} files.", file=said)
    for path, written in zip(paths, exports, strict=True):
        print(f"Wrote {path}: {written.about}.", file=said)
    return 0
