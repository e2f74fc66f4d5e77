"""The settings for a field network, and discovery without multicast."""

import re
import secrets
import subprocess
import sys
import time
from importlib.metadata import distributions
from pathlib import Path
from xml.etree import ElementTree

import pytest
import yaml

from support.live import uav
from uav_scheduler.model.errors import InputError
from uav_scheduler.resources import share_path
from uav_scheduler.ros.description import scheduler_node
from uav_scheduler.ros.network import PEERS, dds_settings
from uav_scheduler.ros.supervisor import Supervisor

RANGE = "ROS_AUTOMATIC_DISCOVERY_RANGE"
ON_JAZZY = any(each.version.startswith("7.") for each in distributions(name="rclpy"))
PROFILE = "FASTRTPS_DEFAULT_PROFILES_FILE" if ON_JAZZY else "FASTDDS_DEFAULT_PROFILES_FILE"


def settings_for(folder, peers, **more):
    return dds_settings({"ROS_HOME": str(folder), "ROS_DISTRO": "kilted", PEERS: peers, **more})


def test_without_peers_it_keeps_to_this_machine_unless_told_otherwise(tmp_path):
    assert settings_for(tmp_path, " ") == settings_for(tmp_path, "", **{RANGE: "LOCALHOST"})
    assert settings_for(tmp_path, "")[PROFILE].endswith("this_machine.xml")
    for theirs in (PROFILE, "ROS_STATIC_PEERS", "RMW_IMPLEMENTATION"):
        assert dds_settings({theirs: "mine"}) == {RANGE: "LOCALHOST"}
    assert dds_settings({RANGE: "SUBNET"}) == {RANGE: "SUBNET"}


def test_each_peer_is_called_on_the_ports_of_the_domain(tmp_path):
    settings = settings_for(tmp_path, "192.0.2.7, localhost;192.0.2.9", ROS_DOMAIN_ID="2")
    locators = ElementTree.parse(settings[PROFILE]).iterfind(".//{*}initialPeersList//{*}udpv4")
    called = [tuple(part.text for part in locator) for locator in locators]
    ports = list(map(str, range(7910, 7926, 2)))
    assert called == [("127.0.0.1",), *((f"192.0.2.{n}", port) for n in (7, 9) for port in ports)]
    assert settings[RANGE] == "SYSTEM_DEFAULT"


def test_a_shell_that_has_the_settings_may_start_nodes_and_a_damaged_copy_is_mended(tmp_path):
    settings = settings_for(tmp_path, "localhost")
    Path(settings[PROFILE]).write_text("")
    assert settings_for(tmp_path, "localhost", **settings) == settings
    assert "field_udp" in Path(settings[PROFILE]).read_text()


def test_jazzy_gets_its_own_variable_and_spelling(tmp_path):
    settings = settings_for(tmp_path, "localhost", ROS_DISTRO="jazzy")
    assert "FASTDDS_DEFAULT_PROFILES_FILE" not in settings
    assert "<heartbeatPeriod>" in Path(settings["FASTRTPS_DEFAULT_PROFILES_FILE"]).read_text()


@pytest.mark.parametrize(
    ("peers", "more", "cause"),
    [
        *((bad, {}, "IPv4 address of one host") for bad in ("base", "239.255.0.1", "<a>", "::1")),
        ("localhost", {"ROS_DOMAIN_ID": "233"}, "from 0 to 232"),
        ("localhost", {PROFILE: "mine.xml"}, PROFILE),
        ("localhost", {"ROS_STATIC_PEERS": "192.0.2.7"}, "ROS_STATIC_PEERS"),
        ("localhost", {"RMW_IMPLEMENTATION": "rmw_cyclonedds_cpp"}, "RMW_IMPLEMENTATION"),
        ("localhost", {"ROS_HOME": __file__}, "set ROS_HOME"),
    ],
)
def test_a_setting_that_would_not_work_is_refused(tmp_path, peers, more, cause):
    with pytest.raises(InputError, match=cause):
        settings_for(tmp_path, peers, **more)


