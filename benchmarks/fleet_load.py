"""Whether a real scheduler process keeps up with a large fleet, a crowd and a stream of tasks.

Fake UAVs fly in real time and phones stand still, all reporting once a second over DDS on loopback.
Meanwhile the busiest UAV is lost again and again, as in failure_latency.py. Last, the scheduler is
killed. `--overloaded` gives deadlines so short that most tasks find no room, and expire about as
fast as new ones come.

    python benchmarks/fleet_load.py [--seconds 150] [--overloaded]
"""

import argparse
import os
import random
import struct
import time
from collections import deque
from pathlib import Path

import numpy as np
from failure_latency import Fleet, fleet_of, lose_one, peak_megabytes, report, running
from geometry_msgs.msg import Point
from rclpy.serialization import serialize_message

from uav_scheduler import msg
from uav_scheduler.model.work import Task

_STAMP_MARK = 12345.6789


class Crowded(Fleet):
    """Adds the phones, whose reports are encoded once, and tasks that come at a steady rate."""

    def __init__(self, *args, options: argparse.Namespace) -> None:
        super().__init__(*args)
        self._options, self._task_s = options, None
        self.sent_s: dict[str, float] = {}
        self.waits_s: list[float] = []
        self._phones = deque()
        for n in range(options.phones):
            at = Point(x=self._draw.uniform(-3000, 3000), y=self._draw.uniform(-3000, 3000))
            report = msg.Telemetry(
                node=f"p{n}", kind="phone", position=at, cpu_hz=1e9, stamp_s=_STAMP_MARK
            )
            parts = serialize_message(report).split(struct.pack("d", _STAMP_MARK))
            self._phones.append((n / options.phones, parts))

    def _live(self, now_s: float, fly: bool) -> None:
        super()._live(now_s, fly)
        while self._phones and self._phones[0][0] <= now_s:
            due_s, parts = self._phones.popleft()
            self._telemetry.publish(struct.pack("d", now_s).join(parts))
            self._phones.append((due_s + (now_s - due_s) // 1 + 1, parts))
        self._task_s = self._task_s or now_s
        while self._task_s <= now_s:
            self._task_s += 1 / self._options.rate
            self.sent_s[self._submit(now_s)] = time.monotonic()

    def _new_task(self, now_s: float) -> Task:
        task = super()._new_task(now_s)
        if self._options.overloaded:
            task = task.model_copy(update={"deadline_s": now_s + self._draw.uniform(100, 400)})
        return task

    def _hear_status(self, status: msg.WorkStatus) -> None:
        super()._hear_status(status)
        if (status.node or status.reason) and status.id in self.sent_s:
            self.waits_s.append(time.monotonic() - self.sent_s.pop(status.id))


def cpu_seconds(pid: int, thread: str = "") -> float:
    fields = Path(f"/proc/{pid}/{thread}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    for name, default in (("uavs", 200), ("phones", 1000), ("tasks", 5000), ("seconds", 150)):
        parser.add_argument(f"--{name}", type=int, default=default)
    parser.add_argument("--rate", type=float, default=20, help="new tasks a second")
    parser.add_argument("--overloaded", action="store_true")
    options, draw = parser.parse_args(), random.Random(1)
    mission = fleet_of(options.uavs)
    with running(mission, options.tasks, Crowded, options=options) as (fleet, pid):
        fleet.wait(lambda: fleet.status.devices_in_contact == options.phones)
        fleet.pause(10)
        fleet.waits_s.clear()

        def clocks() -> np.ndarray:
            own = time.process_time()
            return np.array(
                [time.monotonic(), cpu_seconds(pid), cpu_seconds(pid, f"task/{pid}"), own]
            )

        began, trials, open_tasks, loads = clocks(), [], [], []
        while time.monotonic() < began[0] + options.seconds:
            trials.append(lose_one(fleet, len(trials)))
            fleet.pause(draw.uniform(0.3, 0.7))
            open_tasks.append(fleet.status.tasks_open)
            loads.append(os.getloadavg()[0])
        spent = clocks() - began
        print(
            f"{options.uavs} UAVs and {options.phones} phones, {options.rate:g} new tasks a second"
        )
        print(f"{min(open_tasks)} to {max(open_tasks)} open tasks, over {spent[0]:.0f} s")
        report(trials)
        print(f"false silences or refusals: {len(fleet.alarms)} {fleet.alarms[:3] or ''}")
        median, p99 = np.percentile(fleet.waits_s, [50, 99])
        print(f"new task to a UAV or a reason: median {median:.2f} s, 99th {p99:.2f} s")
        print(
            "cores: scheduler {:.2f}, its executor {:.2f}, this fleet {:.2f}".format(
                *spent[1:] / spent[0]
            )
        )
        print(f"scheduler's peak memory: {peak_megabytes(pid):.0f} MB; load {np.mean(loads):.1f}")
        waits_s = fleet.restart_scheduler()
        print(f"start to routes after a kill: first {min(waits_s):.1f}, all {max(waits_s):.1f} s")


if __name__ == "__main__":
    main()
