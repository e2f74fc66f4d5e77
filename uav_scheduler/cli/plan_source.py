"""The argument of the commands that work from a plan, a record or a journal."""

import argparse
from pathlib import Path

from uav_scheduler.files import load_mission, load_plan
from uav_scheduler.files.journals import is_database, load_record
from uav_scheduler.model.errors import InputError
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Plan

_LISTS = ("bases", "uavs", "tasks", "no_fly", "devices", "jobs", "demands")


def add_plan(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "plan",
        metavar="PLAN",
        type=Path,
        help="what plan, simulate or demo wrote with --out, or a scheduler's journal",
    )


def add_plan_source(parser: argparse.ArgumentParser) -> None:
    add_plan(parser)
    parser.add_argument(
        "--mission",
        metavar="FILE",
        type=Path,
        help="only for a plan whose copy of the mission is missing, or has no origin",
    )


def input_paths(options: argparse.Namespace) -> list[Path]:
    return [path for path in (options.plan, options.mission) if path is not None]


def plan_from(options: argparse.Namespace) -> Plan:
    plan = read_plan(options.plan)
    if options.mission is None:
        return plan
    mission = load_mission(options.mission)
    if plan.mission is not None:
        mission = _with_the_rest(mission, plan.mission)
    return plan.model_copy(update={"mission": mission})


def _with_the_rest(mission: Mission, copy: Mission) -> Mission:
    """What came from other files, or during the flight, is only in the plan's copy."""
    sections = {"events": copy.events}
    for name in _LISTS:
        own = getattr(mission, name)
        ids = {item.id for item in own}
        sections[name] = (*own, *(item for item in getattr(copy, name) if item.id not in ids))
    return mission.model_copy(update=sections)


def read_plan(path: Path) -> Plan:
    if is_database(path):
        return load_record(path)
    try:
        return load_plan(path)
    except InputError:
        if not _is_mission(path):
            raise
    raise InputError(f"{path}: is a mission, not a plan; run `plan` or `simulate` with --out first")


def _is_mission(path: Path) -> bool:
    try:
        # A pipe cannot be read a second time.
        return path.is_file() and bool(load_mission(path).model_fields_set - {"version"})
    except (InputError, OSError):
        return False
