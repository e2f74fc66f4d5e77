"""A real scheduler process, and a node in this process that talks to it over DDS."""

import secrets
import time
from contextlib import contextmanager

import rclpy
import yaml
from rclpy.executors import SingleThreadedExecutor

from uav_scheduler import msg
from uav_scheduler.ros import qos
from uav_scheduler.ros.description import scheduler_node
from uav_scheduler.ros.supervisor import Supervisor
from uav_scheduler.solvers.choice import DEFAULT_CHOICE
from uav_scheduler.solvers.warming import warm_up

HOME = {"id": "home", "position": {"x": 0, "y": 0}}


class Probe:
    """Plays the operator and any number of parked UAVs."""

    def __init__(self, node, executor, supervisor, spec):
        self.node, self.supervisor, self._spec, self._executor = node, supervisor, spec, executor
        self._publishers, self._clients, self._parked = {}, {}, {}
        self.heartbeats = self.listen("fleet_status", msg.FleetStatus, qos.LATEST)
        self.notices = self.listen("notices", msg.Notice, qos.FEED)
        self.statuses = self.listen("task_status", msg.WorkStatus, qos.EVENTS)
        node.create_timer(0.1, self._report)

    def listen(self, topic, type_, profile):
        heard = []
        self.node.create_subscription(type_, topic, heard.append, profile)
        return heard

    def until(self, condition, timeout_s=60):
        give_up_s = time.monotonic() + timeout_s
        while not (found := condition()):
            self.supervisor.raise_if_any_failed()
            assert time.monotonic() < give_up_s, self.supervisor.log_of("scheduler").read_text()
            self._executor.spin_once(timeout_sec=0.02)
        return found

    def spin_for(self, seconds):
        end_s = time.monotonic() + seconds
        self.until(lambda: time.monotonic() >= end_s)

    def publisher(self, topic, type_, profile):
        if topic not in self._publishers:
            self._publishers[topic] = self.node.create_publisher(type_, topic, profile)
            self.until(self._publishers[topic].get_subscription_count)
            # The other side may see the match a moment after this one.
            self.spin_for(0.3)
        return self._publishers[topic]

    def call(self, name, type_, **fields):
        if name not in self._clients:
            self._clients[name] = self.node.create_client(type_, name)
        self.until(self._clients[name].service_is_ready)
        answer = self._clients[name].call_async(type_.Request(**fields))
        self.until(answer.done)
        return answer.result()

    def park(self, uav):
        """Report a UAV on the ground at the origin from now on. Returns the routes that it gets."""
        self.publisher("telemetry", msg.Telemetry, qos.TELEMETRY)
        self._parked[uav] = self.listen(f"{uav}/route", msg.Route, qos.LATEST)
        return self._parked[uav]

    @contextmanager
    def no_reports(self):
        parked, self._parked = self._parked, {}
        yield
        self._parked = parked

    def state_of(self, task):
        latest = [status for status in self.statuses if status.id == task][-1:]
        return (latest[0].state, latest[0].node) if latest else None

    def notice_with(self, *words):
        return next((n for n in self.notices if all(word in n.text for word in words)), None)

    def kill_and_restart(self):
        self.supervisor.kill("scheduler")
        self.supervisor.start(self._spec)

    def _report(self):
        now_s = self.heartbeats[-1].mission_time_s if self.heartbeats else 0.0
        for uav, routes in self._parked.items():
            self._publishers["telemetry"].publish(
                parked(uav, now_s, routes[-1].revision if routes else 0)
            )


def parked(uav, stamp_s=0.0, revision=0):
    return msg.Telemetry(
        node=uav,
        boot=1,
        stamp_s=stamp_s,
        battery=1.0,
        airframe=msg.Airframe(speed_mps=10.0, range_m=10000.0),
        flight=msg.Flight(revision=revision),
    )


def task(id_, x=500.0, **fields):
    return msg.Task(id=id_, position=msg.Place(x=x), **fields)


@contextmanager
def station(folder, mission=None, **parameters):
    warm_up(DEFAULT_CHOICE, None)
    path = folder / "mission.yaml"
    path.write_text(yaml.safe_dump(mission or {"bases": [HOME]}))
    namespace = f"test_{secrets.token_hex(4)}"
    # Parked UAVs never take off, which would count as drift.
    defaults = {"mission": str(path), "journal": str(folder / "journal"), "drift_s": 1e6}
    spec = scheduler_node(defaults | parameters)
    spec.remappings["/clock"] = "clock"
    context = rclpy.Context()
    rclpy.init(context=context)
    node = rclpy.create_node("probe", namespace=namespace, context=context)
    executor = SingleThreadedExecutor(context=context)
    executor.add_node(node)
    try:
        with Supervisor(folder, namespace) as supervisor:
            supervisor.start(spec)
            probe = Probe(node, executor, supervisor, spec)
            probe.until(lambda: node.count_publishers("task_status"))
            yield probe
    finally:
        executor.shutdown()
        node.destroy_node()
        rclpy.shutdown(context=context)
