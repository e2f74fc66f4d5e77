"""Whether the console stays responsive with a large fleet, and whether it slows the scheduler.

A real scheduler holds 2,000 open tasks for 50 fake UAVs, which fly in real time in this process.
Chromium, with no GPU, shows the console. First an operator's actions are timed. Then UAVs are
lost, by turns with no console, with one, with its page open too, and with the console frozen.

    python benchmarks/console_load.py [--rounds 3] [--screenshot FILE]
"""

import argparse
import os
import shutil
import signal
import tempfile
import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from itertools import count
from pathlib import Path

import numpy as np
from failure_latency import Fleet, fleet_of, peak_megabytes, running
from playwright.sync_api import Browser, Page, sync_playwright
from rclpy.time import Time

from uav_scheduler import msg
from uav_scheduler.ros.clock import seconds
from uav_scheduler.ros.console_link.description import console_node
from uav_scheduler.ros.supervisor import Supervisor

# Timed in the page, from a click until the frame that shows its result.
CLICK = """async ([button, result]) => {
    const frame = () => new Promise(requestAnimationFrame);
    const began = performance.now();
    [...document.querySelectorAll("button")].find((b) => b.textContent.includes(button)).click();
    while (!document.querySelector(result)) await frame();
    await frame();
    return performance.now() - began;
}"""
PAN = """async (element) => {
    const gaps = [];
    for (let step = 0; step < 100; step++) {
        const began = performance.now();
        getElement(element).map.panBy([step % 20 < 10 ? 5 : -5, 0], { animate: false });
        await new Promise(requestAnimationFrame);
        gaps.push(performance.now() - began);
    }
    return gaps;
}"""


