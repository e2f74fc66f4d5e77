"""How long a fleet waits for new routes after a UAV reports itself lost.

A real scheduler process with its default parameters holds 500 open tasks for 20 fake UAVs, which
fly in real time in this process. Again and again the UAV with the most tasks is lost, and then
replaced. Each time is from publishing the failure to having the last of the new routes in hand.

    python benchmarks/failure_latency.py [--trials 300]
"""

import argparse
import os
import random
import re
import tempfile
import time
from itertools import count
from pathlib import Path

import numpy as np
import rclpy

from uav_scheduler import Mission, msg
from uav_scheduler.model.fleet import Uav
from uav_scheduler.model.orders import LogAck
from uav_scheduler.model.work import Task
from uav_scheduler.ros import qos
from uav_scheduler.ros.clock import epoch_of
from uav_scheduler.ros.convert.orders import route_from
from uav_scheduler.ros.convert.reports import telemetry_message
from uav_scheduler.ros.convert.work import task_message
from uav_scheduler.ros.description import scheduler_node
from uav_scheduler.ros.garbage import Collector
from uav_scheduler.ros.process import new_executor
from uav_scheduler.ros.supervisor import Supervisor
from uav_scheduler.sim.nodes import FakeUav
from uav_scheduler.solvers.choice import DEFAULT_CHOICE
from uav_scheduler.solvers.warming import warm_up

BASES = [{"x": x, "y": y} for x in (-1500, 1500) for y in (-1500, 1500)]


def random_task(number: int, draw: random.Random, now_s: float) -> Task:
    return Task(
        id=f"t{number}",
        position={"x": draw.uniform(-3000, 3000), "y": draw.uniform(-3000, 3000)},
        service_s=draw.uniform(20, 60),
        deadline_s=now_s + draw.uniform(1800, 7200),
        payload_kg=draw.uniform(0, 1.5),
        reward=draw.randint(1, 20),
    )


def fleet_of(size: int) -> Mission:
    airframe = {"speed_mps": 15, "range_m": 14000, "hover_endurance_s": 1200, "payload_kg": 5}
    return Mission(
        bases=[{"id": f"b{n}", "position": at, "turnaround_s": 90} for n, at in enumerate(BASES)],
        uavs=[Uav(id=f"u{n}", position=BASES[n % 4], **airframe) for n in range(size)],
        hurry=2,
    )


class Fleet:
    """The fake UAVs, and a stream of tasks that keeps the number of open ones steady."""

    def __init__(
        self, mission: Mission, open_tasks: int, namespace: str, supervisor: Supervisor
    ) -> None:
        self._supervisor = supervisor
        self.node = node = rclpy.create_node("fleet", namespace=namespace)
        self._executor = new_executor()
        self._open_tasks, self._draw = open_tasks, random.Random(0)
        self._numbers, self._boots = count(), count(1)
        self.profiles = {uav.id: uav for uav in mission.uavs}
        self.fakes: dict[str, FakeUav] = {}
        self.open: dict[str, str] = {}
        self.routes: dict[str, tuple[float, msg.Route]] = {}
        self.notices: list[str] = []
        self.status: msg.FleetStatus | None = None
        self._inbox: list[msg.Route] = []
        self._report_s = {id_: n / len(self.profiles) for n, id_ in enumerate(self.profiles)}
        self._tasks = node.create_publisher(msg.Task, "tasks", qos.EVENTS)
        self._telemetry = node.create_publisher(msg.Telemetry, "telemetry", qos.TELEMETRY)
        self.failures = node.create_publisher(msg.Failure, "failures", qos.EVENTS)
        listen = node.create_subscription
        listen(msg.FleetStatus, "fleet_status", lambda m: setattr(self, "status", m), qos.LATEST)
        listen(msg.Notice, "notices", lambda m: self.notices.append(m.text), qos.FEED)
        listen(msg.WorkStatus, "task_status", self._hear_status, qos.EVENTS)
        for id_ in self.profiles:
            self.replace(id_)
            listen(msg.Route, f"{id_}/route", self._hear_route, qos.LATEST)
            listen(msg.LogAck, f"{id_}/log_ack", self._acknowledger(id_), qos.LATEST)
        self._executor.add_node(node)
        self._collector = Collector()

    def replace(self, id_: str) -> None:
        self.fakes[id_] = FakeUav(self.profiles[id_], (), 0, next(self._boots))
        self._report_s[id_] %= 1

    def wait(self, condition, fly: bool = True) -> None:
        """With `fly` off the UAVs only report, since real ones would not share this processor."""
        give_up_s = time.monotonic() + 120
        while not condition():
            if time.monotonic() > give_up_s:
                raise TimeoutError("the scheduler did not answer")
            self._supervisor.raise_if_any_failed()
            self._executor.spin_once(timeout_sec=0.005)
            self._collector.collect_if_due()
            if self.status and self._tasks.get_subscription_count():
                self._live(time.time() - epoch_of(self.status), fly)

    def pause(self, seconds: float) -> None:
        end_s = time.monotonic() + seconds
        self.wait(lambda: time.monotonic() > end_s)

    def _live(self, now_s: float, fly: bool) -> None:
        while fly and self._inbox:
            route = self._inbox.pop(0)
            if fake := self.fakes.get(route.uav):
                fake.advance(now_s)
                fake.receive(route_from(route))
        while fly and len(self.open) < self._open_tasks:
            task = random_task(next(self._numbers), self._draw, now_s)
            self.open[task.id] = ""
            self._tasks.publish(task_message(task))
        for id_, fake in self.fakes.items():
            if now_s >= self._report_s[id_]:
                self._report_s[id_] += (now_s - self._report_s[id_]) // 1 + 1
                fake.advance(now_s)
                self._telemetry.publish(telemetry_message(fake.report()[0]))

    def _hear_route(self, route: msg.Route) -> None:
        self.routes[route.uav] = (time.perf_counter(), route)
        self._inbox.append(route)

    def _hear_status(self, status: msg.WorkStatus) -> None:
        if status.state in ("pending", "assigned", "active"):
            self.open[status.id] = status.node
        else:
            self.open.pop(status.id, None)

    def _acknowledger(self, id_: str):
        def hear(ack: msg.LogAck) -> None:
            if id_ in self.fakes:
                self.fakes[id_].receive(LogAck(id_, ack.boot, ack.logged))

        return hear


