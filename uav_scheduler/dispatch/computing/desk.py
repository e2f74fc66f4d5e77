"""The dispatcher's desk for jobs: it notices what has changed, and keeps the nodes at work."""

from uav_scheduler.dispatch.computing.appearance import appearances_s
from uav_scheduler.dispatch.computing.crew import Crew
from uav_scheduler.dispatch.computing.entrusting import entrust
from uav_scheduler.dispatch.computing.lifecycle import Lifecycle
from uav_scheduler.dispatch.computing.rescheduler import Rescheduler
from uav_scheduler.dispatch.computing.schedule import Schedule
from uav_scheduler.dispatch.computing.search import JobAnswer, JobSearch
from uav_scheduler.dispatch.computing.snapshot import job_problem, phone_problem
from uav_scheduler.dispatch.computing.whereabouts import commit_battery, links_between
from uav_scheduler.dispatch.fleet import Fleet
from uav_scheduler.dispatch.ledger import Ledger
from uav_scheduler.dispatch.outbox import Outbox
from uav_scheduler.dispatch.settings import DispatchSettings
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.orders import Reply
from uav_scheduler.model.reports import Telemetry
from uav_scheduler.model.work import Job, Task
from uav_scheduler.solvers.choice import Choice
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.jobs import OpenJob

_SOON_S = 5.0


