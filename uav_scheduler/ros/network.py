"""Keeps DDS on loopback, or puts it on a field network if `UAV_SCHEDULER_PEERS` names hosts.

Run as a module, it prints the same settings for a shell, and so for any other ROS program.
"""

import hashlib
import os
import re
import shlex
import sys
from collections.abc import Collection, Mapping
from importlib.metadata import distributions
from ipaddress import IPv4Address
from pathlib import Path

from uav_scheduler.model.errors import InputError
from uav_scheduler.resources import share_path
from uav_scheduler.ros.home import home_folder

PEERS = "UAV_SCHEDULER_PEERS"
_RANGE = "ROS_AUTOMATIC_DISCOVERY_RANGE"
# Fast DDS 3 (Kilted) reads the first, and Fast DDS 2 (Jazzy) the second.
_PROFILE, _OLD_PROFILE = "FASTDDS_DEFAULT_PROFILES_FILE", "FASTRTPS_DEFAULT_PROFILES_FILE"
# Each costs a packet in every announcement, whether or not there is such a process.
_PROCESSES_CALLED = 8
_LAST_DOMAIN = 232


def dds_settings(environment: Mapping[str, str]) -> dict[str, str]:
    """The variables to set before ROS starts."""
    peers = _peers(environment.get(PEERS, ""))
    folder = home_folder(environment)
    theirs = _other_setting(environment, ours=(folder, share_path("config")))
    variable = _OLD_PROFILE if _has_fast_dds_2(environment) else _PROFILE
    if peers is None:
        range_ = environment.get(_RANGE) or "LOCALHOST"
        if theirs or range_ != "LOCALHOST":
            return {_RANGE: range_}
        path = share_path("config", "this_machine.xml")
    elif theirs:
        raise InputError(
            f"{PEERS} sets up Fast DDS, and {theirs} asks for something else; unset one of them"
        )
    else:
        profile = _profile(peers, _domain(environment))
        if variable == _OLD_PROFILE:
            profile = profile.replace("heartbeat_period", "heartbeatPeriod")
        path = _store(profile, folder)
    # With any other range, rmw_fastrtps adds multicast, or transports of its own.
    return {_RANGE: "SYSTEM_DEFAULT", variable: str(path)}


def _has_fast_dds_2(environment: Mapping[str, str]) -> bool:
    # The wheels set no ROS_DISTRO.
    installed = (each.version for each in distributions(name="rclpy"))
    return environment.get("ROS_DISTRO") == "jazzy" or next(installed, "").startswith("7.")


def _peers(text: str) -> list[IPv4Address] | None:
    """The other hosts, or None if nothing is named."""
    words = re.findall(r"[^\s,;]+", text)
    peers = set()
    for word in words:
        try:
            peer = IPv4Address("127.0.0.1" if word == "localhost" else word)
        except ValueError:
            peer = None
        if peer is None or peer.is_multicast or peer.is_unspecified or peer.is_reserved:
            raise InputError(
                f"{PEERS}: {word!r} is not the IPv4 address of one host; "
                "list addresses such as 192.168.1.10, between spaces or commas"
            )
        peers.add(peer)
    return sorted(peer for peer in peers if not peer.is_loopback) if words else None


def _domain(environment: Mapping[str, str]) -> int:
    text = environment.get("ROS_DOMAIN_ID") or "0"
    if not re.fullmatch("[0-9]{1,3}", text) or int(text) > _LAST_DOMAIN:
        raise InputError(f"ROS_DOMAIN_ID: should be from 0 to {_LAST_DOMAIN}, not {text!r}")
    return int(text)


def _other_setting(environment: Mapping[str, str], ours: Collection[Path]) -> str | None:
    """A variable by which the user has set up DDS in some other way."""
    if "fastrtps" not in (environment.get("RMW_IMPLEMENTATION") or "fastrtps"):
        return "RMW_IMPLEMENTATION"
    for name in (_PROFILE, _OLD_PROFILE, "ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER"):
        if environment.get(name) and Path(environment[name]).parent not in ours:
            return name
    return None


def _profile(peers: list[IPv4Address], domain: int) -> str:
    # The discovery port of a host's n-th process, by section 9.6.1.1 of the RTPS specification.
    ports = [7410 + 250 * domain + 2 * n for n in range(_PROCESSES_CALLED)]
    locators = "".join(
        f"<locator><udpv4><address>{peer}</address><port>{port}</port></udpv4></locator>\n"
        for peer in peers
        for port in ports
    )
    shipped = share_path("config", "field_network.xml").read_text(encoding="utf-8")
    return shipped.replace("</initialPeersList>", f"{locators}</initialPeersList>")


def _store(profile: str, folder: Path) -> Path:
    path = folder / f"field_network_{hashlib.sha256(profile.encode()).hexdigest()[:12]}.xml"
    # Nodes start together, and one that read half a file would fall back to multicast.
    draft = path.with_suffix(f".{os.getpid()}")
    try:
        if not path.is_file() or path.read_bytes() != profile.encode():
            folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(profile.encode())
            draft.replace(path)
    except OSError as error:
        raise InputError(
            f"{path}: cannot write the DDS settings ({error.strerror}); "
            "set ROS_HOME to a folder that can be written"
        ) from None
    return path


def main() -> int:
    try:
        for name, value in dds_settings(os.environ).items():
            print(f"export {name}={shlex.quote(value)}")
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    raise SystemExit(main())
