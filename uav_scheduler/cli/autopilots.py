"""`uav-scheduler autopilots`."""

import argparse
import time
from contextlib import closing

from uav_scheduler.cli import options as shared
from uav_scheduler.cli.failure import CommandFailedError
from uav_scheduler.files import load_mission
from uav_scheduler.model.errors import InputError
from uav_scheduler.vehicle.mavlink import require_pymavlink
from uav_scheduler.vehicle.mavlink.ports import PortError, open_port

_TICK_S = 0.02
# They are numbered from 1, and ground stations have the highest system ids.
_MOST_UAVS = 200


def add_to(add_parser: shared.AddParser) -> argparse.ArgumentParser:
    about = "stand in for a mission's autopilots, to rehearse over MAVLink with no simulator"
    parser = add_parser("autopilots", help=about, description=about)
    shared.add_mission(parser)
    add = parser.add_argument
    add(
        "--port",
        metavar="N",
        type=shared.whole(1, 65535),
        default=14550,
        help="UDP, on 127.0.0.1; default: 14550",
    )
    add("--autopilot", choices=("px4", "ardupilot"), help="what all play; default: each in turn")
    add("--loss", metavar="SHARE", type=float, default=0.0, help="of the packets, each way")
    add("--delay", metavar="S", type=float, default=0.0, help="of each packet, each way")
    return parser


def run(options: argparse.Namespace) -> int:
    if not 0 <= options.loss <= 1:
        raise InputError(f"--loss: should be a share from 0 to 1, not {options.loss}")
    if not 0 <= options.delay <= 60:
        raise InputError(f"--delay: should be from 0 to 60 seconds, not {options.delay}")
    mission = load_mission(options.mission)
    require_pymavlink()
    from uav_scheduler.sim.autopilot.fleet import AutopilotFleet
    from uav_scheduler.sim.autopilot.radio import Weather

    if not 1 <= len(mission.uavs) <= _MOST_UAVS:
        raise InputError(
            f"{options.mission}: has {len(mission.uavs)} UAVs; list from 1 to {_MOST_UAVS}"
        )
    url = f"udpout:127.0.0.1:{options.port}"
    dialects = [options.autopilot] if options.autopilot else ["px4", "ardupilot"]
    try:
        weather = Weather(options.loss, options.delay)
        fleet = AutopilotFleet(mission, lambda: open_port(url), dialects, weather)
    except InputError as error:
        raise InputError(f"{options.mission}: {error}") from None
    except PortError as error:
        raise CommandFailedError(str(error)) from None
    for id_, autopilot in fleet.autopilots.items():
        print(f"{id_} is system {autopilot.wire.system_id}, as {autopilot.dialect}")
    print(f"Sending to {url}. Ctrl-C ends it.", flush=True)
    began_s = time.monotonic()
    with closing(fleet):
        while True:
            fleet.advance(time.monotonic() - began_s)
            time.sleep(_TICK_S)