class JobDesk:
    def __init__(
        self,
        mission: Mission,
        tasks: Ledger[Task],
        fleet: Fleet,
        outbox: Outbox,
        settings: DispatchSettings,
        effort: Effort,
        choice: Choice,
    ) -> None:
        self._mission, self._tasks, self._fleet = mission, tasks, fleet
        self._outbox, self._settings = outbox, settings
        self._effort, self._choice = effort, choice
        self.ledger = Ledger("job", Job, outbox)
        self._crew = Crew(mission, outbox, settings)
        self.workers = self._crew.workers
        self._lifecycle = Lifecycle(self.ledger, tasks, self._crew, outbox)
        self._schedule = Schedule(self._crew, fleet, mission.radio)
        self._rescheduler = Rescheduler(settings.least_gain)
        # The jobs with steps still to begin, and those of them that a search has had a go at.
        self._open: dict[str, OpenJob] = {}
        self._unplaced: set[str] = set()
        self._world: object = None
        self._changed = True
        # Since the last search a device has moved, or its battery has changed.
        self._stirred = False

    @property
    def mustered(self) -> bool:
        return self._crew.mustered

    @property
    def busy(self) -> bool:
        """Whether a job is about to appear, or a step to end, so that a delay would matter."""
        now_s = self._outbox.now_s
        ends_s = (worker.free_s[0] for worker in self.workers.values() if worker.running)
        times_s = (*ends_s, *appearances_s(self.ledger, self._tasks, self._fleet))
        return self._rescheduler.unsettled or any(abs(at - now_s) < _SOON_S for at in times_s)

    @property
    def has_work(self) -> bool:
        times_s = appearances_s(self.ledger, self._tasks, self._fleet)
        ahead = any(time_s >= self._outbox.now_s for time_s in times_s)
        offloaded = not self.ledger.open.keys().isdisjoint(self._crew.handed_over())
        return ahead or offloaded or bool(self._crew.runners() or self._schedule.steps)

    def knows_device(self, id_: str) -> bool:
        return id_ in self._crew.devices

    def submit(self, job: Job) -> Reply:
        self.wake()
        return self.ledger.accept(job.model_copy(update={"announce_s": self._outbox.now_s}))

    def cancel(self, id_: str) -> Reply:
        self.wake()
        return self.ledger.cancel(id_)

    def wake(self) -> None:
        self._changed = True

    def search_again(self) -> None:
        self._rescheduler.due = self._changed = True

    def hear(self, telemetry: Telemetry) -> None:
        known = self.workers.get(telemetry.node)
        before = known.profile if known else None
        worker = self._crew.hear(telemetry)
        if worker is None:
            return
        if self._unplaced and self.knows_device(worker.id) and worker.profile != before:
            self._stirred = True
        for handover in telemetry.handovers:
            self._lifecycle.finish_handover(worker.id, handover)
            self.wake()
        for result in telemetry.results:
            pace = (worker.cpu_slowdown, worker.link_slowdown)
            if self._lifecycle.finish_step(worker, result):
                self._rescheduler.due |= bool(self._unplaced)
                self.wake()
            if pace != (worker.cpu_slowdown, worker.link_slowdown):
                # A repair keeps what it is given, and would begin the next step on the slow node.
                self._schedule.replace(())

    def lose(self, node: str) -> None:
        self._crew.worker(node).lose()
        self.wake()

    def tick(self) -> None:
        self._crew.tick()
        flights = (track.flight for track in self._fleet.tracks.values())
        if self._unplaced and (self._stirred or any(f and f.airborne for f in flights)):
            self._rescheduler.retry(self._outbox.now_s)
        self.wake()

    def next_search(self) -> JobSearch | None:
        if self._changed:
            self._take_stock()
            self._review_schedule()
            if not self._rescheduler.unsettled:
                self._begin_steps()
            self._announce()
        if not self._open:
            self._rescheduler.settle()
        if not self._rescheduler.wants_search:
            return None
        return self._rescheduler.start(self._snapshot(), list(self._schedule.steps.values()))

    def adopt(self, search: JobSearch, answer: JobAnswer | None) -> None:
        """`answer` is None if the search ended in an error."""
        self._rescheduler.finish(search, answer)
        if search.improves:
            return
        if answer is None:
            self._unplaced = {job.job.id for job in search.problem.jobs}
        else:
            self._unplaced = {left.job for left in answer.unplaced}
        self._schedule.replace(answer.assignments if answer else ())
        self._take_stock()
        if answer:
            self._follow(answer)
        self._review_schedule()
        self._begin_steps()
        self._announce()

    @property
    def _start_s(self) -> float:
        return self._outbox.now_s + self._settings.offload_lead_s

    def _take_stock(self) -> None:
        """Take back the steps that cannot go on, and list the open jobs afresh."""
        self._changed = False
        for worker in self.workers.values():
            if (running := worker.running) is None:
                continue
            keeps = self._crew.is_there(worker.id) and not worker.rebooted
            keeps = keeps and running.job in self.ledger.open
            keeps = keeps and not self._lifecycle.has_lost_its_input(running)
            if not (keeps and self._schedule.keeps_its_link(worker, self._outbox.now_s)):
                worker.abandon()
                self._unplaced.discard(running.job)
                if running.job in self.ledger.open:
                    self._outbox.tell(f"A step of {running.job} was cut short on {worker.id}")
            elif worker.overruns(self._settings.drift_s):
                self._rescheduler.due = True
        self._open = self._open_jobs()

    def _follow(self, answer: JobAnswer) -> None:
        """Begin the jobs that phones are to take, and say why others have no place."""
        waiting = self._waiting()
        for match in answer.matches:
            worker, job = self.workers[match.assignment.node], waiting.get(match.assignment.job)
            if job and worker.available and not worker.running:
                self._schedule.begin_on_phone(match, job)
                del self._open[job.job.id]
        for left in answer.unplaced:
            if left.job in waiting:
                self.ledger.update(left.job, "pending", None, left.reason, left.detail)

    def _review_schedule(self) -> None:
        """Ask for a new schedule if a job has no place in this one, or the world has changed."""
        scheduled = self._schedule.keep_only(self._open)
        self._unplaced &= self._open.keys()
        if not self._open:
            self._world = None
            return
        world = (
            [(w.id, w.cpu_slowdown, w.link_slowdown) for w in self._crew.usable()],
            [track.order.revision for track in self._fleet.tracks.values()],
        )
        if world != self._world or self._open.keys() - scheduled - self._unplaced:
            self._rescheduler.due = True
        self._world = world

    def _open_jobs(self) -> dict[str, OpenJob]:
        runners, handed_over = self._crew.runners(), self._crew.handed_over()
        parts = [
            self._lifecycle.open_part(job, runners.get(job.id))
            for job in list(self.ledger.open.values())
            if job.id not in handed_over
        ]
        return {part.job.id: part for part in parts if part and part.open_steps}

    def _waiting(self) -> dict[str, OpenJob]:
        """The open jobs that have no step running."""
        running = self._crew.runners()
        return {id_: job for id_, job in self._open.items() if id_ not in running}

    def _begin_steps(self) -> None:
        waiting = self._waiting()
        held_up = self._schedule.begin_due_steps(waiting, self._start_s)
        if any(self._start_s > step.start_s[2] + self._settings.drift_s for step in held_up):
            self._rescheduler.due = True
        for id_, runner in self._crew.runners().items():
            if id_ in waiting:
                rest = self._lifecycle.open_part(waiting[id_].job, runner)
                if rest and rest.open_steps:
                    self._open[id_] = rest
                else:
                    del self._open[id_]

    def _announce(self) -> None:
        self._schedule.announce(self._open)
        nodes = {step.job: step.node for step in reversed(self._schedule.steps.values())}
        for id_, worker in self.workers.items():
            if worker.running:
                nodes[worker.running.job] = id_
            if track := self._fleet.tracks.get(id_):
                commit_battery(track, worker, self._outbox.now_s)
        for job, node in (self._crew.handed_over() | nodes).items():
            self.ledger.update(job, "assigned", node)
        entrust(self.ledger, self._tasks, self._fleet, self._crew)

    def _snapshot(self) -> JobSearch:
        mission, workers, start_s = self._mission, self._crew.usable(), self._start_s
        open_jobs = list(self._open.values())
        self._stirred = False
        # Jobs that are being searched for are not news again when the next report comes.
        self._unplaced |= self._open.keys() - {job for job, _ in self._schedule.steps}
        return JobSearch(
            mission=mission,
            choice=self._choice,
            phone_effort=self._effort,
            job_effort=self._effort,
            offers=phone_problem(mission, open_jobs, workers, self._fleet, start_s),
            problem=job_problem(mission, open_jobs, workers, start_s),
            links=links_between(workers, self._fleet, mission.radio, self._outbox.now_s),
        )
