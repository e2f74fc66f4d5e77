"""The no-fly zones in force: the mission's, and what the operator has changed since."""

from collections.abc import Callable

import numpy as np

from uav_scheduler.dispatch.outbox import Outbox
from uav_scheduler.model.base import Frozen
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.orders import Reply
from uav_scheduler.model.position import Position
from uav_scheduler.model.zones import Zone
from uav_scheduler.solvers.routing.zones import zone_map


class ZoneRecord(Frozen):
    # None once it is removed.
    zone: Zone | None = None
    time_s: float


class Airspace:
    def __init__(self, mission: Mission, outbox: Outbox, changed: Callable[[str], None]) -> None:
        """`changed` takes the cause."""
        self._origin, self._outbox, self._changed = mission.origin, outbox, changed
        self._by_id: dict[str, Zone | None] = {zone.id: zone for zone in mission.no_fly}
        for id_, record in outbox.journal.read("zone", ZoneRecord).items():
            self._by_id[id_] = record.zone
        self.zones = tuple(filter(None, self._by_id.values()))

    def add(self, zone: Zone) -> Reply:
        try:
            zone = zone.located(self._origin)
        except ValueError as error:
            return Reply(False, f"zone {zone.id!r}: {error}")
        if zone != self._by_id.get(zone.id):
            self._set(zone.id, zone, f"zone {zone.id} is closed")
        return Reply(True, f"zone {zone.id!r} is in force")

    def remove(self, id_: str) -> Reply:
        if id_ not in self._by_id:
            return Reply(False, f"there is no zone {id_!r}")
        if self._by_id[id_] is not None:
            self._set(id_, None, f"zone {id_} is open again")
        return Reply(True, f"zone {id_!r} is removed")

    def closes(self, position: Position) -> bool:
        return bool(zone_map(self.zones).encloses(np.array([position.x]), np.array([position.y])))

    def _set(self, id_: str, zone: Zone | None, cause: str) -> None:
        self._by_id[id_] = zone
        self.zones = tuple(filter(None, self._by_id.values()))
        self._outbox.journal.put("zone", id_, ZoneRecord(zone=zone, time_s=self._outbox.now_s))
        self._changed(cause)
