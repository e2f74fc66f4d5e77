"""When to search, and whether an answer still fits the world by the time it arrives."""

from uav_scheduler.dispatch.districts import Districts
from uav_scheduler.dispatch.fleet import Fleet
from uav_scheduler.dispatch.ledger import Ledger
from uav_scheduler.dispatch.outbox import Outbox
from uav_scheduler.dispatch.placement import Sketches
from uav_scheduler.dispatch.scope import Scope
from uav_scheduler.dispatch.scoper import Scoper
from uav_scheduler.dispatch.search import Improvement, Proposal, Repair, Repaired
from uav_scheduler.dispatch.settings import DispatchSettings
from uav_scheduler.dispatch.snapshot import Snapshot, movable_tasks, seats_of
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.work import Task
from uav_scheduler.solvers.choice import Choice
from uav_scheduler.solvers.effort import Effort

# After an event, search again for as long as it pays, but at most this often.
_ROUNDS = 3
_CAUSES_NAMED = 3
_RETRY_STATION_S = 300.0
_WAITING = "tasks were waiting"


class Replanner:
    """At most one repair and one improvement are out at a time."""

    def __init__(
        self,
        mission: Mission,
        tasks: Ledger[Task],
        outbox: Outbox,
        settings: DispatchSettings,
        effort: Effort,
        choice: Choice,
    ) -> None:
        self._mission, self._tasks, self._outbox = mission, tasks, outbox
        self._settings, self._effort, self._choice = settings, effort, choice
        self._causes: dict[str, None] = {}
        self._news: dict[str, None] = {}
        self._last_causes: tuple[str, ...] = (_WAITING,)
        sketches, self._unsurveyed = Sketches(), False
        self._scoper = Scoper(tasks, sketches, mission.hurry)
        self._districts = Districts(tasks, sketches, _ROUNDS)
        self._proposal: Proposal | None = None
        self._rounds_left = 0
        self._searches = 0
        self._repairing = self._improving = False

    @property
    def busy(self) -> bool:
        waiting = self._causes or self._news or self._proposal is not None or self._rounds_left
        in_parts = self._scoper.has_work or self._districts.has_work
        return bool(waiting) or in_parts or self._repairing or self._improving

    def request(self, cause: str) -> None:
        self._causes[cause], self._unsurveyed = None, True

    def request_in_time(self, cause: str) -> None:
        """For an ordinary new task, which in a large fleet may wait for the next batch."""
        self._news[cause] = None

    def search_again(self) -> None:
        self.request("a search had failed")

    def next_search(self, fleet: Fleet) -> Repair | Improvement | None:
        if self._repairing:
            return None
        # A paper's method is run as its authors ran it, on the whole fleet.
        in_parts = self._choice.routes_by_search and self._scoper.applies(fleet)
        search = self._next_in_parts(fleet) if in_parts else self._next_for_all(fleet)
        self._repairing |= isinstance(search, Repair)
        self._improving |= isinstance(search, Improvement)
        return search

    def propose(self, proposal: Proposal) -> None:
        self._improving, self._proposal = False, proposal

    def abandon(self, search: Repair | Improvement) -> None:
        """Forget a search that ended in an error, so that a new one can begin."""
        if isinstance(search, Repair):
            self._repairing = False
            self._scoper.pause()
        else:
            self._improving, self._rounds_left = False, 0
            self._districts.pause()

    def adopt(self, fleet: Fleet, repair: Repair, answer: Repaired) -> None:
        self._repairing, scope = False, repair.snapshot.scope
        if self._overtaken(fleet, repair, answer):
            self._causes = dict.fromkeys(repair.causes) | self._causes
            if repair.proposal is not None and self._proposal is None:
                self._proposal = repair.proposal
            if repair.causes:
                self._scoper.take_back(fleet, scope)
            return
        for fault in answer.faults:
            self._outbox.tell(fault, "error")
        for seat in repair.snapshot.seats:
            if (route := answer.routes.get(seat.id)) is not None:
                track = fleet.tracks[seat.id]
                track.needs_route = False
                fleet.publish(track, route, seat.logged, seat.interrupts)
        self._leave_posts(fleet, answer)
        self._scoper.settle(repair, answer)
        self._reassign(answer, fleet.services_under_way())
        self._count_rounds(repair, answer)
        if answer.routes:
            self._outbox.tell(f"{_why(repair, answer)}: new routes for {', '.join(answer.routes)}")

    def _next_for_all(self, fleet: Fleet) -> Repair | Improvement | None:
        if self._districts.has_work:  # The mission was large a moment ago.
            self._districts.pause()
            self._rounds_left = _ROUNDS
        if self._causes or self._news or self._scoper.has_work:
            return self._repair(fleet, None)
        if self._proposal is not None:
            proposal, self._proposal = self._proposal, None
            return Repair(self._snapshot(fleet, None), (), proposal)
        if not self._rounds_left or self._improving:
            return None
        snapshot = self._snapshot(fleet, None)
        if not snapshot.tasks or not any(seat.takes_tasks for seat in snapshot.seats):
            self._rounds_left = 0
            return None
        self._rounds_left -= 1
        return self._improvement(snapshot)

    def _next_in_parts(self, fleet: Fleet) -> Repair | Improvement | None:
        scoper, now_s = self._scoper, self._outbox.now_s
        if self._unsurveyed:
            self._unsurveyed = False
            scoper.survey(fleet)
        if self._news:
            scoper.expect_tasks()
        if scoper.is_due(now_s):
            if scoper.is_flooded(fleet):
                return self._repair(fleet, None)
            if scope := scoper.next_scope(fleet, now_s):
                return self._repair(fleet, scope)
            self._causes = {}
            if not scoper.has_work:
                self._news = {}
        if self._proposal is not None:
            proposal, self._proposal = self._proposal, None
            return Repair(self._snapshot(fleet, _scope_of(proposal, fleet, now_s)), (), proposal)
        if self._rounds_left:  # The whole fleet has been repaired.
            self._rounds_left = 0
            self._districts.touch(fleet.tracks)
        if self._improving or not self._districts.has_work:
            return None
        scope = self._districts.next_scope(fleet, now_s)
        return self._improvement(self._snapshot(fleet, scope)) if scope else None

    def _repair(self, fleet: Fleet, scope: Scope | None) -> Repair:
        causes, self._causes = self._causes, {}
        if scope is None or scope.is_batch:
            causes, self._news = causes | self._news, {}
        if not causes:  # The last event's work goes on.
            causes = dict.fromkeys(self._last_causes if scope and scope.due else [_WAITING])
        self._last_causes = tuple(causes)
        return Repair(self._snapshot(fleet, scope), self._last_causes)

    def _improvement(self, snapshot: Snapshot) -> Improvement:
        self._searches += 1
        seed = (self._effort.seed + self._searches) % 2**62
        return Improvement(snapshot, self._effort.model_copy(update={"seed": seed}))

    def _count_rounds(self, repair: Repair, answer: Repaired) -> None:
        if (scope := repair.snapshot.scope) is None:
            if repair.causes:
                self._rounds_left = _ROUNDS
            elif not answer.gain and self._rounds_left < _ROUNDS:  # And no event since the search.
                self._rounds_left = 0
        elif repair.causes:
            # A task that found no room may be worth more than one that has it.
            crowded = any(left.reason == "crowded_out" for left in answer.unassigned)
            self._districts.touch(scope.uavs if crowded else (*scope.due, *answer.routes))
        elif not answer.gain:
            self._districts.rest(scope.uavs)

    def _snapshot(self, fleet: Fleet, scope: Scope | None) -> Snapshot:
        if self._mission.no_fly != fleet.airspace.zones:
            self._mission = self._mission.model_copy(update={"no_fly": fleet.airspace.zones})
        seats = seats_of(fleet, self._tasks, scope, self._outbox.now_s, self._settings)
        tasks, owners = movable_tasks(fleet, self._tasks, scope, seats)
        return Snapshot(self._mission, self._settings, self._choice, seats, tasks, owners, scope)

    def _overtaken(self, fleet: Fleet, repair: Repair, answer: Repaired) -> bool:
        """Whether the answer would now send a UAV that cannot go, or to a task that is gone."""
        under_way = fleet.services_under_way()
        return not repair.snapshot.still_describes(fleet) or any(
            (id_ in under_way or id_ not in self._tasks.open)
            and self._tasks.status[id_].node != uav
            for id_, uav in answer.owners.items()
        )

    def _leave_posts(self, fleet: Fleet, answer: Repaired) -> None:
        for id_ in (*answer.excused, *answer.unable):
            track = fleet.tracks[id_]
            station = track.record.post.station if track.record.post else None
            fleet.amend(track, post=None)
            if id_ in answer.excused:
                track.excused_s = answer.excused[id_]
                self._outbox.tell(f"{id_} puts tasks before station {station}")
            else:
                track.unable_s[station] = self._outbox.now_s + _RETRY_STATION_S
                self._outbox.tell(f"{id_} cannot fly to station {station} and back", "warning")
                self.request(f"{id_} is free again")

    def _reassign(self, answer: Repaired, under_way: set[str]) -> None:
        for id_, uav in answer.owners.items():
            if self._tasks.status[id_].node != uav:
                self._tasks.update(id_, "assigned", uav)
        for left in answer.unassigned:
            if left.task not in under_way:
                self._tasks.update(left.task, "pending", None, left.reason, left.detail)


def _scope_of(proposal: Proposal, fleet: Fleet, now_s: float) -> Scope:
    return Scope(
        uavs=tuple(id_ for id_ in proposal if fleet.tracks[id_].takes_tasks),
        offered=tuple(stop.id or "" for stops in proposal.values() for stop in stops),
        everyone=tuple(track.start(now_s) for track in fleet.tracks.values() if track.on_duty),
    )


def _why(repair: Repair, answer: Repaired) -> str:
    if answer.gain:
        return f"A better plan ({answer.gain})"
    if not repair.causes:
        return _WAITING if repair.snapshot.scope else "The routes no longer fit"
    more = len(repair.causes) - _CAUSES_NAMED
    causes = sorted(repair.causes, key=lambda c: (not c.endswith(" is lost"), "emergency" not in c))
    return "; ".join(causes[:_CAUSES_NAMED]) + (f" and {more} more" if more > 0 else "")
