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
from collections import Counter, defaultdict, deque
from contextlib import contextmanager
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
from uav_scheduler.ros.description import NodeSpec, scheduler_node
from uav_scheduler.ros.garbage import Collector
from uav_scheduler.ros.network import dds_settings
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
        self,
        mission: Mission,
        open_tasks: int,
        namespace: str,
        supervisor: Supervisor,
        spec: NodeSpec,
    ) -> None:
        self._supervisor, self._scheduler = supervisor, spec
        self.node = node = rclpy.create_node("fleet", namespace=namespace)
        self._executor = new_executor()
        self._open_tasks, self._draw = open_tasks, random.Random(0)
        self._numbers, self._boots = count(), count(1)
        self.profiles = {uav.id: uav for uav in mission.uavs}
        self.fakes: dict[str, FakeUav] = {}
        self.open: dict[str, str] = {}
        # Each UAV's last few, with the times at which they came.
        self.routes: dict[str, deque[tuple[float, msg.Route]]] = defaultdict(
            lambda: deque(maxlen=4)
        )
        self.notices: list[str] = []
        self.alarms: list[str] = []
        self.status: msg.FleetStatus | None = None
        self._inbox: list[msg.Route] = []
        self._report_s = {id_: n / len(self.profiles) for n, id_ in enumerate(self.profiles)}
        self._tasks = node.create_publisher(msg.Task, "tasks", qos.EVENTS)
        self._telemetry = node.create_publisher(msg.Telemetry, "telemetry", qos.TELEMETRY)
        self.failures = node.create_publisher(msg.Failure, "failures", qos.EVENTS)
        listen = node.create_subscription
        listen(msg.FleetStatus, "fleet_status", lambda m: setattr(self, "status", m), qos.LATEST)
        listen(msg.Notice, "notices", self._hear_notice, qos.FEED)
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
            # Many messages at a time, or this process would fall behind and be what is measured.
            listen_until_s = time.monotonic() + 0.01
            while (left_s := listen_until_s - time.monotonic()) > 0:
                self._executor.spin_once(timeout_sec=left_s)
            self._collector.collect_if_due()
            if self.status and self._tasks.get_subscription_count():
                self._live(time.time() - epoch_of(self.status), fly)

    def pause(self, seconds: float) -> None:
        end_s = time.monotonic() + seconds
        self.wait(lambda: time.monotonic() > end_s)

    def restart_scheduler(self) -> list[float]:
        """Kill it. Returns the seconds from the new process's start to each busy UAV's route."""
        busy = set(filter(self.fakes.__contains__, self.open.values()))
        self._supervisor.kill("scheduler")
        self.pause(0.5)
        self.routes.clear()
        began, waits_s = time.perf_counter(), {}
        self._supervisor.start(self._scheduler)

        def all_have_routes() -> bool:
            for id_, heard in self.routes.items():
                waits_s.setdefault(id_, heard[0][0] - began)
            return busy <= waits_s.keys()

        self.wait(all_have_routes, fly=False)
        return [waits_s[id_] for id_ in busy]

    def _live(self, now_s: float, fly: bool) -> None:
        while fly and self._inbox:
            route = self._inbox.pop(0)
            if fake := self.fakes.get(route.uav):
                fake.advance(now_s)
                fake.receive(route_from(route))
        while fly and len(self.open) < self._open_tasks:
            self._submit(now_s)
        for id_, fake in self.fakes.items():
            if now_s >= self._report_s[id_]:
                self._report_s[id_] += (now_s - self._report_s[id_]) // 1 + 1
                fake.advance(now_s)
                self._telemetry.publish(telemetry_message(fake.report()[0]))

    def _submit(self, now_s: float) -> str:
        task = self._new_task(now_s)
        self.open[task.id] = ""
        self._tasks.publish(task_message(task))
        return task.id

    def _new_task(self, now_s: float) -> Task:
        return random_task(next(self._numbers), self._draw, now_s)

    def _hear_notice(self, notice: msg.Notice) -> None:
        self.notices.append(notice.text)
        if re.search("is silent|has left|not take its route|Ignored|Refused|left out", notice.text):
            self.alarms.append(notice.text)

    def _hear_route(self, route: msg.Route) -> None:
        self.routes[route.uav].append((time.perf_counter(), route))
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


