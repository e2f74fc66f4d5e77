"""What one new task does to a running mission, in the simulator with the real dispatcher."""

from dataclasses import dataclass

import checkout  # noqa: F401

from support.routing_missions import mission_of, relief_problem
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.orders import Outgoing, WorkStatus
from uav_scheduler.sim import generators
from uav_scheduler.sim.simulation import INSTANT_LINKS, Simulation
from uav_scheduler.solvers.effort import Effort

_ANNOUNCED_S = 200


@dataclass(frozen=True)
class Upheaval:
    # Of the tasks that had a UAV when the new one came: the share that then had another, or none.
    moved: float
    # Of the tasks that are done or have a UAV afterwards.
    reward: float


def missions(seed: int) -> dict[str, Mission]:
    """In each, the last task is announced late."""
    families = {
        "li-90": generators.li(seed=seed),
        "rise": generators.rise(seed=seed, dynamic=False),
        "relief": mission_of(relief_problem(seed, 200, 8)),
    }
    for name, mission in families.items():
        *known, last = mission.tasks
        due_s = max(task.deadline_s for task in mission.tasks)
        late = last.model_copy(update={"announce_s": _ANNOUNCED_S, "deadline_s": due_s})
        families[name] = mission.model_copy(update={"tasks": (*known, late)})
    return families


def upheaval(mission: Mission, effort: Effort, priced: bool) -> Upheaval:
    """Moves are `priced` as the dispatcher does by default, or else are free."""
    statuses: dict[str, WorkStatus] = {}

    def watch(message: Outgoing) -> None:
        if isinstance(message, WorkStatus):
            statuses[message.id] = message

    settings = INSTANT_LINKS if priced else INSTANT_LINKS.model_copy(update={"move_price": 0})
    simulation = Simulation(mission, effort, settings, watch=watch)
    simulation.run(until_s=_ANNOUNCED_S - 1)
    before = {name: was.node for name, was in statuses.items() if was.node and not was.is_final}
    simulation.run(until_s=_ANNOUNCED_S + 1)
    moved = sum(statuses[name].node != node for name, node in before.items())
    reward = sum(task.reward for task in mission.tasks if statuses[task.id].node)
    return Upheaval(moved / len(before), reward)
