"""The agent's legs as mission items, from where the aircraft is and at what time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from uav_scheduler.model.fleet import Uav
from uav_scheduler.model.plan import Stop
from uav_scheduler.model.position import Position
from uav_scheduler.solvers.flight import Point, leg_m
from uav_scheduler.vehicle.backend import Leg
from uav_scheduler.vehicle.heights import hover_height_m
from uav_scheduler.vehicle.mavlink.datum import Datum
from uav_scheduler.vehicle.mavlink.items import Item, mission_items
from uav_scheduler.vehicle.mavlink.remote import Remote
from uav_scheduler.vehicle.mavlink.sorties import Sortie

# A first stop this near is where the aircraft is, so it does not climb to its layer on the way.
_THERE_M = 10.0
# Within this of a base, the spot where an aircraft was put is its own pad there.
_PAD_WITHIN_M = 20.0


@dataclass(frozen=True)
class Drafter:
    uav: Uav
    datum: Datum
    grounds_m: tuple[float, ...]
    _stood_at: list[Point] = field(default_factory=list)

    def items(self, legs: Sequence[Leg], vehicle: Remote, leave_s: float | None) -> list[Item]:
        """With no `leave_s`, waits are those of the route's own timetable."""
        assert vehicle.fix is not None
        x, y, z = self.datum.to_local(vehicle.fix)
        start, first = Position(x=x, y=y, z=z), legs[0].stop.position
        if not vehicle.airborne and self._pad_near((x, y, z)) is None:
            self._stood_at.append((x, y, z))
        if vehicle.airborne and math.dist(first.xyz[:2], (x, y)) <= _THERE_M:
            start = first.model_copy(update={"z": z})
        *stops, last = self._timed(legs, start.xyz, leave_s)
        if last.kind == "base" and (pad := self._pad_near(last.position.xyz)):
            own = Position(x=pad[0], y=pad[1], z=last.position.z)
            last = last.model_copy(update={"position": own})
        tasks = {leg.task.id: leg.task for leg in legs if leg.task}
        sortie = Sortie(
            uav=self.uav,
            origin=self.datum.origin,
            start=start,
            stops=(*stops, last),
            tasks=tasks,
            grounds_m=self.grounds_m,
            airborne=vehicle.airborne,
        )
        return mission_items(sortie, vehicle.dialect.name, self.datum.amsl_m)

    def _pad_near(self, place: Point) -> Point | None:
        near = (pad for pad in self._stood_at if math.dist(pad[:2], place[:2]) <= _PAD_WITHIN_M)
        return next(near, None)

    def _timed(self, legs: Sequence[Leg], here: Point, clock_s: float | None) -> tuple[Stop, ...]:
        """An autopilot holds for a time and not until one, so each arrival has to be foreseen."""
        uav, stops = self.uav, []
        for leg in legs:
            x, y, z = leg.stop.position.xyz
            if leg.task or leg.ready_s:
                z = hover_height_m(z, uav.cruise_height_m or 0.0, self.grounds_m)
            arrive_s = leg.stop.arrive_s
            if clock_s is not None:
                arrive_s = clock_s + leg_m(uav, here, (x, y, z)) / uav.speed_mps
            depart_s = max(arrive_s, leg.ready_s) + (leg.task.service_s if leg.task else 0.0)
            if leg.ends_s is not None:
                depart_s = max(arrive_s, leg.ends_s)
            stops.append(leg.stop.model_copy(update={"arrive_s": arrive_s, "depart_s": depart_s}))
            here, clock_s = (x, y, z), None if clock_s is None else depart_s
        return tuple(stops)
