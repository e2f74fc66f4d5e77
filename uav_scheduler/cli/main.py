"""Parses the command line, runs one subcommand, and turns its errors into an exit status."""

import argparse
import io
import logging
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from uav_scheduler.interrupts import lost_interrupts_repeated

# The modules of the subcommands, in the order of the help. Each imports what is slow to load
# inside its `run`, so that the others start quickly.
_COMMANDS = (
    *("init", "plan", "check", "simulate", "demo", "study", "console", "export", "report"),
    *("upload", "autopilots", "gazebo", "journal", "ledger", "generate"),
)
_INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    # With abbreviations, `study --seed 3` would mean --seeds, and a new flag could break a script.
    def __init__(self, **settings: Any) -> None:
        super().__init__(allow_abbrev=False, **settings)


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        with lost_interrupts_repeated():
            return _run(_parser().parse_args(arguments))
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # The reader has left, as `head` does. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="uav-scheduler",
        description="Plan and fly missions for a disaster-relief drone fleet. To begin, run `init` "
        "and then `plan mission.yaml`, or watch `demo`. `COMMAND --help` lists its options.",
        epilog="Exit status: 0 success, 1 a broken plan or a failed operation, 2 bad input.",
    )
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    for name in _COMMANDS:
        command = import_module(f"uav_scheduler.cli.{name}")
        command.add_to(commands.add_parser).set_defaults(run=command.run)
    return parser


def _run(options: argparse.Namespace) -> int:
    # Nothing slow is imported before `main` runs, where an early Ctrl-C would print a traceback.
    from uav_scheduler.cli.failure import CommandFailedError
    from uav_scheduler.model.errors import InputError

    logging.basicConfig(format="warning: %(message)s")
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A place name must not end the program on a terminal that cannot show it.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status: int = options.run(options)
    except (InputError, CommandFailedError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    sys.stdout.flush()
    return status
