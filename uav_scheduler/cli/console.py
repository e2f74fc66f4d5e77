"""`uav-scheduler console`."""

import argparse
from importlib.util import find_spec

from uav_scheduler.cli import options as shared
from uav_scheduler.cli.failure import CommandFailedError
from uav_scheduler.console.access import TOKEN_VARIABLE, USUAL_PORT
from uav_scheduler.ros.console_link.description import LOOPBACK
from uav_scheduler.ros.names import require_ros_name


def add_to(add_parser: shared.AddParser) -> argparse.ArgumentParser:
    about = "serve the operator's web page for a scheduler that runs on ROS 2"
    parser = add_parser("console", help=about, description=about)
    parser.add_argument(
        "--namespace", metavar="NAME", default="", help="the scheduler's; default: none"
    )
    add_console_options(parser).add_argument(
        "--token",
        metavar="TEXT",
        help=f"ask browsers for this; default: ${TOKEN_VARIABLE}, or a new one if --host needs it",
    )
    return parser


def add_console_options(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("the console")
    group.add_argument(
        "--host",
        metavar="ADDRESS",
        default=LOOPBACK,
        help="listen here; any but a loopback address needs a token; default: this machine only",
    )
    group.add_argument(
        "--port",
        metavar="N",
        type=shared.whole(0, 65535),
        default=0,
        help=f"default: {USUAL_PORT}, or another if that is taken",
    )
    group.add_argument(
        "--tiles",
        metavar="SOURCE",
        default="",
        help="the map's background: an MBTiles file, or an address with {z}, {x} and {y}",
    )
    return group


def namespace_from(text: str) -> str:
    namespace = text.strip("/")
    for part in namespace.split("/") if namespace else ():
        require_ros_name(part, "the namespace")
    return namespace


def require_ros(what: str, or_else: str = "") -> None:
    if find_spec("rclpy") is None or find_spec("uav_scheduler.msg") is None:
        raise CommandFailedError(
            f"{what} needs ROS 2 and the generated messages; install with "
            f'`pip install ".[all]"` or `colcon build`{or_else}'
        )


def run(options: argparse.Namespace) -> int:
    namespace = namespace_from(options.namespace)
    require_ros("the console")
    from uav_scheduler.console.main import main

    return main(namespace, options.host, options.port, options.tiles, options.token)
