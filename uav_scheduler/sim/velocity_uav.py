"""A fake UAV whose body is a model in a simulator. Its battery, processor and fate stay fake."""

from uav_scheduler.model.events import node_of
from uav_scheduler.model.fleet import Uav
from uav_scheduler.model.mission import Mission
from uav_scheduler.sim.nodes import FakeUav
from uav_scheduler.solvers.flight import Point
from uav_scheduler.vehicle.heights import ground_levels_m
from uav_scheduler.vehicle.velocity import VelocityBackend
from uav_scheduler.vehicle.velocity_tracker import STILL


class VelocityUav(FakeUav):
    def __init__(self, uav: Uav, mission: Mission, boot: int, needs_go_ahead: bool = False) -> None:
        fate = [event for event in mission.events if node_of(event) == uav.id]
        self._grounds_m = ground_levels_m(mission)
        super().__init__(uav, fate, 0, boot, mission.offloading, needs_go_ahead)

    def _new_backend(self, uav: Uav) -> VelocityBackend:
        self.backend = VelocityBackend(uav, self.airframe, self._grounds_m)
        return self.backend

    def command(self, now_s: float) -> Point:
        return STILL if self.gone else self.backend.command(now_s)
