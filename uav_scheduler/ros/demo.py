"""Flies a mission with the scheduler and a fake fleet as separate ROS 2 processes."""

import logging
import tempfile
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from queue import Empty, SimpleQueue

from uav_scheduler.dispatch.journal import Journal
from uav_scheduler.dispatch.record import record_of
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Plan
from uav_scheduler.ros.console_link.description import ADDRESS_CUE
from uav_scheduler.ros.description import NodeSpec, fake_fleet_nodes, is_crash_cue, scheduler_node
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
    console: NodeSpec | None = None,
    keep_open: bool = False,
) -> Plan:
    """Return what was flown. Each line of progress goes to `show`.

    With `keep_open`, the fleet waits for more work until Ctrl-C, which is then the normal end.
    """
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
        scenario = replace(scenario, parameters={**scenario.parameters, "keep_open": keep_open})
        # The console has a supervisor of its own, since the mission does not end if it does.
        with Supervisor(folder, namespace) as supervisor, Supervisor(folder, namespace) as aside:
            for spec in (scheduler, *fakes):
                supervisor.start(spec)
            if console is not None:
                _open_console(console, aside, show)
            player = supervisor.start(scenario, read_output=True)
            under_way = False
            try:
                for line in _progress(player.stdout or (), supervisor):
                    under_way = True
                    show(line)
                    _warn_of_ended(aside)
                    if is_crash_cue(line):
                        supervisor.kill(scheduler.name)
                        supervisor.start(scheduler)
                player.wait()
                supervisor.raise_if_any_failed()
            except KeyboardInterrupt:
                if not (keep_open and under_way):
                    raise
        with closing(Journal(journal)) as written:
            return record_of(written, mission)


def _open_console(spec: NodeSpec, aside: Supervisor, show: Callable[[str], None]) -> None:
    """Wait until it answers, so that it sees the mission from the start."""
    process = aside.start(spec, read_output=True)
    for line in iter(_read_aside(process.stdout or ()).get, None):
        if line.startswith(ADDRESS_CUE):
            show(f"{line}\n")
            return
    process.wait()
    _warn_of_ended(aside)


def _warn_of_ended(aside: Supervisor) -> None:
    for name in [name for name, process in aside.processes.items() if process.poll() is not None]:
        logging.getLogger(__name__).warning("flying on, though %s", aside.last_words(name))
        aside.kill(name)


def _read_aside(output: Iterable[str]) -> SimpleQueue[str | None]:
    """Its lines and then None. A thread reads on to the end, as a full pipe would stall a node."""
    lines: SimpleQueue[str | None] = SimpleQueue()

    def read() -> None:
        # After Ctrl-C, the supervisor may close the pipe before its last lines have been read.
        with suppress(ValueError):
            for line in output:
                lines.put(line.rstrip("\n"))
        lines.put(None)

    threading.Thread(target=read, daemon=True).start()
    return lines


def _progress(output: Iterable[str], supervisor: Supervisor) -> Iterator[str]:
    """The scenario's output, until it ends or any other node does."""
    lines = _read_aside(output)
    while True:
        supervisor.raise_if_any_failed()
        for name, process in supervisor.processes.items():
            if process.stdout is None and process.poll() == 0:
                raise NodeFailedError(f"the {name} node was stopped before the mission's end")
        try:
            line = lines.get(timeout=_POLL_S)
        except Empty:
            continue
        if line is None:
            return
        yield line
