"""Starts nodes as child processes, without `ros2 launch`, and leaves none behind."""

import ctypes
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import TracebackType
from typing import IO

import yaml

from uav_scheduler.ros.description import NodeSpec

_PR_SET_PDEATHSIG = 1
_PATIENCE_S = 10.0
_LINES_QUOTED = 15
# Any other executable is the module of its name in this package.
_MODULES = {"console": "uav_scheduler.console.main"}


class NodeFailedError(RuntimeError):
    """A node ended before its time. The message quotes its last output."""


def _die_with_parent() -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


@contextmanager
def _signals_put_off() -> Iterator[None]:
    """Python runs hooks round a fork. A KeyboardInterrupt in one of them is printed, and lost."""
    on_main = threading.current_thread() is threading.main_thread()
    caught: list[int] = []
    handlers = {
        number: signal.signal(number, lambda number, _: caught.append(number))
        for number in ((signal.SIGINT, signal.SIGTERM) if on_main else ())
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if caught:
            signal.raise_signal(caught[0])


class Supervisor:
    def __init__(self, folder: Path, namespace: str) -> None:
        """Parameter files and logs go in `folder`."""
        self._folder, self._namespace = folder, namespace
        self.processes: dict[str, subprocess.Popen[str]] = {}

    def start(self, spec: NodeSpec, read_output: bool = False) -> subprocess.Popen[str]:
        environment = {"ROS_LOG_DIR": str(self._folder), "PYTHONIOENCODING": "utf-8"}
        with self.log_of(spec.name).open("a") as log, _signals_put_off():
            output: int | IO[str] = subprocess.PIPE if read_output else log
            self.processes[spec.name] = subprocess.Popen(
                self._command(spec),
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=log,
                encoding="utf-8",
                env=os.environ | environment,
                # In a session of its own, a node hears Ctrl-C once, from us.
                start_new_session=True,
                preexec_fn=_die_with_parent,  # noqa: PLW1509 (it takes no lock)
            )
        return self.processes[spec.name]

    def kill(self, name: str) -> None:
        process = self.processes.pop(name)
        process.kill()
        process.wait()

    def log_of(self, name: str) -> Path:
        return self._folder / f"{name}.log"

    def raise_if_any_failed(self) -> None:
        for name, process in self.processes.items():
            if process.poll():
                raise NodeFailedError(self.last_words(name))

    def last_words(self, name: str) -> str:
        lines = self.log_of(name).read_text(errors="replace").splitlines()
        ending = f"the {name} node ended with status {self.processes[name].returncode}"
        return ":\n".join(filter(None, (ending, "\n".join(lines[-_LINES_QUOTED:]))))

    def __enter__(self) -> "Supervisor":
        return self

    def __exit__(
        self, type_: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        for process in self.processes.values():
            process.terminate()
        for process in self.processes.values():
            try:
                process.wait(_PATIENCE_S)
            except (subprocess.TimeoutExpired, KeyboardInterrupt):
                process.kill()
                process.wait()
            if process.stdout:
                process.stdout.close()

    def _command(self, spec: NodeSpec) -> list[str]:
        # A file, since on the command line ROS would read a value such as `no` as YAML.
        overrides = self._folder / f"{spec.name}.yaml"
        overrides.write_text(
            yaml.safe_dump({"/**": {"ros__parameters": dict(spec.parameters)}}, allow_unicode=True),
            encoding="utf-8",
        )
        remappings = {"__node": spec.name, "__ns": f"/{self._namespace}", **spec.remappings}
        module = _MODULES.get(spec.executable, f"uav_scheduler.ros.{spec.executable}")
        # -P: a checkout in the working directory must not hide the installed package.
        command = [sys.executable, "-P", "-m", module, "--ros-args"]
        for old, new in remappings.items():
            command += ["-r", f"{old}:={new}"]
        for file in filter(None, (spec.parameter_file, overrides)):
            command += ["--params-file", str(file)]
        return command