def cpu_s(path: str) -> float:
    user, system = Path(f"/proc/{path}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def spread(times_ms: list[float]) -> str:
    median, high = np.percentile(times_ms, [50, 95])
    return f"median {median:.0f} ms, 95th {high:.0f} ms"


@contextmanager
def flying(fleet: Fleet) -> Iterator[None]:
    """The fleet flies on while this thread waits for the browser."""
    done = threading.Event()

    def fly() -> None:
        while not done.is_set():
            fleet.pause(0.2)

    with ThreadPoolExecutor(1) as pool:
        flight = pool.submit(fly)
        try:
            yield
        finally:
            done.set()
        flight.result()


def open_page(browser: Browser, address: str) -> tuple[Page, float]:
    page = browser.new_page(viewport={"width": 1440, "height": 860})
    page.set_default_timeout(120_000)
    began = time.perf_counter()
    page.goto(address)
    page.wait_for_function("document.querySelectorAll('[role=tab] b')[1]?.textContent > 0")
    return page, time.perf_counter() - began


def operate(page: Page, console_pid: int) -> None:
    browser = page.context.new_cdp_session(page)
    browser.send("Performance.enable")

    def used_s() -> np.ndarray:
        metrics = {m["name"]: m["value"] for m in browser.send("Performance.getMetrics")["metrics"]}
        return np.array([time.perf_counter(), cpu_s(str(console_pid)), metrics["ThreadTime"]])

    page.wait_for_timeout(3000)
    before = used_s()
    page.wait_for_timeout(10_000)
    wall_s, console_s, page_s = used_s() - before
    print(f"watching: console {console_s / wall_s:.0%} of a core, page {page_s / wall_s:.0%}")
    before = used_s()
    gaps = page.locator(".nicegui-leaflet").evaluate(PAN)
    cpu_ms = 1000 * (used_s() - before)[2] / len(gaps)
    print(f"a frame while panning: {spread(gaps)}; {cpu_ms:.0f} ms of CPU")
    asked, added = [], []
    page.get_by_role("tab", name="Tasks").click()
    for number in range(10):
        asked.append(page.evaluate(CLICK, ["Hold all", ".form"]))
        page.get_by_role("button", name="Back").click()
        page.get_by_role("dialog").wait_for(state="detached")
        page.get_by_role("searchbox").fill(f"clicked-{number}")
        page.get_by_role("button", name="Add a task").click()
        page.locator(".nicegui-leaflet").click(position={"x": 400 + 20 * number, "y": 300})
        page.get_by_label("Name").fill(f"clicked-{number}")
        added.append(page.evaluate(CLICK, ["Add the task", ".work .item"]))
        page.get_by_role("dialog").wait_for(state="detached")
    page.get_by_role("searchbox").fill("")
    page.get_by_role("tab", name="Unserved").click()
    print(f"from 'Hold all' to its confirmation: {spread(asked)}")
    print(f"from 'Add the task' to the task in the list: {spread(added)}")
    print(f"console's peak memory: {peak_megabytes(console_pid):.0f} MB", flush=True)


class Losses:
    def __init__(self, fleet: Fleet, scheduler_pid: int, trials: int) -> None:
        self._fleet, self._trials, self._numbers = fleet, trials, count()
        # The thread that publishes is the one that a listener could burden.
        self._thread = f"{scheduler_pid}/task/{scheduler_pid}"
        self._waits_ms, self._cpu_s = defaultdict(list), defaultdict(float)

    def measure(self, condition: str) -> None:
        self._fleet.pause(2)
        began_s = cpu_s(self._thread)
        for _ in range(self._trials):
            self._waits_ms[condition].append(1000 * self._lose_one())
            self._fleet.pause(0.5)
        self._cpu_s[condition] += cpu_s(self._thread) - began_s

    def _lose_one(self) -> float:
        """Seconds from losing the busiest UAV until the scheduler sends one of its tasks on."""
        fleet, owners = self._fleet, list(self._fleet.open.values())
        victim = max(fleet.fakes, key=owners.count)
        its_tasks = [id_ for id_, owner in fleet.open.items() if owner == victim]
        del fleet.fakes[victim]
        began_s = time.time()
        fleet.failures.publish(msg.Failure(node=victim, id=str(next(self._numbers)), kind="lost"))

        def stamps_s() -> list[float]:
            # The scheduler's own, since this process may have to wait for the browser.
            heirs = {fleet.open.get(id_) for id_ in its_tasks} & fleet.fakes.keys()
            stamps = (route.header.stamp for heir in heirs for _, route in fleet.routes[heir])
            return [at_s for stamp in stamps if (at_s := seconds(Time.from_msg(stamp))) > began_s]

        fleet.wait(stamps_s, fly=False)
        wait_s = min(stamps_s()) - began_s
        fleet.wait(lambda: victim not in fleet.open.values())
        fleet.replace(victim)
        return wait_s

    def report(self) -> None:
        for condition, waits_ms in self._waits_ms.items():
            cpu_ms = 1000 * self._cpu_s[condition] / len(waits_ms)
            print(
                f"a loss until its tasks move, {condition}: {spread(waits_ms)} of {len(waits_ms)}; "
                f"{cpu_ms:.0f} ms of the scheduler's main thread in each trial"
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--uavs", type=int, default=50)
    parser.add_argument("--tasks", type=int, default=2000)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--trials", type=int, default=6, help="in each round and condition")
    parser.add_argument("--screenshot", type=Path)
    options = parser.parse_args()
    with (
        running(fleet_of(options.uavs), options.tasks) as (fleet, scheduler_pid),
        tempfile.TemporaryDirectory() as name,
        Supervisor(Path(name), fleet.node.get_namespace().lstrip("/")) as consoles,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-gpu"]
        )
        fleet.wait(lambda: fleet.status and fleet.status.tasks_open >= options.tasks)
        fleet.wait(lambda: len(fleet.routes) == options.uavs)
        print(f"{options.uavs} UAVs, {options.tasks} open tasks")
        losses = Losses(fleet, scheduler_pid, options.trials)
        for round_ in range(options.rounds):
            losses.measure("no console")
            with flying(fleet):
                console = consoles.start(console_node(), read_output=True)
                address = console.stdout.readline().split()[-1]
            losses.measure("console alone")
            with flying(fleet):
                page, opening_s = open_page(browser, address)
                if round_ == 0:
                    print(f"from the address to a full page: {opening_s:.1f} s")
                    operate(page, console.pid)
                    if options.screenshot:
                        page.screenshot(path=options.screenshot)
            losses.measure("page open")
            console.send_signal(signal.SIGSTOP)
            try:
                losses.measure("console frozen")
            finally:
                console.send_signal(signal.SIGCONT)
            with flying(fleet):
                page.close()
                console.terminate()
                console.communicate()
        losses.report()
    print(f"load average {os.getloadavg()[0]:.1f} on {os.cpu_count()} cores")


if __name__ == "__main__":
    main()
