"""The processes of a run. `demo` and the launch files both start them from here."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from uav_scheduler.model.mission import Mission
from uav_scheduler.resources import share_path

Parameters = Mapping[str, str | int | float | bool]

# The scenario ends a line with this when the scheduler is due to crash. Only the process that
# started the scheduler knows its id, so that one does the killing.
CRASH_CUE = "! The scheduler is killed, and starts again from its journal"

# Each process costs memory and a share of discovery, so a large fleet shares these few.
_MOST_UAV_PROCESSES = 4


def is_crash_cue(line: str) -> bool:
    return line.strip().partition("  ")[2] == CRASH_CUE


@dataclass(frozen=True)
class NodeSpec:
    executable: str
    name: str
    parameters: Parameters
    parameter_file: Path | None = None
    remappings: Mapping[str, str] = field(default_factory=dict)


def scheduler_node(parameters: Parameters, parameter_file: Path | None = None) -> NodeSpec:
    defaults = share_path("config", "scheduler.yaml")
    return NodeSpec("scheduler", "scheduler", parameters, parameter_file or defaults)


def fake_fleet_nodes(
    mission: Mission, path: Path, speed: float, scheduler: NodeSpec
) -> list[NodeSpec]:
    """The scheduler, the fake UAVs and devices, and last the scenario, which ends the run."""
    uavs = [uav.id for uav in mission.uavs]
    count = min(len(uavs), _MOST_UAV_PROCESSES)
    hosts = {f"fake_uavs_{index + 1}": uavs[index::count] for index in range(count)}
    if mission.devices:
        hosts["fake_devices"] = [device.id for device in mission.devices]
    # A relative clock topic keeps two simulations in different namespaces apart.
    clock = {"/clock": "clock"}
    shared: Parameters = {"mission": str(path), "use_sim_time": True}
    seed = scheduler.parameters.get("seed", 0)
    told_nothing = {**scheduler.parameters, **shared, "load_work": False}
    scenario: Parameters = {"mission": str(path), "speed": speed, "hosts": len(hosts)}
    return [
        NodeSpec("scheduler", scheduler.name, told_nothing, scheduler.parameter_file, clock),
        *(
            NodeSpec(
                "fake_nodes", name, {**shared, "nodes": " ".join(ids), "seed": seed}, None, clock
            )
            for name, ids in hosts.items()
        ),
        NodeSpec("scenario", "scenario", scenario, None, clock),
    ]
