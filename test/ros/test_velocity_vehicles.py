"""The scheduler and the velocity backend as processes, over DDS, with a stand-in for Gazebo."""

import json
import math
import time
from functools import partial
from xml.etree import ElementTree

import pytest
import yaml
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rclpy.time import Time
from rosgraph_msgs.msg import Clock

from support.kinematic_model import KinematicModel
from support.live import mission, task, uav
from support.ros_station import station
from uav_scheduler import msg
from uav_scheduler.files.gazebo import gazebo_files
from uav_scheduler.ros import qos
from uav_scheduler.ros.description import NodeSpec

STEP_S = 0.1
FLEET = [uav(id_, x, climb_mps=10, payload_kg=1) for id_, x in (("a", 0), ("no", -20))]
TASKS = [
    task("east", 150, 20, service_s=2, payload_kg=1, deadline_s=32),
    task("west", -150, service_s=2, payload_kg=1, deadline_s=32),
]


class StandIn:
    """Gazebo and its bridge, wired as the generated files say. It waits for a busy computer."""

    def __init__(self, probe, files):
        self._probe, self._time_s, self._commands = probe, 0.0, 0
        self.models, self.unheard, self._odometry = {}, set(), {}
        ros = {
            e["gz_topic_name"]: e["ros_topic_name"] for e in yaml.safe_load(files["bridge.yaml"])
        }
        # Relative, to keep this test's clock from any other.
        self._clock = probe.node.create_publisher(Clock, "clock", 10)
        for element in ElementTree.fromstring(files["world.sdf"]).iterfind(".//model[plugin]"):
            id_ = element.get("name").removeprefix("uav-")
            start = map(float, element.findtext("pose").split()[:3])
            model = self.models[id_] = KinematicModel(start, yaw=1.0)
            commands, odometry = (ros[element.findtext(f"*/{t}")] for t in ("topic", "odom_topic"))
            probe.node.create_subscription(Twist, commands, partial(self._obey, model), 10)
            self._odometry[id_] = probe.node.create_publisher(Odometry, odometry, 10)
        probe.until(lambda: all(p.get_subscription_count() for p in self._odometry.values()))
        probe.until(lambda: self._clock.get_subscription_count() == 2)

    def run_until(self, condition, at_most_s=120):
        for _ in range(round(at_most_s / STEP_S)):
            if condition():
                return
            self._step()
        pytest.fail("\n".join(notice.text for notice in self._probe.notices))

    def pause(self):
        for _ in range(20):
            self._clock.publish(Clock(clock=Time(seconds=self._time_s).to_msg()))
            self._probe.spin_for(0.05)

    def reset(self):
        """As in current Gazebo, time and the models go back to where they began."""
        self._time_s = 0.0
        for model in self.models.values():
            model.position, model.command = model.path[0], (0.0, 0.0, 0.0)

    def _obey(self, model, twist):
        model.command = (twist.linear.x, twist.linear.y, twist.linear.z)
        self._commands += 1

    def _step(self):
        self._time_s, self._commands = round(self._time_s + STEP_S, 6), 0
        stamp = Time(nanoseconds=round(self._time_s * 1e9)).to_msg()
        for id_, model in self.models.items():
            model.step(STEP_S)
            if id_ not in self.unheard:
                odometry = Odometry()
                odometry.header.stamp = stamp
                at, turn = odometry.pose.pose.position, odometry.pose.pose.orientation
                (at.x, at.y, at.z), (turn.x, turn.y, turn.z, turn.w) = model.pose
                self._odometry[id_].publish(odometry)
        self._clock.publish(Clock(clock=stamp))
        give_up_s = time.monotonic() + 0.5
        self._probe.until(lambda: self._answered() or time.monotonic() > give_up_s)

    def _answered(self):
        beats = self._probe.heartbeats
        if not beats or self._commands < len(self.models):
            return False
        lag_s = self._time_s - Time.from_msg(beats[-1].header.stamp).nanoseconds / 1e9
        return abs(lag_s) < 1 and not beats[-1].busy


@pytest.fixture
def flying(tmp_path):
    files = gazebo_files(mission(TASKS, FLEET))
    planned = json.loads(files["mission.json"])
    with station(tmp_path, planned, use_sim_time=True, drift_s=3.0, iterations=20) as probe:
        parameters = {"mission": str(tmp_path / "mission.yaml"), "use_sim_time": True}
        name = "velocity_vehicles"
        probe.supervisor.start(NodeSpec(name, name, parameters, None, {"/clock": "clock"}))
        probe.until(lambda: probe.node.count_publishers("telemetry"))
        yield probe, StandIn(probe, files)


def is_over(probe):
    status = probe.heartbeats[-1] if probe.heartbeats else msg.FleetStatus()
    return status.tasks_done == len(TASKS) and not status.uavs_airborne


def test_a_mission_is_flown_through_a_pause_with_no_new_route_and_a_mishap_is_obeyed(flying):
    probe, gazebo = flying
    routes = probe.listen("a/route", msg.Route, qos.LATEST)
    gazebo.run_until(lambda: gazebo.models["a"].position[0] > 40)
    revision = routes[-1].revision
    gazebo.pause()
    gazebo.run_until(lambda: is_over(probe))
    assert (probe.state_of("east"), probe.state_of("west")) == (("done", "a"), ("done", "no"))
    assert routes[-1].revision == revision
    assert gazebo.models["a"].nearest_to((150, 20, 20)) < 0.5
    assert gazebo.models["no"].nearest_to((-150, 0, 20)) < 0.5
    assert all(math.hypot(*model.position) < 5 for model in gazebo.models.values())

    probe.publisher("mishaps", msg.Mishap, qos.EVENTS).publish(
        msg.Mishap(node="a", kind="uav_lost")
    )
    gazebo.run_until(lambda: probe.heartbeats[-1].uavs_in_contact == 1, at_most_s=10)


def test_the_mission_goes_on_after_a_reset_and_after_odometry_stops(flying):
    probe, gazebo = flying
    model = gazebo.models["a"]
    gazebo.run_until(lambda: probe.state_of("east") == ("done", "a") and model.position[0] < 130)
    gazebo.unheard.add("a")
    gazebo.run_until(lambda: probe.notice_with("a reports", "odometry has stopped"))
    assert model.command == (0, 0, 0)
    gazebo.unheard.clear()
    gazebo.run_until(lambda: model.position[0] < 100)
    before_s = probe.heartbeats[-1].mission_time_s
    gazebo.reset()
    gazebo.run_until(lambda: is_over(probe))
    assert probe.notice_with("a reports", "model was moved")
    assert before_s < probe.heartbeats[-1].mission_time_s < before_s + 20
    assert all(math.hypot(*model.position) < 5 for model in gazebo.models.values())
