"""The dispatcher: tell it what happened and when, then ask it what to search and what to send."""

from collections.abc import Callable
from typing import Any

from uav_scheduler.dispatch import commands
from uav_scheduler.dispatch.computing.desk import JobDesk
from uav_scheduler.dispatch.computing.search import JobSearch
from uav_scheduler.dispatch.failures import Failures
from uav_scheduler.dispatch.fleet import Fleet
from uav_scheduler.dispatch.journal import Journal
from uav_scheduler.dispatch.ledger import Ledger
from uav_scheduler.dispatch.listener import Listener
from uav_scheduler.dispatch.outbox import Outbox
from uav_scheduler.dispatch.outcomes import expire
from uav_scheduler.dispatch.replanner import Replanner
from uav_scheduler.dispatch.search import Improvement, Repair
from uav_scheduler.dispatch.settings import DispatchSettings
from uav_scheduler.dispatch.silence import release_tasks
from uav_scheduler.dispatch.site import bind_journal
from uav_scheduler.dispatch.stations.desk import StationDesk
from uav_scheduler.dispatch.stations.search import Placing
from uav_scheduler.dispatch.track import Duty
from uav_scheduler.model.events import NodeJoins, SchedulerCrash
from uav_scheduler.model.fleet import Device, Uav
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.orders import Outgoing, Reply
from uav_scheduler.model.position import locate
from uav_scheduler.model.reports import Failure, Telemetry
from uav_scheduler.model.work import Demand, Job, Task
from uav_scheduler.model.zones import Zone
from uav_scheduler.solvers.choice import DEFAULT_CHOICE, Choice
from uav_scheduler.solvers.effort import Effort

Search = Repair | Improvement | JobSearch | Placing

# One round of reports. Once routes are in force, a UAV that is unheard keeps its tasks, so to wait
# any longer for it would only keep the others from their routes.
_MUSTER_AFTER_RESTART_S = 1.25
# A search that ends in an error may have been a loss's only answer, and no event need follow.
_RETRY_AFTER_S = 5.0


