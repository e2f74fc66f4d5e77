"""The scheduler node's parameters. config/scheduler.yaml sets each to its default."""

import os
from dataclasses import dataclass
from pathlib import Path

from rclpy.node import Node

from uav_scheduler.dispatch.settings import DispatchSettings
from uav_scheduler.model.errors import InputError, validated
from uav_scheduler.ros.home import home_folder
from uav_scheduler.ros.process import declare
from uav_scheduler.solvers.choice import Choice
from uav_scheduler.solvers.effort import Effort


@dataclass(frozen=True)
class Parameters:
    mission: Path
    backend: str
    vehicles: str
    journal: Path
    load_work: bool
    frame_id: str
    effort: Effort
    choice: Choice
    settings: DispatchSettings


def declare_parameters(node: Node) -> Parameters:
    mission = declare(node, "mission", "", "The mission file, with the bases and the fleet.")
    backend = declare(node, "backend", "fake", "What flies the UAVs. Real ones get cruise layers.")
    vehicles = declare(node, "vehicles", "", "The vehicles file, which may name other backends.")
    journal = declare(
        node, "journal", "", "The SQLite journal. Empty: one for this mission file in ROS_HOME."
    )
    load_work = declare(node, "load_work", True, "Also take the mission file's work.")
    frame_id = declare(node, "frame_id", "map", "The east-north-up frame at the mission's origin.")
    solvers = declare(node, "solvers", "", "Solver names between spaces. Empty: the defaults.")
    time_limit_s = declare(node, "time_limit_s", 0.0, "For each background search; 0: by size.")
    iterations = declare(node, "iterations", -1, "For each background search; -1: by size.")
    seed = declare(node, "seed", 0, "Seeds the search.")
    threads = declare(node, "threads", 1, "Threads for each background search.")
    settings = {
        name: declare(node, name, field.default, field.description or "")
        for name, field in DispatchSettings.model_fields.items()
    }
    if not mission:
        raise InputError("parameter mission: not set; give the mission file, as mission:=FILE")
    try:
        return Parameters(
            mission=Path(mission),
            backend=backend,
            vehicles=vehicles,
            journal=Path(journal) if journal else _default_journal(node, Path(mission)),
            load_work=load_work,
            frame_id=frame_id,
            effort=validated(
                Effort,
                time_limit_s=time_limit_s or None,
                iterations=None if iterations == -1 else iterations,
                seed=seed,
                threads=threads,
            ),
            choice=Choice.of(solvers.split()),
            settings=validated(DispatchSettings, **settings),
        )
    except InputError as error:
        raise InputError(f"parameter {error}") from None


def _default_journal(node: Node, mission: Path) -> Path:
    folder = home_folder(os.environ) / str(node.get_namespace()).strip("/")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"journal: cannot make {folder} ({error.strerror}); name a file, or set ROS_HOME"
        ) from None
    return folder / f"{mission.stem}.journal"
