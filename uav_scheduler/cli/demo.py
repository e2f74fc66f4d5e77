"""`uav-scheduler demo`."""

import argparse
import os
import signal
from importlib.util import find_spec
from pathlib import Path

from uav_scheduler.cli import options as shared
from uav_scheduler.cli.failure import CommandFailedError
from uav_scheduler.cli.first_run import compile_kernels
from uav_scheduler.resources import share_path
from uav_scheduler.ros.names import require_ros_name, require_ros_names
from uav_scheduler.solvers.choice import Choice


def add_to(add_parser: shared.AddParser) -> argparse.ArgumentParser:
    about = "fly a mission with the scheduler and a fake fleet as separate ROS 2 processes"
    parser = add_parser("demo", help=about, description=about)
    parser.add_argument(
        "mission", metavar="MISSION", type=Path, nargs="?", help="default: the flood example"
    )
    parser.add_argument(
        "--speed",
        metavar="X",
        type=shared.positive,
        default=50.0,
        help="times faster than real time, where the machine keeps up; default 50",
    )
    parser.add_argument(
        "--namespace", metavar="NAME", help="the ROS namespace; default: a new one for each run"
    )
    shared.add_solving_options(parser)
    return parser


def run(options: argparse.Namespace) -> int:
    options.mission = options.mission or share_path("examples", "flood.yaml")
    # A namespace of its own keeps a demo from commanding any other fleet on this machine.
    namespace = (options.namespace or f"demo_{os.getpid()}").strip("/")
    for part in namespace.split("/"):
        require_ros_name(part, "the namespace")
    choice, mission = Choice.of(options.solver), shared.mission_from(options)
    require_ros_names(mission, options.mission)
    shared.require_usable_out(options)
    _require_ros()
    compile_kernels(choice, None)
    from uav_scheduler.ros.demo import fly
    from uav_scheduler.ros.supervisor import NodeFailedError

    print(
        f"Flying {options.mission.name} at up to {options.speed:g} times real time, in the ROS "
        f"namespace /{namespace}\nUAVs: {len(mission.uavs)}, devices: {len(mission.devices)}, "
        f"tasks: {len(mission.tasks)}, jobs: {len(mission.jobs)}. Ctrl-C stops it.\n",
        flush=True,
    )
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    effort = shared.effort_from(options)
    try:
        flown = fly(mission, effort, options.solver, options.speed, namespace, _show)
    except NodeFailedError as error:
        raise CommandFailedError(error) from None
    print()
    shared.deliver(flown, options, flown=True)
    return 0


def _show(line: str) -> None:
    print(line, flush=True)


def _require_ros() -> None:
    if find_spec("rclpy") is None or find_spec("uav_scheduler.msg") is None:
        raise CommandFailedError(
            'demo needs ROS 2 and the generated messages; install with `pip install ".[all]"` or '
            "`colcon build`, or use `simulate`, which needs no ROS"
        )