def udp_sockets(pid):
    """The address, as the kernel writes it, and port of each."""
    sockets = {path.readlink().name for path in Path(f"/proc/{pid}/fd").iterdir()}
    rows = [line.split() for line in Path("/proc/net/udp").read_text().splitlines()[1:]]
    return [(row[1][:8], int(row[1][9:], 16)) for row in rows if f"socket:[{row[9]}]" in sockets]


@pytest.mark.parametrize("peers", ["", "localhost"], ids=["by default", "field settings"])
def test_twenty_uavs_start_at_once_with_no_multicast_and_all_join(tmp_path, monkeypatch, peers):
    pytest.importorskip("rclpy")
    # Only 32 processes on a host find each other, so these keep clear of all other tests.
    domain = str(70 + secrets.randbelow(30))
    for name, value in {PEERS: peers, "ROS_HOME": str(tmp_path), "ROS_DOMAIN_ID": domain}.items():
        monkeypatch.setenv(name, value)
    ids, mission = [f"u{n}" for n in range(20)], tmp_path / "mission.yaml"
    bases = [{"id": "home", "position": {"x": 0, "y": 0}}]
    mission.write_text(yaml.safe_dump({"bases": bases, "uavs": [uav(id_) for id_ in ids]}))
    flock = [sys.executable, "-P", Path(__file__).parents[1] / "support" / "flock.py"]
    with (
        Supervisor(tmp_path, "flock") as supervisor,
        supervisor.log_of("flock").open("w") as log,
    ):
        scheduler = supervisor.start(scheduler_node({"mission": str(mission)}))
        supervisor.processes["flock"] = subprocess.Popen(
            [*flock, mission, "/flock", *ids], stderr=log
        )
        give_up_s, said = time.monotonic() + 120, ""
        while set(re.findall(r"(\w+) joined", said)) != set(ids):
            supervisor.raise_if_any_failed()
            assert time.monotonic() < give_up_s, said
            time.sleep(0.2)
            said = supervisor.log_of("scheduler").read_text()
        addresses, ports = zip(*udp_sockets(scheduler.pid), strict=True)
    assert 7400 + 250 * int(domain) not in ports, "it listens for multicast"
    assert (set(addresses) == {"0100007F"}) == (not peers), "the default is loopback alone"
    assert not re.search("XMLPARSER|deprecated", said)


def test_the_security_policy_has_no_comment_where_sros2_would_take_it_for_an_enclave():
    parser = ElementTree.XMLParser(target=ElementTree.TreeBuilder(insert_comments=True))
    policy = ElementTree.parse(share_path("config", "sros2_policy.xml"), parser)
    assert {child.tag for child in policy.find("enclaves")} == {"enclave"}


def test_the_security_policy_covers_what_the_scheduler_really_uses(tmp_path):
    pytest.importorskip("rclpy")
    from fnmatch import fnmatchcase

    from support.ros_station import station
    from uav_scheduler import srv

    policy = ElementTree.parse(share_path("config", "sros2_policy.xml"))
    profile = policy.find(".//enclave[@path='/ground']//profile[@node='scheduler']")
    with station(tmp_path) as probe:
        probe.park("hawk")
        probe.until(lambda: probe.notice_with("hawk joined"))
        probe.call("get_plan", srv.GetPlan)
        node, namespace = probe.node, probe.node.get_namespace()
        probe.until(lambda: ("scheduler", namespace) in node.get_node_names_and_namespaces())
        probe.spin_for(1.0)
        used = {
            "topics[@publish='ALLOW']": node.get_publisher_names_and_types_by_node,
            "topics[@subscribe='ALLOW']": node.get_subscriber_names_and_types_by_node,
            "services[@reply='ALLOW']": node.get_service_names_and_types_by_node,
        }
        for rule, listed in used.items():
            allowed = [
                name.text.replace("~", "scheduler").lstrip("/")
                for name in profile.iterfind(f"{rule}/*")
            ]
            names = [name.removeprefix(namespace)[1:] for name, _ in listed("scheduler", namespace)]
            assert names
            assert [n for n in names if not any(fnmatchcase(n, each) for each in allowed)] == []
