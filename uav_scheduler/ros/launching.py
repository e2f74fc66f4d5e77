"""Turns the shared description of a run into actions for `ros2 launch`."""

import os
import signal
import tempfile
from pathlib import Path
from typing import Any

from launch import Action, LaunchContext
from launch.actions import EmitEvent, RegisterEventHandler, SetEnvironmentVariable, Shutdown
from launch.event_handlers import OnProcessIO
from launch.events import matches_action
from launch.events.process import SignalProcess
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from uav_scheduler.files import load_mission
from uav_scheduler.ros.description import NodeSpec, fake_fleet_nodes, is_crash_cue, scheduler_node
from uav_scheduler.ros.names import require_ros_names


def scheduler_actions(context: LaunchContext) -> list[Action]:
    arguments = context.launch_configurations
    parameters: dict[str, Any] = {
        "mission": str(Path(arguments["mission"]).resolve()),
        "use_sim_time": arguments["use_sim_time"].lower() == "true",
    }
    if arguments["journal"]:
        parameters["journal"] = arguments["journal"]
    spec = scheduler_node(parameters, Path(arguments["params_file"]))
    return [_stay_local(), _node(spec, arguments["namespace"], on_exit=Shutdown())]


def fake_fleet_actions(context: LaunchContext) -> list[Action]:
    arguments = context.launch_configurations
    path, namespace = Path(arguments["mission"]).resolve(), arguments["namespace"]
    mission = load_mission(path)
    require_ros_names(mission, path)
    # A simulated mission starts from nothing each time.
    journal = arguments["journal"] or f"{tempfile.mkdtemp(prefix='uav_scheduler_')}/mission.journal"
    spec = scheduler_node({"journal": journal}, Path(arguments["params_file"]))
    first, *fakes, last = fake_fleet_nodes(mission, path, float(arguments["speed"]), spec)
    crashes = sum(event.kind == "scheduler_crash" for event in mission.events)
    # The scenario prints the scheduler's notices, so its log shows only errors.
    quiet = ["--log-level", "scheduler:=error"]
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
        _stay_local(),
        scheduler,
        *(_node(fake, namespace) for fake in fakes),
        scenario,
        RegisterEventHandler(OnProcessIO(target_action=scenario, on_stdout=crash_on_cue)),
    ]


def _stay_local() -> Action:
    name = "ROS_AUTOMATIC_DISCOVERY_RANGE"
    return SetEnvironmentVariable(name, os.environ.get(name, "LOCALHOST"))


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
