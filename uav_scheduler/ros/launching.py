"""Turns the shared description of a run into actions for `ros2 launch`."""

import signal
import tempfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from launch import Action, LaunchContext
from launch.actions import (
    DeclareLaunchArgument,
    EmitEvent,
    LogInfo,
    RegisterEventHandler,
    Shutdown,
)
from launch.event_handlers import OnProcessIO
from launch.events import matches_action
from launch.events.process import SignalProcess
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from uav_scheduler.files.vehicles import Roster
from uav_scheduler.model.errors import InputError
from uav_scheduler.model.vehicles import BACKENDS
from uav_scheduler.resources import share_path
from uav_scheduler.ros.console_link.description import console_node
from uav_scheduler.ros.description import (
    NodeSpec,
    fake_fleet_nodes,
    is_crash_cue,
    live_fleet_nodes,
    scheduler_node,
)
from uav_scheduler.ros.names import require_ros_names

_FAKE_SPEED = 30.0
_BAD_INPUT = 2


def declare_arguments(**more: str) -> list[Action]:
    """The arguments of every launch file, and `more`, which are empty unless they are given."""
    descriptions = more | {
        "vehicles": "The vehicles file, with settings and backends for single UAVs.",
        "journal": "Empty: a simulation starts afresh, and otherwise as the parameter file says.",
        "namespace": "One for each fleet.",
    }
    return [
        *(
            DeclareLaunchArgument(name, default_value="", description=description)
            for name, description in descriptions.items()
        ),
        DeclareLaunchArgument(
            "backend",
            default_value="fake",
            choices=list(BACKENDS),
            description="Flies each UAV for which the vehicles file names no other.",
        ),
        DeclareLaunchArgument(
            "params_file",
            default_value=str(share_path("config", "scheduler.yaml")),
            description="The scheduler's parameters.",
        ),
        declare_switch("console", "Also serve the operator's page."),
    ]


def declare_switch(name: str, description: str) -> Action:
    choices = ["true", "false", "True", "False"]
    return DeclareLaunchArgument(
        name, default_value="false", choices=choices, description=description
    )


def scheduler_actions(context: LaunchContext) -> list[Action]:
    arguments = context.launch_configurations
    spec = _scheduler(arguments, use_sim_time=_is_on(arguments["use_sim_time"]))
    scheduler = _node(spec, arguments["namespace"], on_exit=Shutdown())
    return [scheduler, *_console(arguments)]


def fleet_actions(context: LaunchContext) -> list[Action]:
    arguments = dict(context.launch_configurations)
    if not arguments["mission"]:
        if arguments["backend"] != "fake" or arguments["vehicles"]:
            raise InputError("mission: not set; give the mission file, as mission:=FILE")
        arguments["mission"] = str(share_path("examples", "flood.yaml"))
    roster = Roster(arguments["mission"], arguments["backend"], arguments["vehicles"])
    require_ros_names(roster.mission, Path(arguments["mission"]))
    if "mavlink" not in roster.backends and not arguments["journal"]:
        # A simulated mission starts from nothing each time.
        arguments["journal"] = f"{tempfile.mkdtemp(prefix='uav_scheduler_')}/mission.journal"
    fleet = _fake_fleet if roster.backends == {"fake"} else _live_fleet
    return [*fleet(roster, arguments), *_console(arguments)]


def _live_fleet(roster: Roster, arguments: Mapping[str, str]) -> list[Action]:
    if arguments["speed"] and _speed(arguments) != 1:
        raise InputError(
            "speed: only a fleet that is all fake can be sped up, as real vehicles and Gazebo "
            "keep their own time; leave it out"
        )
    first, *hosts = live_fleet_nodes(roster, _scheduler(arguments))

    def end_on_bad_input(event: Any, _: LaunchContext) -> Action | None:
        # Whatever else ends one host, the other UAVs still need their scheduler.
        return Shutdown(reason="a setting is wrong") if event.returncode == _BAD_INPUT else None

    actions: list[Action] = [
        _node(first, arguments["namespace"], on_exit=Shutdown()),
        *(_node(host, arguments["namespace"], on_exit=end_on_bad_input) for host in hosts),
    ]
    if "mavlink" in roster.backends and (fakes := roster.flown_by("fake")):
        warning = f"Fake among real UAVs, and will report tasks as done: {', '.join(fakes)}"
        actions.append(LogInfo(msg=warning))
    return actions


def _fake_fleet(roster: Roster, arguments: Mapping[str, str]) -> list[Action]:
    mission, namespace = roster.mission, arguments["namespace"]
    path, spec = Path(arguments["mission"]).resolve(), _scheduler(arguments)
    first, *fakes, last = fake_fleet_nodes(mission, path, _speed(arguments), spec)
    if _is_on(arguments["console"]):
        last = replace(last, parameters={**last.parameters, "keep_open": True})
    crashes = sum(event.kind == "scheduler_crash" for event in mission.events)
    # The scenario prints the scheduler's notices, so its log shows only errors.
    logger = ".".join(filter(None, [*namespace.split("/"), first.name]))
    quiet = ["--log-level", f"{logger}:=error"]
    restarts = {"respawn": True, "respawn_max_retries": crashes} if crashes else {}
    scheduler = _node(
        first, namespace, ros_arguments=quiet, **(restarts or {"on_exit": Shutdown()})
    )
    scenario = _node(last, namespace, on_exit=Shutdown(reason="the mission is over"))

    def crash_on_cue(output: Any) -> Action | None:
        if not any(map(is_crash_cue, output.text.decode(errors="replace").splitlines())):
            return None
        kill = SignalProcess(
            signal_number=signal.SIGKILL, process_matcher=matches_action(scheduler)
        )
        return EmitEvent(event=kill)

    return [
        scheduler,
        *(_node(fake, namespace, on_exit=Shutdown()) for fake in fakes),
        scenario,
        RegisterEventHandler(OnProcessIO(target_action=scenario, on_stdout=crash_on_cue)),
    ]


def _scheduler(arguments: Mapping[str, str], **more: bool) -> NodeSpec:
    files = {name: arguments[name] for name in ("mission", "vehicles")}
    parameters = {name: path and str(Path(path).resolve()) for name, path in files.items()}
    parameters["backend"] = arguments["backend"]
    if arguments["journal"]:
        parameters["journal"] = arguments["journal"]
    return scheduler_node({**parameters, **more}, Path(arguments["params_file"]))


def _console(arguments: Mapping[str, str]) -> list[Action]:
    return [_node(console_node(), arguments["namespace"])] if _is_on(arguments["console"]) else []


def _speed(arguments: Mapping[str, str]) -> float:
    try:
        return float(arguments["speed"] or _FAKE_SPEED)
    except ValueError:
        raise InputError(f"speed: should be a number, not {arguments['speed']!r}") from None


def _is_on(switch: str) -> bool:
    return switch.lower() == "true"


def _node(spec: NodeSpec, namespace: str, **options: Any) -> Node:
    # Without a stated type, launch would read a path or an id such as `no` as YAML.
    values = {
        name: ParameterValue(value, value_type=type(value))
        for name, value in spec.parameters.items()
    }
    files = [str(spec.parameter_file)] if spec.parameter_file else []
    return Node(
        package="uav_scheduler",
        executable=spec.executable,
        name=spec.name,
        namespace=namespace,
        parameters=[*files, values],
        remappings=list(spec.remappings.items()),
        output="screen",
        **options,
    )
