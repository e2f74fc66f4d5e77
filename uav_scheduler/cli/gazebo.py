"""`uav-scheduler gazebo`."""

import argparse
import shlex
from pathlib import Path

from uav_scheduler.cli import options as shared
from uav_scheduler.model.errors import InputError
from uav_scheduler.ros.names import require_ros_names


def add_to(add_parser: shared.AddParser) -> argparse.ArgumentParser:
    about = "write a Gazebo world, its bridge configuration and a launch file for a mission"
    parser = add_parser("gazebo", help=about, description=about)
    shared.add_mission(parser)
    parser.add_argument("--out", metavar="FOLDER", type=Path, required=True, help="made if absent")
    parser.add_argument(
        "--speed",
        metavar="X",
        type=shared.positive,
        default=1.0,
        help="simulated seconds in a real one, at most; default: 1",
    )
    parser.add_argument("--force", action="store_true", help="replace files that are there")
    shared.add_task_file_options(parser)
    return parser


def run(options: argparse.Namespace) -> int:
    from uav_scheduler.files.gazebo import LAUNCH_FILE, gazebo_files
    from uav_scheduler.files.output import require_other_file, write_files

    mission, folder = shared.mission_from(options), options.out
    if not mission.uavs:
        raise InputError(f"{options.mission}: uavs: there is nothing to fly; add a UAV")
    require_ros_names(mission, options.mission)
    texts = gazebo_files(mission, options.speed)
    files = {folder / name: text.encode() for name, text in texts.items()}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        changed = [
            path for path, data in files.items() if path.exists() and path.read_bytes() != data
        ]
    except OSError as error:
        raise InputError(
            f"{error.filename}: cannot be used: {error.strerror}; "
            "give --out a folder that you may write to"
        ) from None
    for path in changed:
        require_other_file(path, shared.input_files(options))
    if changed and not options.force:
        raise InputError(
            f"{changed[0]}: is there already, and differs; add --force to replace it, "
            "or name another folder"
        )
    write_files(files)
    print(f"Wrote {', '.join(texts)} in {folder}. To fly the mission:")
    print(f"  ros2 launch {shlex.quote(str(folder.absolute() / LAUNCH_FILE))}")
    return 0
