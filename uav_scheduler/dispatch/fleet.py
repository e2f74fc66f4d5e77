"""The UAVs in the mission: who is there, who may fly, and what each has done."""

from collections.abc import Callable, Iterable
from typing import Any

from uav_scheduler.dispatch.ledger import Ledger
from uav_scheduler.dispatch.outbox import Outbox
from uav_scheduler.dispatch.settings import DispatchSettings
from uav_scheduler.dispatch.track import Duty, RouteRecord, Track, UavRecord
from uav_scheduler.model.base import Frozen
from uav_scheduler.model.fleet import Uav
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.orders import LogAck, RouteOrder
from uav_scheduler.model.plan import Route
from uav_scheduler.model.reports import Flight, Telemetry, Visit
from uav_scheduler.model.work import Task


class VisitRecord(Frozen):
    uav: str
    visit: Visit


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
        credit: Callable[[str, Visit], bool],
    ) -> None:
        """`replan` takes the cause. `credit` takes a served task, and says whether it counts."""
        self.bases = {base.id: base for base in mission.bases}
        self._listed = {uav.id: uav for uav in mission.uavs}
        self._zones = mission.no_fly
        self._tasks, self._outbox, self._settings = tasks, outbox, settings
        self._replan, self._credit = replan, credit
        self._duty = outbox.journal.read("fleet", FleetRecord).get("", FleetRecord()).duty
        self.tracks: dict[str, Track] = {}
        routes = outbox.journal.read("route", RouteRecord)
        for id_, record in outbox.journal.read("uav", UavRecord).items():
            listed = record.model_copy(update={"uav": self._listed.get(id_, record.uav)})
            self._add(listed, routes.get(id_))

    @property
    def mustered(self) -> bool:
        """Whether every UAV in the mission file has reported to this run of the scheduler."""
        return all(id_ in self.tracks and self.tracks[id_].flight for id_ in self._listed)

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

    def hear(self, telemetry: Telemetry, profile: Uav, flight: Flight) -> None:
        now_s = self._outbox.now_s
        track = self.tracks.get(profile.id) or self._enrol(self._listed.get(profile.id, profile))
        # One stamp from the far future must not make all later ones look old.
        stamp_s = min(telemetry.stamp_s, now_s + self._settings.silent_after_s)
        if track.contact.is_stale(stamp_s):
            return
        if telemetry.boot != track.record.boot:
            self._rebooted(track, telemetry.boot)
        self._take_log(track, flight)
        # Until a long log has come in whole, we cannot tell which of its tasks remain.
        log_is_behind = bool(flight.visits) and flight.visits[-1].number < flight.logged
        if track.record.duty == "lost" or log_is_behind:
            return
        if track.contact.silent:
            self._in_contact(track, flight)
        if track.flight and flight.revision > track.flight.revision:
            track.contact.order_taken()
        track.contact.hear(stamp_s, now_s, flight.revision >= track.order.revision)
        before = track.flight
        track.observe(stamp_s, flight)
        if before is not None:
            self._notice_tasks_left_undone(track, before, flight)
        self._compare_with_route(track, flight)

    def tick(self) -> None:
        now_s = self._outbox.now_s
        for track in self.tracks.values():
            if track.record.duty == "lost":
                continue
            if track.contact.falls_silent(now_s):
                self._outbox.tell(f"{track.id} is silent, and keeps its tasks for now", "warning")
                self._note_vanishing(track)
            if track.contact.ignores_orders(now_s) and not track.deaf:
                track.deaf = track.needs_route = True
                self._outbox.tell(f"{track.id} reports but does not take its route", "warning")
                self._replan(f"{track.id} takes no route")
            if track.contact.needs_resend(now_s):
                self._send(track)

    def publish(self, track: Track, route: Route, logged: int, interrupt: bool) -> None:
        # A UAV may hold a higher revision than ours, from a run with another journal.
        revision = max(track.order.revision, track.flight.revision if track.flight else 0) + 1
        record = RouteRecord(revision=revision, route=route, boot=track.record.boot, logged=logged)
        track.order = self._order(record, interrupt)
        self._outbox.journal.put("route", track.id, record)
        self._send(track)

    def set_duty(self, track: Track, duty: Duty) -> None:
        if duty == track.record.duty:
            return
        if duty == "lost":
            self._note_vanishing(track)
            track.contact.silent = True
        self._amend(track, duty=duty)
        track.needs_route = True
        self._replan(f"{track.id} is {duty.replace('_', ' ')}")

    def set_duty_of_all(self, duty: Duty) -> None:
        self._duty = duty
        self._outbox.journal.put("fleet", "", FleetRecord(duty=duty))
        for track in self.tracks.values():
            # A UAV that was taken out by name comes back only by name, and a hold stops no recall.
            spared = ("stood_down", "lost", *(("recalled",) if duty == "held" else ()))
            if track.record.duty not in spared:
                self.set_duty(track, duty)

    def lose_capability(self, track: Track, capability: str) -> None:
        self._amend(track, lost_capabilities=(*track.record.lost_capabilities, capability))
        self._replan(f"{track.id} has lost its {capability}")

    def restore_capabilities(self, track: Track) -> None:
        if track.record.lost_capabilities:
            self._amend(track, lost_capabilities=())
            self._replan(f"{track.id} is repaired")

    def _enrol(self, uav: Uav) -> Track:
        track = self._add(UavRecord(uav=uav, duty=self._duty), None)
        self._amend(track)
        return track

    def _add(self, record: UavRecord, route: RouteRecord | None) -> Track:
        id_ = record.uav.id
        route = route or RouteRecord(revision=0, route=Route(uav=id_), boot=0, logged=0)
        order = self._order(route, interrupt=False)
        self.tracks[id_] = Track(record, order, self._outbox.now_s, self._settings)
        return self.tracks[id_]

    def _order(self, record: RouteRecord, interrupt: bool) -> RouteOrder:
        tasks = {id_: self._tasks.all[id_] for id_ in record.route.task_ids}
        return RouteOrder(
            record.revision,
            record.route,
            tasks,
            self.bases,
            self._zones,
            record.boot,
            record.logged,
            interrupt,
        )

    def _send(self, track: Track) -> None:
        track.contact.order_sent(self._outbox.now_s)
        self._outbox.send(track.order)

    def _amend(self, track: Track, **changes: Any) -> None:
        track.record = track.record.model_copy(update=changes)
        self._outbox.journal.put("uav", track.id, track.record)

    def _rebooted(self, track: Track, boot: int) -> None:
        """A UAV that starts afresh has forgotten its route. One that was lost is found again."""
        duty = self._duty if track.record.duty == "lost" else track.record.duty
        self._amend(track, boot=boot, logged=0, duty=duty)
        if track.order.revision:
            track.needs_route = True
            self._replan(f"{track.id} has restarted")

    def _in_contact(self, track: Track, flight: Flight) -> None:
        returning = track.flight is not None
        self._outbox.tell(f"{track.id} is back in contact" if returning else f"{track.id} joined")
        if track.record.vanished:
            self._amend(track, vanished=None)
        track.needs_route |= flight.airborne and not track.order.route.stops
        track.needs_route |= flight.revision != track.order.revision
        self._replan(f"{track.id} is back" if returning else f"{track.id} joined")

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
            self._amend(track, vanished=last_heard)

    def _take_log(self, track: Track, flight: Flight) -> None:
        if not flight.visits:
            return
        for visit in _unseen(flight.visits, track.record.logged):
            if visit.kind == "base" and track.record.duty != "lost":
                battery = "" if visit.battery is None else f" with {visit.battery:.0%} battery"
                self._outbox.tell(f"{track.id} landed at {visit.id}{battery}")
            counts = visit.kind != "task" or self._credit(track.id, visit)
            entry = visit if counts else visit.model_copy(update={"kind": "waypoint", "id": None})
            key = f"{track.id}/{track.record.boot}/{visit.number}"
            self._outbox.journal.put("visit", key, VisitRecord(uav=track.id, visit=entry))
            self._amend(track, logged=visit.number)
        self._outbox.send(LogAck(track.id, track.record.boot, track.record.logged))

    def _notice_tasks_left_undone(self, track: Track, before: Flight, flight: Flight) -> None:
        left = {before.task} - {flight.task}
        if before.revision == flight.revision and track.on_route:
            passed = track.order.route.stops[before.next_stop : flight.next_stop]
            left |= {stop.id for stop in passed if stop.kind == "task"}
        for id_ in sorted(id_ for id_ in left if id_ is not None and id_ in self._tasks.open):
            if self._tasks.status[id_].node == track.id:
                self._tasks.update(id_, "assigned", track.id)
                track.needs_route = True
                self._replan(f"{track.id} left {id_} undone")

    def _compare_with_route(self, track: Track, flight: Flight) -> None:
        if track.deaf and not track.contact.awaited:
            track.deaf = False
            self._replan(f"{track.id} takes routes again")
        if track.serving is not None and track.serving in self._tasks.open:
            self._service_began(track, track.serving)
        if track.needs_route or track.contact.awaited:
            return
        cause = track.drift()
        if not track.on_route:
            cause = "could not keep to its route"
        elif flight.airborne and not track.serving and not track.stops_ahead():
            cause = "is in the air with no route"
        if cause:
            track.needs_route = True
            self._replan(f"{track.id} {cause}")

    def _service_began(self, track: Track, task: str) -> None:
        status = self._tasks.status[task]
        rival = self.tracks.get(status.node or "")
        if rival is not track:
            if rival and rival.reachable and rival.serving == task:
                return
            if track.interrupted:
                return
            self._replan(f"{track.id} is already serving {task}")
        self._tasks.update(task, "active", track.id)


def _unseen(visits: Iterable[Visit], logged: int) -> list[Visit]:
    return sorted((visit for visit in visits if visit.number > logged), key=lambda v: v.number)