class Dispatcher:
    """Not thread-safe: call it from one thread, and run only its searches on others.

    Nothing is durable or sent until `flush`. A dispatcher built on a used journal goes on from
    where the last one ended.
    """

    def __init__(
        self,
        mission: Mission,
        journal: Journal,
        now_s: float,
        settings: DispatchSettings,
        effort: Effort,
        choice: Choice = DEFAULT_CHOICE,
    ) -> None:
        bind_journal(journal, mission)
        self.mission, self._settings = mission, settings
        self._outbox = outbox = Outbox(journal, now_s)
        self._started_s = self._ticked_s = now_s
        self.tasks = Ledger("task", Task, outbox)
        self._replanner = Replanner(mission, self.tasks, outbox, settings, effort, choice)
        replan = self._replanner.request
        self.fleet = Fleet(mission, self.tasks, outbox, settings, replan)
        self.jobs = JobDesk(mission, self.tasks, self.fleet, outbox, settings, effort, choice)
        self.stations = StationDesk(mission, self.fleet, outbox, effort, choice, replan)
        self._listener = Listener(self.fleet, self.tasks, outbox, settings, replan)
        self._failures = Failures(self.fleet, self.tasks, self.jobs, outbox, replan)
        self._met = {*self.fleet.tracks, *journal.read("device", Device)}
        self._retries_s: dict[Callable[[], None], float] = {}
        self._muster_for_routes_s = settings.muster_s
        if any(track.order.route.stops for track in self.fleet.tracks.values()):
            self._muster_for_routes_s = min(settings.muster_s, _MUSTER_AFTER_RESTART_S)
        if self._met:
            outbox.chronicle(SchedulerCrash(at_s=now_s, kind="scheduler_crash"))
        if self.tasks.all:
            outbox.tell(f"Resumed from the journal with {len(self.tasks.open)} open tasks")
            self._replanner.request("the scheduler restarted")

    @property
    def busy(self) -> bool:
        return self._replanner.busy or self.jobs.busy or self.stations.busy

    @property
    def idle(self) -> bool:
        """Whether nothing more will happen without new input."""
        flying = any(
            track.flight.airborne or track.stops_ahead()
            for track in self.fleet.tracks.values()
            if track.flight and track.reachable and not track.deaf
        )
        held = len(self.tasks.open) > len(self.tasks.held_by(None))
        return not (self.busy or flying or held or self.jobs.has_work or self.stations.has_work)

    def submit_task(self, task: Task, now_s: float) -> Reply:
        self._at(now_s)
        try:
            position = locate(task.position, self.mission.origin)
        except ValueError as error:
            return self.refuse("task", task.id, f"position: {error}", now_s)
        is_new = task.id not in self.tasks.all
        reply = self.tasks.accept(
            task.model_copy(update={"position": position, "announce_s": self._outbox.now_s})
        )
        if is_new:
            self._outbox.announce(self.tasks.all[task.id])
            if task.emergency:
                self._replanner.request(f"emergency {task.id}")
            else:
                self._replanner.request_in_time(f"new task {task.id}")
        return reply

    def submit_job(self, job: Job, now_s: float) -> Reply:
        self._at(now_s)
        return self.jobs.submit(job)

    def hear_demand(self, demand: Demand, now_s: float) -> None:
        """A new demand, or news of a known one. Raises ValueError for a position off the map."""
        self._at(now_s)
        self.stations.hear(demand)

    def end_demand(self, id_: str, now_s: float) -> None:
        self._at(now_s)
        self.stations.end(id_)

    def refuse(self, kind: str, id_: str, cause: str, now_s: float, quietly: bool = False) -> Reply:
        """Turn down an invalid task or job. Its id stays free for a corrected one."""
        self._at(now_s)
        (self.tasks if kind == "task" else self.jobs.ledger).refuse(id_, cause, quietly)
        return Reply(False, cause)

    def cancel(self, id_: str, now_s: float, kind: str | None = None) -> Reply:
        """`kind` is "task" or "job". It is needed only where one of each has this id."""
        self._at(now_s)
        if kind not in (None, "task", "job"):
            return Reply(False, f"kind: should be 'task', 'job' or empty, not {kind!r}")
        is_task = kind != "job" and id_ in self.tasks.all
        is_job = kind != "task" and id_ in self.jobs.ledger.all
        if is_task and is_job:
            return Reply(False, f"a task and a job both have the id {id_!r}; give the kind")
        if is_job:
            return self.jobs.cancel(id_)
        if not is_task:
            return Reply(False, f"there is no {kind or 'task or job'} {id_!r}")
        status = self.tasks.status[id_]
        if not status.is_final:
            if id_ in self.fleet.services_under_way():
                return Reply(False, f"{status.node} is serving it now; a recall would stop that")
            self._replanner.request(f"{id_} was cancelled")
        return self.tasks.cancel(id_)

    def command(self, duty: Duty, uav: str | None, now_s: float) -> Reply:
        """Hold, recall, stand down or resume one UAV, or all."""
        self._at(now_s)
        return commands.set_duty(self.fleet, duty, uav)

    def go_ahead(self, uav: str | None, now_s: float) -> Reply:
        """Allow one take-off to a UAV that awaits it, or to all that do."""
        self._at(now_s)
        return commands.go_ahead(self.fleet, uav)

    def add_zone(self, zone: Zone, now_s: float) -> Reply:
        """Close some airspace, in place of any zone with the same id."""
        self._at(now_s)
        return self.fleet.airspace.add(zone)

    def remove_zone(self, id_: str, now_s: float) -> Reply:
        self._at(now_s)
        return self.fleet.airspace.remove(id_)

    def hear(self, telemetry: Telemetry, now_s: float) -> None:
        """Raises ValueError for a report that contradicts what is known of the node."""
        self._at(now_s)
        profile = telemetry.profile
        is_uav = isinstance(profile, Uav)
        if self.jobs.knows_device(profile.id) if is_uav else self.fleet.knows(profile.id):
            raise ValueError(f"'{profile.id}' is the id of both a UAV and a device; rename one")
        if profile.id not in self._met:
            self._meet(profile)
        if isinstance(profile, Uav) and telemetry.flight is not None:
            self._listener.hear(telemetry, profile, telemetry.flight)
            if telemetry.flight.visits:
                self.jobs.wake()  # A job may follow a task that is now done.
        self.jobs.hear(telemetry)

    def hear_failure(self, failure: Failure, now_s: float) -> None:
        """Raises ValueError for a failure of an unknown node."""
        self._at(now_s)
        self._failures.hear(failure)

    def tick(self, now_s: float) -> None:
        """Act on what the passing of time alone brings. Call it at least once a second."""
        self._at(now_s)
        self._ticked_s = self._outbox.now_s
        self.fleet.tick()
        for cause in release_tasks(self.fleet, self.tasks, self._ticked_s, self._settings):
            self._replanner.request(cause)
        expire(self.tasks, self.fleet.silent(), self._ticked_s)
        self.jobs.tick()
        self.stations.tick()
        for retry in [r for r, due_s in self._retries_s.items() if due_s <= self._ticked_s]:
            del self._retries_s[retry]
            retry()

    def excuse(self, late_s: float, now_s: float) -> None:
        """We have fallen behind with the reports, and that is no node's silence."""
        self._at(now_s)
        if late_s < self._settings.silent_after_s:  # A longer stall excuses itself.
            self._excuse(late_s)

    def excuse_node(self, node: str, now_s: float) -> None:
        """Its reports come, but we have had no time to read them."""
        self._at(now_s)
        for known in (self.fleet.tracks.get(node), self.jobs.workers.get(node)):
            if known and not known.contact.silent:
                known.contact.excuse(now_s - known.contact.heard_s, now_s)

    def next_search(self, now_s: float) -> Search | None:
        """A search to run now. Hand its answer to `finish`."""
        self._at(now_s)
        if now_s < self._started_s + self._muster_for_routes_s and not self.fleet.mustered:
            return None
        if search := self.stations.next_search() or self._replanner.next_search(self.fleet):
            return search
        mustering = now_s < self._started_s + self._settings.muster_s
        if mustering and not (self.fleet.mustered and self.jobs.mustered):
            return None
        return self.jobs.next_search()

    def finish(self, search: Search, answer: Any, now_s: float) -> None:
        """Take what the search's `run` returned."""
        self._at(now_s)
        if isinstance(search, Repair):
            self._replanner.adopt(self.fleet, search, answer)
            self.jobs.wake()
        elif isinstance(search, Improvement):
            self._replanner.propose(answer)
        elif isinstance(search, Placing):
            self.stations.adopt(answer)
        else:
            self.jobs.adopt(search, answer)

    def abandon(self, search: Search, cause: str) -> None:
        """The search has ended in an error. Unless it was only to improve, it is tried again."""
        retry: Callable[[], None] | None
        if isinstance(search, JobSearch):
            self.jobs.adopt(search, None)
            retry = None if search.improves else self.jobs.search_again
        elif isinstance(search, Placing):
            self.stations.adopt(None)
            retry = self.stations.search_again
        else:
            self._replanner.abandon(search)
            retry = self._replanner.search_again if isinstance(search, Repair) else None
        if retry:
            self._retries_s.setdefault(retry, self._outbox.now_s + _RETRY_AFTER_S)
        self._outbox.tell(f"A search failed, and the routes in force stand: {cause}", "error")

    def flush(self) -> list[Outgoing]:
        """Commit the journal and hand over what is to be sent.

        On JournalWriteError nothing is lost or released, and the next call tries again.
        """
        return self._outbox.flush()

    def flush_orders(self) -> list[Outgoing]:
        """Steer the fleet without waiting for the journal."""
        return self._outbox.flush_orders()

    def flush_without_journal(self) -> list[Outgoing]:
        """When `flush` fails: steer the fleet and tell the operator, but promise nothing."""
        return self._outbox.flush_without_journal()

    def _meet(self, profile: Uav | Device) -> None:
        self._met.add(profile.id)
        if isinstance(profile, Device):
            self._outbox.journal.put("device", profile.id, profile)
        if (now_s := self._outbox.now_s) > self._settings.silent_after_s:
            self._outbox.chronicle(NodeJoins(at_s=now_s, kind="node_joins", node=profile.id))

    def _at(self, now_s: float) -> None:
        now_s = self._outbox.now_s = max(now_s, self._outbox.now_s)
        # If we were stalled or the clock leapt, it is we who were not listening.
        if (gap_s := now_s - self._ticked_s) > self._settings.silent_after_s:
            self._ticked_s = now_s
            self._started_s = min(self._started_s + gap_s, now_s)
            self._excuse(gap_s)

    def _excuse(self, seconds: float) -> None:
        contacts = [track.contact for track in self.fleet.tracks.values()]
        for contact in (*contacts, *(worker.contact for worker in self.jobs.workers.values())):
            contact.excuse(seconds, self._outbox.now_s)
