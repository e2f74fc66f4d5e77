"""Test autopilots for a mission's UAVs, each behind a radio of its own."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from uav_scheduler.model.events import UavLost
from uav_scheduler.model.mission import Mission
from uav_scheduler.sim.autopilot.autopilot import Autopilot
from uav_scheduler.sim.autopilot.radio import Radio, Weather
from uav_scheduler.vehicle.mavlink.ports import Port
from uav_scheduler.vehicle.mavlink.sorties import origin_of

_SWAP_AFTER_S = 5.0
# One that starts part-charged may be planned a swap before it has flown.
_FIRST_SWAP_AFTER_S = 60.0


class AutopilotFleet:
    """System ids count from 1, and the dialects take turns.

    A crew swaps the battery after each landing, and in one that has stood for a minute unflown.
    Of the mission's events only `uav_lost` is played, counted from that UAV's first take-off.
    """

    def __init__(
        self,
        mission: Mission,
        new_port: Callable[[], Port],
        dialects: Sequence[str],
        weather: Weather,
        seed: int = 0,
    ) -> None:
        origin = origin_of(mission)
        self.autopilots: dict[str, Autopilot] = {}
        self.radios: dict[str, Radio] = {}
        for index, uav in enumerate(mission.uavs):
            x, y, z = uav.position.xyz
            home = (*origin.to_geographic(x, y), (origin.amsl_m or 0.0) + z)
            radio = self.radios[uav.id] = Radio(new_port(), replace(weather), seed * 256 + index)
            dialect = dialects[index % len(dialects)]
            self.autopilots[uav.id] = Autopilot(radio, dialect, uav, home, index + 1)
        self._lost_after_s = {
            event.uav: event.at_s for event in mission.events if isinstance(event, UavLost)
        }
        self._took_off_s: dict[str, float] = {}
        self._swap_s: dict[str, float] = {}

    def advance(self, now_s: float) -> None:
        for id_, autopilot in self.autopilots.items():
            if autopilot.copter.airborne:
                self._took_off_s.setdefault(id_, now_s)
                self._swap_s[id_] = now_s + _SWAP_AFTER_S
            elif id_ not in self._took_off_s and id_ not in self._swap_s:
                self._swap_s[id_] = now_s + _FIRST_SWAP_AFTER_S
            elif id_ in self._swap_s and now_s >= self._swap_s[id_]:
                del self._swap_s[id_]
                autopilot.copter.battery, autopilot.failsafe = 1.0, False
            flown_s = now_s - self._took_off_s.get(id_, now_s)
            if id_ not in self._lost_after_s or flown_s <= self._lost_after_s[id_]:
                self.radios[id_].now_s = now_s
                autopilot.advance(now_s)

    def close(self) -> None:
        for radio in self.radios.values():
            radio.close()
