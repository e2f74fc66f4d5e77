"""The fleet and its tasks at one moment, in a form that a search on another thread can read."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from uav_scheduler.dispatch.fleet import Fleet
from uav_scheduler.dispatch.ledger import Ledger
from uav_scheduler.dispatch.scope import Scope
from uav_scheduler.dispatch.seat import Seat, seat_of, with_time_margin
from uav_scheduler.dispatch.settings import DispatchSettings
from uav_scheduler.dispatch.track import Track
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Stop
from uav_scheduler.model.work import Task
from uav_scheduler.solvers.choice import Choice
from uav_scheduler.solvers.routing.problem import RoutingProblem


@dataclass(frozen=True)
class Snapshot:
    mission: Mission
    settings: DispatchSettings
    choice: Choice
    seats: tuple[Seat, ...]
    tasks: Mapping[str, Task]
    owners: Mapping[str, str]
    # None if the seats and tasks are all that there are.
    scope: Scope | None = None

    @cached_property
    def problem(self) -> RoutingProblem:
        working = [seat for seat in self.seats if seat.takes_tasks]
        promised_s = {id_: time_s for seat in working for id_, time_s in seat.promised_s.items()}
        tasks = [
            with_time_margin(task, promised_s.get(id_), self.settings.margin_s)
            for id_, task in self.tasks.items()
        ]
        return RoutingProblem(
            starts=[seat.cautious for seat in working],
            tasks=tasks,
            bases=self.mission.bases,
            zones=self.mission.no_fly,
            hurry=self.mission.hurry,
            warm_start={seat.id: self._still_its_own(seat) for seat in working},
            owners=self.owners,
            move_price=self.settings.move_price,
        )

    def still_describes(self, fleet: Fleet) -> bool:
        """Whether the zones are the same, and each UAV can still do what it could."""
        if self.mission.no_fly != fleet.airspace.zones:
            return False
        return all(_still_fits(seat, fleet.tracks[seat.id]) for seat in self.seats)

    def _still_its_own(self, seat: Seat) -> list[Stop]:
        """A UAV back from silence holds a route whose tasks may have moved since.

        Their stops stay, nameless, as the router drops spare base stops only from a route that
        names a task that is gone.
        """
        return [
            stop
            if stop.kind != "task" or self.owners.get(stop.id or "", seat.id) == seat.id
            else stop.model_copy(update={"id": None})
            for stop in seat.stops_ahead
        ]


def seats_of(
    fleet: Fleet,
    ledger: Ledger[Task],
    scope: Scope | None,
    now_s: float,
    settings: DispatchSettings,
) -> tuple[Seat, ...]:
    """The UAVs that may get a route. One that is serving in a new zone is marked as evicted."""
    tracks = [fleet.tracks[id_] for id_ in sorted(scope.uavs if scope else fleet.tracks)]
    for track in tracks:
        if track.needs_route and track.flight and track.serving and fleet.airspace.zones:
            track.evicted = fleet.airspace.closes(track.flight.position)
    return tuple(
        seat_of(track, ledger.all, now_s, settings)
        for track in tracks
        if track.on_duty or (track.reachable and track.needs_route)
    )


def movable_tasks(
    fleet: Fleet, ledger: Ledger[Task], scope: Scope | None, seats: Sequence[Seat]
) -> tuple[dict[str, Task], dict[str, str]]:
    """The tasks that are neither in service nor a silent UAV's, and the seats that hold them."""
    silent = {track.id for track in fleet.silent()}
    under_way = fleet.services_under_way()
    tasks = {
        id_: task
        for id_, task in (_within(scope, seats, ledger) if scope else ledger.open).items()
        if id_ not in under_way and ledger.status[id_].node not in silent
    }
    owners = {
        id_: seat.id
        for seat in seats
        if seat.takes_tasks
        for id_ in ledger.held_by(seat.id)
        if id_ in tasks
    }
    return tasks, owners


def _within(scope: Scope, seats: Iterable[Seat], ledger: Ledger[Task]) -> dict[str, Task]:
    pending = ledger.held_by(None)
    # A UAV back from silence may be on its way to tasks that nobody has taken over.
    on_routes = (stop.id or "" for seat in seats for stop in seat.stops_ahead)
    tasks = {id_: pending[id_] for id_ in (*scope.offered, *on_routes) if id_ in pending}
    for uav in scope.uavs:
        tasks |= ledger.held_by(uav)
    return tasks


def _still_fits(seat: Seat, track: Track) -> bool:
    record = track.record
    return (
        track.reachable
        and seat.takes_tasks == track.takes_tasks
        and (seat.duty, seat.boot) == (record.duty, record.boot)
        and seat.post == (record.post if track.on_duty else None)
        and set(seat.start.uav.capabilities) <= set(track.uav.capabilities)
    )
