"""`uav-scheduler demo`."""

import argparse
import os
import signal
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from pathlib import Path

from uav_scheduler.cli import options as shared
from uav_scheduler.cli.console import add_console_options, namespace_from, require_ros
from uav_scheduler.cli.failure import CommandFailedError
from uav_scheduler.cli.first_run import compile_kernels
from uav_scheduler.console.access import TOKEN_VARIABLE, listen, token_for
from uav_scheduler.console.tiles import tiles_from
from uav_scheduler.resources import share_path
from uav_scheduler.ros.console_link.description import LOOPBACK, NEEDS_NICEGUI, console_node
from uav_scheduler.ros.description import NodeSpec
from uav_scheduler.ros.names import require_ros_names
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
        help="times faster than real time, where the machine keeps up; default: 50",
    )
    parser.add_argument(
        "--namespace", metavar="NAME", help="the ROS namespace; default: a new one for each run"
    )
    console = add_console_options(parser)
    console.add_argument("--no-console", action="store_true", help="serve no web page")
    console.add_argument(
        "--keep-open",
        action="store_true",
        help="when the mission's work is over, keep the fleet ready for more until Ctrl-C",
    )
    shared.add_solving_options(parser)
    return parser


def run(options: argparse.Namespace) -> int:
    options.mission = options.mission or share_path("examples", "flood.yaml")
    # A namespace of its own keeps a demo from commanding any other fleet on this machine.
    namespace = namespace_from(options.namespace or f"demo_{os.getpid()}")
    choice, mission = Choice.of(options.solver), shared.mission_from(options)
    require_ros_names(mission, options.mission)
    shared.require_usable_out(options)
    require_ros("demo", ", or use `simulate`, which needs no ROS")
    show = partial(print, file=shared.stream_for_messages(options.out), flush=True)
    console = _console_from(options, show)
    compile_kernels(choice, None)
    from uav_scheduler.ros.demo import fly
    from uav_scheduler.ros.supervisor import NodeFailedError

    show(
        f"Flying {options.mission.name} at up to {options.speed:g} times real time, in the ROS "
        f"namespace /{namespace}\nUAVs: {len(mission.uavs)}, devices: {len(mission.devices)}, "
        f"tasks: {len(mission.tasks)}, jobs: {len(mission.jobs)}. Ctrl-C stops it.\n"
    )
    if console is not None and not options.keep_open:
        show("To try the console at leisure, add --keep-open --speed 10.")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    effort = shared.effort_from(options)
    try:
        flown = fly(
            mission,
            effort,
            options.solver,
            options.speed,
            namespace,
            show,
            console,
            options.keep_open,
        )
    except NodeFailedError as error:
        raise CommandFailedError(error) from None
    show()
    shared.deliver(flown, options, flown=True)
    return 0


def _console_from(options: argparse.Namespace, show: Callable[[str], None]) -> NodeSpec | None:
    if options.no_console:
        return None
    if find_spec("nicegui") is None:
        show(f"There is no web page: {NEEDS_NICEGUI}")
        return None
    # Bad input is told now, and not by a child process once the rest has started.
    tiles_from(options.tiles)
    token_for(options.host, os.environ.get(TOKEN_VARIABLE))
    if options.port or options.host != LOOPBACK:
        listen(options.host, options.port).close()
    return console_node(options.host, options.port, options.tiles)
