"""The schedule in force, and the handing out of each step when its turn has come."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from uav_scheduler.dispatch.computing.crew import Crew
from uav_scheduler.dispatch.computing.whereabouts import links_between
from uav_scheduler.dispatch.computing.workers import Worker, Worth
from uav_scheduler.dispatch.fleet import Fleet
from uav_scheduler.model.fleet import Uav
from uav_scheduler.model.orders import StepOrder
from uav_scheduler.model.plan import Assignment
from uav_scheduler.model.radio import Radio
from uav_scheduler.model.work import Step
from uav_scheduler.solvers import phones
from uav_scheduler.solvers.computing import Links
from uav_scheduler.solvers.jobs import Node, OpenJob
from uav_scheduler.solvers.jobs.problem import Times

_ROUNDING_S = 1e-6


class Schedule:
    def __init__(self, crew: Crew, fleet: Fleet, radio: Radio) -> None:
        self._crew, self._fleet, self._radio = crew, fleet, radio
        # The steps that have not begun, in order of starting.
        self.steps: dict[tuple[str, int], Assignment] = {}

    def replace(self, assignments: Iterable[Assignment]) -> None:
        in_order = sorted(assignments, key=lambda step: (sum(step.start_s), sum(step.finish_s)))
        self.steps = {(step.job, step.step): step for step in in_order}

    def keep_only(self, open_jobs: Mapping[str, OpenJob]) -> set[str]:
        """Forget what is begun, ended, or no longer whole. Return the jobs that remain."""
        usable = {worker.id for worker in self._crew.usable()}
        whole = {
            id_
            for id_, job in open_jobs.items()
            if all(
                (step := self.steps.get((id_, number))) and step.node in usable
                for number in range(job.first_step, len(job.job.steps))
            )
        }
        self.steps = {
            (id_, number): step
            for (id_, number), step in self.steps.items()
            if id_ in whole and number >= open_jobs[id_].first_step
        }
        return whole

    def begin_due_steps(
        self, waiting: Mapping[str, OpenJob], start_s: float
    ) -> Sequence[Assignment]:
        """Begin each idle node's next step if its data can come now. Return those held up."""
        heads: dict[str, Assignment] = {}
        for step in self.steps.values():
            heads.setdefault(step.node, step)
        held_up = []
        for node, step in heads.items():
            worker, job = self._crew.workers[node], waiting.get(step.job)
            if worker.running or job is None or job.first_step != step.step:
                continue
            if self._begin(worker, job, step, start_s):
                del self.steps[step.job, step.step]
            else:
                held_up.append(step)
        return held_up

    def begin_on_phone(self, match: phones.Match, job: OpenJob) -> None:
        worker, (work,) = self._crew.workers[match.assignment.node], job.job.steps
        assert worker.profile is not None
        rated_s = Node(worker.id, worker.profile.cpu_hz).duration_s(work) or (0.0, 0.0, 0.0)
        taken_s = match.assignment.finish_s[1] - match.assignment.start_s[1]
        transfer_s = max(0.0, taken_s - rated_s[1] * worker.cpu_slowdown)
        order = StepOrder(
            assignment=match.assignment,
            step=work,
            ready=True,
            source=job.holder,
            transfer_s=transfer_s,
            rated_transfer_s=transfer_s,
        )
        worker.begin(order, rated_s, Worth.of(match))

    def keeps_its_link(self, worker: Worker, now_s: float) -> bool:
        """Whether the data of the running step has arrived, or still can."""
        running = worker.running
        if running is None or running.order.source is None or now_s >= running.received_s:
            return True
        source = running.order.source
        if not self._crew.is_there(source):
            return False
        # A phone has a radio of its own, and its transfer is over before a route could change.
        if running.worth is not None or source == worker.id or not running.order.step.data_bits:
            return True
        from_s = max(now_s, running.order.assignment.start_s[0])
        links = self._links(source, worker, now_s)
        return _stays_in_range(links, source, worker.id, from_s, running.received_s - from_s)

    def announce(self, open_jobs: Mapping[str, OpenJob]) -> None:
        """Tell each node what it will be asked to do."""
        planned = defaultdict(list)
        for (id_, number), step in self.steps.items():
            planned[step.node].append(
                StepOrder(assignment=step, step=open_jobs[id_].job.steps[number])
            )
        for id_, worker in self._crew.workers.items():
            if worker.planned or id_ in planned:
                worker.plan(tuple(planned[id_]))

    def _begin(self, worker: Worker, job: OpenJob, planned: Assignment, start_s: float) -> bool:
        work, profile = job.job.steps[planned.step], worker.profile
        transfer = self._transfer(worker, job.holder, work, start_s)
        rated_s = Node(worker.id, profile.cpu_hz).duration_s(work) if profile else None
        if transfer is None or rated_s is None:
            return False
        transfer_s, rated_transfer_s = transfer
        # Its turn may have been put off until it has a fresh battery.
        drains = isinstance(profile, Uav) and profile.compute_endurance_s is not None
        if drains and start_s + transfer_s < planned.start_s[0] - _ROUNDING_S:
            return False
        finish_s = _after(start_s + transfer_s, rated_s, worker.cpu_slowdown)
        times = {"start_s": (start_s,) * 3, "finish_s": finish_s}
        order = StepOrder(
            assignment=planned.model_copy(update=times),
            step=work,
            ready=True,
            source=job.holder,
            transfer_s=transfer_s,
            rated_transfer_s=rated_transfer_s,
        )
        worker.begin(order, rated_s)
        return True

    def _transfer(
        self, worker: Worker, holder: str | None, work: Step, start_s: float
    ) -> tuple[float, float] | None:
        """The expected and the rated time for the data to come, or None if it cannot come now."""
        if holder is None or holder == worker.id or not work.data_bits:
            return 0.0, 0.0
        links = self._links(holder, worker, start_s)
        rate_bps = links.rate_bps(holder, worker.id)
        if rate_bps is None:
            return None
        transfer_s = work.data_bits / rate_bps
        if not _stays_in_range(links, holder, worker.id, start_s, transfer_s):
            return None
        slowdown = max(worker.link_slowdown, self._crew.worker(holder).link_slowdown)
        return transfer_s, transfer_s / slowdown

    def _links(self, holder: str, worker: Worker, now_s: float) -> Links:
        return links_between((self._crew.worker(holder), worker), self._fleet, self._radio, now_s)


def _stays_in_range(links: Links, source: str, node: str, from_s: float, seconds: float) -> bool:
    arrival_s = links.arrival_s(source, node, from_s, seconds)
    return arrival_s is not None and arrival_s <= from_s + seconds + _ROUNDING_S


def _after(time_s: float, rated_s: Times, slowdown: float) -> Times:
    earliest, likely, latest = (time_s + seconds * slowdown for seconds in rated_s)
    return earliest, likely, latest