def lose_one(fleet: Fleet, trial: int) -> tuple[float, int, int, int]:
    """The wait in seconds, and the numbers of its tasks, of those placed, and of new routes."""
    victim = Counter(filter(fleet.fakes.__contains__, fleet.open.values())).most_common(1)[0][0]
    held = {id_ for id_, node in fleet.open.items() if node == victim}
    del fleet.fakes[victim]
    fleet.notices.clear()
    began = time.perf_counter()
    fleet.failures.publish(msg.Failure(node=victim, id=str(trial), kind="lost"))
    # The states follow the routes. Where no UAV has room, they are the whole answer.
    fleet.wait(lambda: all(fleet.open.get(id_) != victim for id_ in held), fly=False)
    stated = time.perf_counter()
    takers = {fleet.open.get(id_) for id_ in held} - {"", None}
    placed = sum(bool(fleet.open.get(id_)) for id_ in held)

    def arrival(uav: str) -> float | None:
        its_own = {id_ for id_ in held if fleet.open.get(id_) == uav}
        # With no new route, the tasks may have moved to it just before the failure.
        heard = list(fleet.routes[uav])
        routes = [one for one in heard if one[0] > began] or heard[-1:]
        found = (at for at, route in routes if its_own <= {stop.id for stop in route.stops})
        return next(found, None)

    fleet.wait(lambda: all(map(arrival, takers)), fly=False)
    wait_s = max((at for at in map(arrival, takers) if at > began), default=stated) - began
    if failed := [text for text in fleet.notices if "failed" in text]:
        raise RuntimeError(failed[0])
    fleet.replace(victim)
    return wait_s, len(held), placed, len(takers)


def report(trials: list[tuple[float, int, int, int]]) -> None:
    waits_s, held, placed, routes = np.array(trials).T
    median, p99, worst = np.percentile(waits_s * 1000, [50, 99, 100])
    print(
        f"{len(trials)} failures; on average {placed.mean():.1f} of the UAV's {held.mean():.1f} "
        f"tasks were placed at once, on {routes.mean():.1f} routes"
    )
    print(f"failure to routes: median {median:.1f} ms, 99th {p99:.1f} ms, worst {worst:.1f} ms")


def peak_megabytes(pid: int) -> float:
    status = Path(f"/proc/{pid}/status").read_text()
    return int(re.search(r"VmHWM:\s+(\d+)", status)[1]) / 1024


@contextmanager
def running(mission: Mission, open_tasks: int, kind: type[Fleet] = Fleet, **options):
    """The fleet, once it has its routes, and the id of the scheduler's process."""
    os.environ.update(dds_settings(os.environ))
    warm_up(DEFAULT_CHOICE, None)
    namespace = f"latency_{os.getpid()}"
    rclpy.init()
    with tempfile.TemporaryDirectory() as name, Supervisor(Path(name), namespace) as supervisor:
        path = Path(name, "mission.json")
        path.write_text(mission.model_dump_json(exclude_none=True))
        spec = scheduler_node({"mission": str(path), "journal": f"{name}/journal"})
        scheduler = supervisor.start(spec)
        fleet = kind(mission, open_tasks, namespace, supervisor, spec, **options)
        fleet.wait(lambda: len(fleet.routes) > 0.9 * len(mission.uavs))
        yield fleet, scheduler.pid
    fleet.node.destroy_node()
    rclpy.shutdown()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--trials", type=int, default=300)
    parser.add_argument("--uavs", type=int, default=20)
    parser.add_argument("--tasks", type=int, default=500)
    options, draw = parser.parse_args(), random.Random(1)
    with running(fleet_of(options.uavs), options.tasks) as (fleet, pid):
        fleet.pause(3)
        trials = []
        for trial in range(options.trials):
            trials.append(lose_one(fleet, trial))
            fleet.pause(draw.uniform(0.3, 0.7))
        print(f"{options.uavs} UAVs, {options.tasks} open tasks")
        report(trials)
        memory = peak_megabytes(pid)
        print(f"scheduler's peak memory: {memory:.0f} MB; load average {os.getloadavg()[0]:.1f}")


if __name__ == "__main__":
    main()
