"""Flies a mission with the scheduler and a fake fleet as separate ROS 2 processes."""

import queue
import tempfile
import threading
from collections.abc import Callable, Iterable
from contextlib import closing
from pathlib import Path

from uav_scheduler.dispatch.journal import Journal
from uav_scheduler.dispatch.record import record_of
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Plan
from uav_scheduler.ros.description import fake_fleet_nodes, is_crash_cue, scheduler_node
from uav_scheduler.ros.supervisor import NodeFailedError, Supervisor
from uav_scheduler.solvers.effort import Effort

_POLL_S = 0.2


def fly(
    mission: Mission,
    effort: Effort,
    solvers: Iterable[str],
    speed: float,
    namespace: str,
    show: Callable[[str], None],
) -> Plan:
    """Return what was flown. Each line of progress goes to `show`."""
    with tempfile.TemporaryDirectory(prefix="uav_scheduler_") as name:
        folder = Path(name)
        path, journal = folder / "mission.json", folder / "mission.journal"
        path.write_text(mission.model_dump_json(exclude_none=True), encoding="utf-8")
        parameters = {
            "journal": str(journal),
            "solvers": " ".join(solvers),
            **effort.model_dump(exclude_none=True),
        }
        scheduler, *fakes, scenario = fake_fleet_nodes(
            mission, path, speed, scheduler_node(parameters)
        )
        with Supervisor(folder, namespace) as supervisor:
            for spec in (scheduler, *fakes):
                supervisor.start(spec)
            player = supervisor.start(scenario, read_output=True)
            for line in _lines(player.stdout or (), supervisor):
                show(line)
                if is_crash_cue(line):
                    supervisor.kill(scheduler.name)
                    supervisor.start(scheduler)
            player.wait()
            supervisor.raise_if_any_failed()
        with closing(Journal(journal)) as written:
            return record_of(written, mission)


def _lines(output: Iterable[str], supervisor: Supervisor) -> Iterable[str]:
    """The scenario's output, until it ends or any other node does."""
    lines: queue.Queue[str | None] = queue.Queue()

    def read() -> None:
        for line in output:
            lines.put(line.rstrip("\n"))
        lines.put(None)

    threading.Thread(target=read, daemon=True).start()
    while True:
        supervisor.raise_if_any_failed()
        for name, process in supervisor.processes.items():
            if process.stdout is None and process.poll() == 0:
                raise NodeFailedError(f"the {name} node was stopped before the mission's end")
        try:
            line = lines.get(timeout=_POLL_S)
        except queue.Empty:
            continue
        if line is None:
            return
        yield line
