"""`uav-scheduler upload`."""

import argparse
import logging
from contextlib import ExitStack, closing
from pathlib import Path

from uav_scheduler.cli import options as shared
from uav_scheduler.cli.failure import CommandFailedError
from uav_scheduler.files import load_plan
from uav_scheduler.model.errors import InputError
from uav_scheduler.vehicle.mavlink import require_pymavlink
from uav_scheduler.vehicle.mavlink.ports import PortError, open_port
from uav_scheduler.vehicle.mavlink.sorties import Sortie, sorties_of

_log = logging.getLogger(__name__)


def add_to(add_parser: shared.AddParser) -> argparse.ArgumentParser:
    about = "load one UAV's next sortie into its autopilot and read it back; never arms"
    parser = add_parser("upload", help=about, description=about)
    add = parser.add_argument
    add("plan", metavar="PLAN", type=Path, help="a JSON file from `plan --out`")
    add("--uav", metavar="ID", required=True, help="whose sortie to load")
    add(
        "--connect",
        metavar="URL",
        required=True,
        help="udpin:127.0.0.1:14550, udpout:HOST:PORT, tcp:HOST:PORT, or /dev/ttyUSB0,57600",
    )
    add("--sortie", metavar="N", type=shared.whole(1), default=1, help="which flight; default: 1")
    add("--system-id", metavar="N", type=shared.whole(1, 255), help="which of several vehicles")
    add("--signing-key-file", metavar="FILE", type=Path, help="sign, and trust only what is signed")
    add("--share-with", metavar="URL", help="pass all traffic on, as to udpout:127.0.0.1:14550")
    add(
        "--wait",
        metavar="S",
        type=shared.positive,
        default=10,
        help="for a heartbeat; default: 10",
    )
    return parser


def run(options: argparse.Namespace) -> int:
    sortie, count = _chosen_sortie(options)
    require_pymavlink()
    from uav_scheduler.vehicle.mavlink.link import Link
    from uav_scheduler.vehicle.mavlink.remote import VehicleError
    from uav_scheduler.vehicle.mavlink.upload import run_in_real_time, upload
    from uav_scheduler.vehicle.mavlink.wire import read_key

    key = read_key(options.signing_key_file) if options.signing_key_file else None
    try:
        with ExitStack() as ports:
            port = ports.enter_context(closing(open_port(options.connect)))
            url = options.share_with
            link = Link(port, key, ports.enter_context(closing(open_port(url))) if url else None)
            procedure = upload(link, sortie, options.system_id, options.wait, _log.warning)
            try:
                vehicle, items = run_in_real_time(link, procedure)
            except KeyboardInterrupt:
                if link.vehicles:
                    _log.warning("the mission aboard may be half written, so do not fly it")
                raise
    except PortError as error:
        raise CommandFailedError(str(error)) from None
    except VehicleError as error:
        raise CommandFailedError(f"{options.connect}: the sortie is not aboard: {error}") from None
    print(
        f"Sortie {options.sortie} of {count} for {sortie.uav.id} is aboard system "
        f"{vehicle.system_id} ({vehicle.dialect.title}): {len(items)} items, read back and equal."
    )
    print(_briefing(sortie))
    return 0


def _briefing(sortie: Sortie) -> str:
    tasks = [stop.id or "" for stop in sortie.stops if stop.kind == "task"]
    amsl_m, cruise_m = sortie.origin.amsl_m, sortie.uav.cruise_height_m or 0.0
    if amsl_m is None:
        height = f"{cruise_m - sortie.start.z:.0f} m above its take-off point"
    else:
        height = f"{amsl_m + cruise_m:.0f} m above sea level"
    return (
        f"Tasks: {', '.join(tasks) or 'none'}.\n"
        f"It cruises {height}, whatever the terrain.\n"
        f"It is not armed. The plan has it take off at {sortie.start_s:.0f} s."
    )


def _chosen_sortie(options: argparse.Namespace) -> tuple[Sortie, int]:
    plan = load_plan(options.plan)
    try:
        sorties = sorties_of(plan, options.uav)
    except InputError as error:
        raise InputError(f"{options.plan}: {error}") from None
    if not sorties:
        raise CommandFailedError(
            f"{options.plan}: {options.uav} has nothing to fly; name a UAV that has a route"
        )
    if options.sortie > len(sorties):
        raise InputError(f"--sortie: {options.uav} flies {len(sorties)}; give 1 to {len(sorties)}")
    sortie = sorties[options.sortie - 1]
    name = f"sortie {options.sortie} of {options.uav} in {options.plan}"
    if warning := sortie.weigh_the_climbs(name):
        _log.warning("%s", warning)
    return sortie, len(sorties)
