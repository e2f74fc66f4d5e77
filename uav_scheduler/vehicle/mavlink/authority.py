"""Whether a vehicle is ours to command. A pilot, a failsafe and another station all outrank us."""

from collections.abc import Iterator
from contextlib import contextmanager

from uav_scheduler.vehicle.mavlink.dialects import Mode
from uav_scheduler.vehicle.mavlink.remote import Remote

UNHEARD = "its heartbeat is lost"


class Authority:
    def __init__(self, vehicle: Remote) -> None:
        self._vehicle = vehicle
        self._mission = vehicle.dialect.modes["mission"]
        # The modes that it may be in by our doing.
        self._ours = {self._mission}
        self._launching = False
        self._armed_by_us = False
        # Stands until the pilot leaves the mission mode, so as to select it again.
        self._objection: str | None = None

    @contextmanager
    def changing_to(self, mode: Mode) -> Iterator[None]:
        code = self._vehicle.dialect.modes[mode]
        self._ours.add(code)
        yield
        self._ours = {code}

    @contextmanager
    def launching(self) -> Iterator[None]:
        """Until now its mode was the crew's business. From here on a change breaks off."""
        self._ours, self._launching = {self._vehicle.heartbeat.custom_mode}, True
        try:
            yield
        finally:
            self._launching = False

    def yield_to(self, cause: str) -> None:
        self._objection, self._ours = cause, {self._mission}

    def lost_to(self) -> str | None:
        """Why it is not ours at this moment, if so."""
        vehicle = self._vehicle
        if vehicle.silent:
            return UNHEARD
        if vehicle.unfit:
            return vehicle.unfit
        self._armed_by_us = vehicle.armed and (
            self._armed_by_us or self._launching or vehicle.airborne
        )
        if not vehicle.airborne and not self._launching:
            if not vehicle.armed:
                self._objection, self._ours = None, {self._mission}
            return "somebody else has armed it" if vehicle.armed and not self._armed_by_us else None
        code, objection = vehicle.heartbeat.custom_mode, self._objection
        changed = code not in self._ours
        if changed:
            self._objection, self._ours = None, {self._mission}
        if vehicle.in_failsafe:
            return f"its autopilot is in a failsafe{vehicle.complaint}"
        if changed:
            mode = f"the {vehicle.mode} mode" if vehicle.mode else "another mode"
            return objection or f"the pilot or the autopilot has chosen {mode}{vehicle.complaint}"
        return objection
