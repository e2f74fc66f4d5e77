"""A simulation in which UAVs fall out of the sky at random.

Each draw depends only on the seed and on a UAV's id or a loss's number. So one seed brings the same
luck to every fleet, solver and rate, and their differences are not drowned in that of the luck.
"""

import math
import random

from uav_scheduler.model.events import UavLost
from uav_scheduler.model.mission import Mission
from uav_scheduler.sim.nodes import FakeUav
from uav_scheduler.sim.simulation import Simulation
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.study.design import Trial, choice_of

_LONGEST_DAYS = 7


class LossySimulation(Simulation):
    """A count of losses is spread over `span_s`, the length of the same run without any."""

    def __init__(self, mission: Mission, trial: Trial, iterations: int, span_s: float) -> None:
        def draw(what: str) -> float:
            return random.Random(f"study/{trial.seed}/{what}").random()

        ids, losses = [uav.id for uav in mission.uavs], trial.losses
        self.flown_s = dict.fromkeys(ids, 0.0)
        # The unluckiest comes first.
        self._spared = sorted(ids, key=lambda id_: draw(f"rank/{id_}"))
        numbers = range(min(losses.count, len(ids)))
        self._moments_s = sorted(span_s * draw(f"moment/{number}") for number in numbers)
        self._lives_s = {
            id_: -math.log1p(-draw(f"life/{id_}")) * 3600 / losses.per_hour
            for id_ in (ids if losses.per_hour else ())
        }
        effort = Effort(iterations=iterations, seed=trial.seed)
        super().__init__(mission, effort, choice=choice_of(trial.solver))

    @property
    def lost(self) -> int:
        """With those that ran out of battery, and those due to fall once nothing flew any more."""
        left = sum(not self.nodes[id_].gone for id_ in self._spared)
        return len(self.flown_s) - max(0, left - len(self._moments_s))

    def step_to(self, now_s: float) -> None:
        if now_s > _LONGEST_DAYS * 86400:
            raise RuntimeError(f"the mission is not over after {_LONGEST_DAYS} simulated days")
        for id_ in self._aloft():
            self.flown_s[id_] += now_s - self.now_s
        super().step_to(now_s)
        for id_ in self._aloft():
            if self._moments_s and self._moments_s[0] <= now_s:
                del self._moments_s[0]
                self._lose(id_)
            elif self.flown_s[id_] >= self._lives_s.get(id_, math.inf):
                self._lose(id_)

    def _aloft(self) -> list[str]:
        return [
            node.id
            for node in map(self.nodes.get, self._spared)
            if isinstance(node, FakeUav) and not node.gone and node.agent.progress.airborne
        ]

    def _lose(self, id_: str) -> None:
        self._spared.remove(id_)
        # A UAV that crashes seldom says so, and the scheduler's wait for it is part of the cost.
        self.nodes[id_].suffer(UavLost(at_s=self.now_s, kind="uav_lost", uav=id_, silent=True))
