"""The UAVs in the mission: who is there, who may fly, and the route that each was sent."""

from collections.abc import Callable
from typing import Any

from uav_scheduler.dispatch.airspace import Airspace
from uav_scheduler.dispatch.ledger import Ledger
from uav_scheduler.dispatch.outbox import Outbox
from uav_scheduler.dispatch.settings import DispatchSettings
from uav_scheduler.dispatch.track import Duty, RouteRecord, Track, UavRecord
from uav_scheduler.model.base import Frozen
from uav_scheduler.model.events import CapabilityLost, LinkLost, UavLost
from uav_scheduler.model.fleet import Uav
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.orders import GoAhead, RouteOrder
from uav_scheduler.model.plan import Route
from uav_scheduler.model.reports import Visit
from uav_scheduler.model.work import Task


class FleetRecord(Frozen):
    """The operator's last order to the whole fleet, which newcomers come under too."""

    duty: Duty = "active"


class Fleet:
    def __init__(
        self,
        mission: Mission,
        tasks: Ledger[Task],
        outbox: Outbox,
        settings: DispatchSettings,
        replan: Callable[[str], None],
    ) -> None:
        """`replan` takes the cause."""
        self.bases = {base.id: base for base in mission.bases}
        self._listed = {uav.id: uav for uav in mission.uavs}
        self.airspace = Airspace(mission, outbox, self._reroute)
        self._tasks, self._outbox, self._settings = tasks, outbox, settings
        self._replan = replan
        self.duty = outbox.journal.read("fleet", FleetRecord).get("", FleetRecord()).duty
        self.tracks: dict[str, Track] = {}
        # By UAV: the highest revision that an earlier run can have used.
        self._spent: dict[str, int] = {}
        routes = outbox.journal.read("route", RouteRecord)
        for id_, record in outbox.journal.read("uav", UavRecord).items():
            listed = record.model_copy(update={"uav": self._listed.get(id_, record.uav)})
            self._add(listed, routes.get(id_))
        # A restart does not wait for those that were not there before it.
        self._awaited = [
            id_
            for id_, track in self.tracks.items()
            if id_ in self._listed and track.record.duty != "lost" and not track.record.missing
            if track.record.silent_since_s is None
        ] or list(self._listed)

    @property
    def mustered(self) -> bool:
        """Whether every UAV that is expected has reported to this run of the scheduler."""
        return all(id_ in self.tracks and self.tracks[id_].flight for id_ in self._awaited)

    def silent(self) -> list[Track]:
        """The UAVs that are out of contact, and may still be working."""
        tracks = self.tracks.values()
        return [track for track in tracks if track.contact.silent and track.record.duty != "lost"]

    def services_under_way(self) -> set[str]:
        return {
            track.serving
            for track in self.tracks.values()
            if track.serving is not None and track.reachable and not track.interrupted
        }

    def knows(self, id_: str) -> bool:
        return id_ in self.tracks or id_ in self._listed

    def track(self, id_: str) -> Track:
        """The track of a known UAV, begun now if the UAV is listed but has never reported."""
        return self.tracks.get(id_) or self._enrol(self._listed[id_])

    def admit(self, profile: Uav) -> Track:
        """The track of a UAV that reports. The mission file's figures outrank its own."""
        return self.tracks.get(profile.id) or self._enrol(self._listed.get(profile.id, profile))

    def tick(self) -> None:
        now_s = self._outbox.now_s
        for track in self.tracks.values():
            if track.record.duty == "lost":
                continue
            if track.contact.falls_silent(now_s):
                self._outbox.tell(f"{track.id} is silent, and keeps its tasks for now", "warning")
                self._note_vanishing(track)
                self.amend(track, silent_since_s=track.contact.heard_s)
                self._chronicle_silence(track, None)
            unheard = now_s - track.contact.heard_s > self._settings.silent_after_s
            if (
                unheard
                and track.flight is None
                and track.record.logged
                and not track.record.missing
            ):
                self._outbox.tell(f"{track.id} has not reported since the restart", "warning")
                self.amend(track, missing=True)
            if track.contact.ignores_orders(now_s) and not track.deaf:
                track.deaf = track.needs_route = True
                self._outbox.tell(f"{track.id} reports but does not take its route", "warning")
                self._replan(f"{track.id} takes no route")
            if track.contact.needs_resend(now_s):
                self._send(track)

    def publish(self, track: Track, route: Route, logged: int, interrupt: bool) -> None:
        # A UAV may hold a higher revision than ours, from a run with another journal.
        echoed = track.flight.revision if track.flight else 0
        revision = max(track.order.revision, echoed, self._spent[track.id]) + 1
        record = RouteRecord(revision=revision, route=route, boot=track.record.boot, logged=logged)
        track.order = self._order(record, interrupt)
        self._outbox.journal.put("route", track.id, record)
        self._send(track)

    def set_duty(self, track: Track, duty: Duty) -> None:
        if track.record.duty_when_handed_back:
            self.amend(track, duty_when_handed_back=None)
        if duty == track.record.duty:
            return
        if duty == "lost":
            self._note_vanishing(track)
            track.contact.silent = True
            self._outbox.chronicle(UavLost(at_s=self._outbox.now_s, kind="uav_lost", uav=track.id))
        self.amend(track, duty=duty)
        track.needs_route = True
        self._replan(f"{track.id} is {duty.replace('_', ' ')}")

    def set_duty_of_all(self, duty: Duty) -> None:
        self.duty = duty
        self._outbox.journal.put("fleet", "", FleetRecord(duty=duty))
        # A UAV that was taken out by name comes back only by name, and a hold stops no recall.
        spared = ("stood_down", "lost", *(("recalled",) if duty == "held" else ()))
        for track in self.tracks.values():
            if track.record.duty_when_handed_back not in (None, *spared):
                self.amend(track, duty_when_handed_back=duty)
            elif track.record.duty not in spared:
                self.set_duty(track, duty)

    def suspend(self, track: Track) -> None:
        """Stand it down until it is handed back."""
        if (duty := track.record.duty) not in ("lost", "stood_down"):
            self.set_duty(track, "stood_down")
            self.amend(track, duty_when_handed_back=duty)

    def end_silence(self, track: Track) -> None:
        record = track.record
        if record.silent_since_s is not None:
            self._chronicle_silence(track, self._outbox.now_s - record.silent_since_s or None)
        if record.vanished or record.missing or record.silent_since_s is not None:
            self.amend(track, vanished=None, missing=False, silent_since_s=None)

    def let_go(self, track: Track) -> None:
        assert track.flight is not None
        self._outbox.send(GoAhead(track.id, track.record.boot, track.flight.logged))
        self._outbox.tell(f"{track.id} has the go-ahead")

    def lose_capability(self, track: Track, capability: str) -> None:
        if capability in track.record.lost_capabilities:
            return
        self.amend(track, lost_capabilities=(*track.record.lost_capabilities, capability))
        at_s = self._outbox.now_s
        self._outbox.chronicle(
            CapabilityLost(at_s=at_s, kind="capability_lost", uav=track.id, capability=capability)
        )
        self._replan(f"{track.id} has lost its {capability}")

    def restore_capabilities(self, track: Track) -> None:
        if track.record.lost_capabilities:
            self.amend(track, lost_capabilities=())
            self._replan(f"{track.id} is repaired")

    def amend(self, track: Track, **changes: Any) -> None:
        track.record = track.record.model_copy(update=changes)
        self._outbox.journal.put("uav", track.id, track.record)

    def _reroute(self, cause: str) -> None:
        """Every route carries the zones, so even one whose stops stand is sent again."""
        for track in self.tracks.values():
            track.needs_route = True
        self._replan(cause)

    def _enrol(self, uav: Uav) -> Track:
        track = self._add(UavRecord(uav=uav, duty=self.duty), None)
        self.amend(track)
        return track

    def _add(self, record: UavRecord, route: RouteRecord | None) -> Track:
        id_ = record.uav.id
        route = route or RouteRecord(revision=0, route=Route(uav=id_), boot=0, logged=0)
        order = self._order(route, interrupt=False)
        self._spent[id_] = route.revision + self._outbox.revision_leap
        self.tracks[id_] = Track(record, order, self._outbox.now_s, self._settings)
        return self.tracks[id_]

    def _order(self, record: RouteRecord, interrupt: bool) -> RouteOrder:
        tasks = {id_: self._tasks.all[id_] for id_ in record.route.task_ids}
        return RouteOrder(
            record.revision,
            record.route,
            tasks,
            self.bases,
            self.airspace.zones,
            record.boot,
            record.logged,
            interrupt,
        )

    def _send(self, track: Track) -> None:
        track.contact.order_sent(self._outbox.now_s)
        self._outbox.send(track.order)

    def _chronicle_silence(self, track: Track, for_s: float | None) -> None:
        at_s = track.record.silent_since_s or 0.0
        self._outbox.chronicle(LinkLost(at_s=at_s, kind="link_lost", node=track.id, for_s=for_s))

    def _note_vanishing(self, track: Track) -> None:
        if track.flight and track.flight.airborne:
            last_heard = Visit(
                number=0,
                kind="waypoint",
                position=track.flight.position,
                arrive_s=track.stamp_s,
                done_s=track.stamp_s,
                battery=track.flight.battery,
            )
            self.amend(track, vanished=last_heard)