def lose_one(fleet: Fleet, trial: int) -> tuple[float, int, int]:
    """The wait in seconds, the number of tasks that had to move, and the number of new routes."""
    owners = list(fleet.open.values())
    victim = max(fleet.fakes, key=owners.count)
    del fleet.fakes[victim]
    fleet.notices.clear()
    began = time.perf_counter()
    fleet.failures.publish(msg.Failure(node=victim, id=str(trial), kind="lost"))

    def rerouted() -> list[str]:
        found = (re.search(f"{victim} is lost.*: new routes for (.*)", n) for n in fleet.notices)
        return next((match[1].split(", ") for match in found if match), [])

    def answered() -> bool:
        return bool(rerouted()) and all(fleet.routes[id_][0] > began for id_ in rerouted())

    fleet.wait(answered, fly=False)
    new_routes = rerouted()
    wait_s = max(fleet.routes[id_][0] for id_ in new_routes) - began
    fleet.wait(lambda: victim not in fleet.open.values())
    if failed := [text for text in fleet.notices if "failed" in text]:
        raise RuntimeError(failed[0])
    fleet.replace(victim)
    return wait_s, owners.count(victim), len(new_routes)


def peak_megabytes(pid: int) -> float:
    status = Path(f"/proc/{pid}/status").read_text()
    return int(re.search(r"VmHWM:\s+(\d+)", status)[1]) / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--trials", type=int, default=300)
    parser.add_argument("--uavs", type=int, default=20)
    parser.add_argument("--tasks", type=int, default=500)
    options = parser.parse_args()
    os.environ.setdefault("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST")
    warm_up(DEFAULT_CHOICE, None)
    mission, namespace, draw = fleet_of(options.uavs), f"latency_{os.getpid()}", random.Random(1)
    rclpy.init()
    with tempfile.TemporaryDirectory() as name, Supervisor(Path(name), namespace) as supervisor:
        path = Path(name, "mission.json")
        path.write_text(mission.model_dump_json(exclude_none=True))
        spec = scheduler_node({"mission": str(path), "journal": f"{name}/journal"})
        scheduler = supervisor.start(spec)
        fleet = Fleet(mission, options.tasks, namespace, supervisor)
        fleet.wait(lambda: len(fleet.routes) == options.uavs)
        fleet.pause(3)
        trials = []
        for trial in range(options.trials):
            trials.append(lose_one(fleet, trial))
            fleet.pause(draw.uniform(0.3, 0.7))
        memory = peak_megabytes(scheduler.pid)
    waits_s, moved, routes = np.array(trials).T
    median, p99, worst = np.percentile(waits_s * 1000, [50, 99, 100])
    print(f"{options.uavs} UAVs, {options.tasks} open tasks, {options.trials} failures")
    print(f"each moved {moved.mean():.0f} tasks and changed {routes.mean():.1f} routes on average")
    print(f"failure to routes: median {median:.1f} ms, 99th {p99:.1f} ms, worst {worst:.1f} ms")
    print(f"scheduler's peak memory: {memory:.0f} MB; load average {os.getloadavg()[0]:.1f}")
    fleet.node.destroy_node()
    rclpy.shutdown()


if __name__ == "__main__":
    main()
