"""What a UAV's report says: what it has done, and whether its route still fits."""

from collections.abc import Callable, Iterable

from uav_scheduler.dispatch.fleet import Fleet
from uav_scheduler.dispatch.ledger import Ledger
from uav_scheduler.dispatch.outbox import Outbox
from uav_scheduler.dispatch.outcomes import credit
from uav_scheduler.dispatch.settings import DispatchSettings
from uav_scheduler.dispatch.track import Track
from uav_scheduler.model.base import Frozen
from uav_scheduler.model.fleet import Uav
from uav_scheduler.model.orders import LogAck
from uav_scheduler.model.reports import Flight, Telemetry, Visit
from uav_scheduler.model.work import Task


class VisitRecord(Frozen):
    uav: str
    visit: Visit


class Listener:
    def __init__(
        self,
        fleet: Fleet,
        tasks: Ledger[Task],
        outbox: Outbox,
        settings: DispatchSettings,
        replan: Callable[[str], None],
    ) -> None:
        self._fleet, self._tasks, self._outbox = fleet, tasks, outbox
        self._settings, self._replan = settings, replan

    def hear(self, telemetry: Telemetry, profile: Uav, flight: Flight) -> None:
        now_s = self._outbox.now_s
        track = self._fleet.admit(profile)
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
        if flight.loading:
            track.contact.order_is_loading(now_s)
        before = track.flight
        track.observe(stamp_s, flight)
        if flight.awaits_go_ahead and not (before and before.awaits_go_ahead):
            self._outbox.tell(f"{track.id} is ready, and awaits the go-ahead")
        if track.awaits_battery and track.asked_for_battery_at != flight.logged:
            track.asked_for_battery_at = flight.logged
            self._outbox.tell(f"{track.id} awaits a fresh battery")
        if before is not None:
            self._notice_tasks_left_undone(track, before, flight)
        self._compare_with_route(track, flight)

    def _rebooted(self, track: Track, boot: int) -> None:
        """A UAV that starts afresh has forgotten its route. One that was lost is found again."""
        duty = self._fleet.duty if track.record.duty == "lost" else track.record.duty
        self._fleet.amend(track, boot=boot, logged=0, duty=duty)
        if track.order.revision:
            track.needs_route = True
            self._replan(f"{track.id} has restarted")

    def _in_contact(self, track: Track, flight: Flight) -> None:
        returning = track.flight is not None
        self._outbox.tell(f"{track.id} is back in contact" if returning else f"{track.id} joined")
        self._fleet.end_silence(track)
        track.needs_route |= flight.airborne and not track.order.route.stops
        track.needs_route |= flight.revision != track.order.revision
        # What DDS kept for late subscribers went with the last run of the scheduler.
        track.needs_route |= not returning and bool(track.order.route.stops)
        self._replan(f"{track.id} is back" if returning else f"{track.id} joined")

    def _take_log(self, track: Track, flight: Flight) -> None:
        if not flight.visits:
            return
        for visit in _unseen(flight.visits, track.record.logged):
            if visit.kind == "base" and track.record.duty != "lost":
                battery = "" if visit.battery is None else f" with {visit.battery:.0%} battery"
                self._outbox.tell(f"{track.id} landed at {visit.id}{battery}")
            counts = visit.kind != "task" or credit(self._tasks, track.id, visit, self._replan)
            entry = visit if counts else visit.model_copy(update={"kind": "waypoint", "id": None})
            key = f"{track.id}/{track.record.boot}/{visit.number}"
            self._outbox.journal.put("visit", key, VisitRecord(uav=track.id, visit=entry))
            self._fleet.amend(track, logged=visit.number)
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
        refused = flight.off_route and not flight.airborne
        if refused and track.refused:
            # It has learnt something while we were down or deaf, and would refuse for ever.
            track.performance.doubt()
        track.refused = refused
        if not track.on_route:
            cause = "could not keep to its route"
        elif flight.airborne and not track.serving and not track.stops_ahead():
            cause = "is in the air with no route"
        if cause:
            track.needs_route = True
            self._replan(f"{track.id} {cause}")

    def _service_began(self, track: Track, task: str) -> None:
        status = self._tasks.status[task]
        rival = self._fleet.tracks.get(status.node or "")
        if rival is not track:
            if rival and rival.reachable and rival.serving == task:
                return
            if track.interrupted:
                return
            self._replan(f"{track.id} is already serving {task}")
        self._tasks.update(task, "active", track.id)


def _unseen(visits: Iterable[Visit], logged: int) -> list[Visit]:
    return sorted((visit for visit in visits if visit.number > logged), key=lambda v: v.number)
