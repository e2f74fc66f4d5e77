"""The functions that scripts call."""

from collections.abc import Iterable

from uav_scheduler.model.errors import validated
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Plan
from uav_scheduler.sim.simulation import Simulation
from uav_scheduler.solvers.choice import Choice
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.planner import plan_mission


def plan(
    mission: Mission,
    *,
    time_limit_s: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int = 1,
    solvers: str | Iterable[str] = (),
) -> Plan:
    """Plan the mission with everything in it known at time zero, and its events ignored.

    With neither limit, the budget suits the mission's size. A seed and an iteration count, with no
    time limit, fix the result.
    """
    effort = validated(
        Effort, time_limit_s=time_limit_s, iterations=iterations, seed=seed, threads=threads
    )
    return plan_mission(mission, effort, _choice(solvers))


def simulate(
    mission: Mission,
    *,
    time_limit_s: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int = 1,
    solvers: str | Iterable[str] = (),
) -> Plan:
    """Fly the mission with a fake fleet on a virtual clock, and return what was flown.

    The limits apply to each search. Without a time limit, the seed fixes the result.
    """
    effort = validated(
        Effort, time_limit_s=time_limit_s, iterations=iterations, seed=seed, threads=threads
    )
    return Simulation(mission, effort, choice=_choice(solvers)).run()


def _choice(solvers: str | Iterable[str]) -> Choice:
    return Choice.of([solvers] if isinstance(solvers, str) else solvers)
