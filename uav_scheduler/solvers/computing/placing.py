"""Finds a step its place, given where the nodes will be and what they have left."""

import heapq
from collections.abc import Iterator
from typing import NamedTuple

from uav_scheduler.solvers.budget import Budget
from uav_scheduler.solvers.computing import fuzzy
from uav_scheduler.solvers.computing.diary import Diary
from uav_scheduler.solvers.computing.links import Links
from uav_scheduler.solvers.jobs.kernels.layout import NEVER_S
from uav_scheduler.solvers.jobs.problem import JobProblem, OpenJob, Times

# Once time is up, a job is given up after so many dead ends.
_HURRIED_DEAD_ENDS = 4


class Need(NamedTuple):
    """A step that is next in its job, with where its data is and from when."""

    job: OpenJob
    step: int
    holder: str | None
    ready_s: Times


class Slot(NamedTuple):
    need: Need
    node: str
    start_s: Times
    duration_s: Times
    # How long the data waits for the two nodes to come within range.
    link_wait_s: Times
    waits_for_battery: bool

    @property
    def finish_s(self) -> Times:
        return fuzzy.plus(self.start_s, self.duration_s)

    @property
    def waits(self) -> bool:
        return self.waits_for_battery or any(self.link_wait_s)

    def next_need(self) -> Need | None:
        job, step = self.need.job, self.need.step + 1
        return Need(job, step, self.node, self.finish_s) if step < len(job.job.steps) else None


class Obstacle(NamedTuple):
    """Why a node cannot take a step. `reason` is a key of `unassigned_jobs`."""

    need: Need
    node: str
    reason: str


class Placer:
    """Once the budget is spent it takes the first slot that it finds, which is as valid."""

    def __init__(self, problem: JobProblem, links: Links, budget: Budget) -> None:
        self._budget = budget
        self.links = links
        self.later = fuzzy.LATER[problem.maximum]
        self._now_s = fuzzy.three_cases(problem.now_s)
        spare = {node: itinerary.spare for node, itinerary in links.itineraries.items()}
        self.diaries = {
            node.id: Diary(node, spare.get(node.id, ()), problem.now_s, self.later)
            for node in problem.nodes
        }

    def first_need(self, job: OpenJob) -> Need:
        ready_s = fuzzy.later_by_component(fuzzy.three_cases(job.ready_s), self._now_s)
        return Need(job, job.first_step, job.holder, ready_s)

    def duration_s(self, need: Need, node: str) -> Times | None:
        """None if the node cannot or may not run the step."""
        job = need.job
        barred = node in job.barred or (need.step, node) in job.barred_steps
        if barred or job.pinned not in (None, node) or node not in self.diaries:
            return None
        return self.diaries[node].node.duration_s(job.job.steps[need.step])

    def has_nodes_for(self, job: OpenJob) -> bool:
        first = self.first_need(job)
        needs = (first._replace(step=step) for step in range(job.first_step, len(job.job.steps)))
        return all(any(self.duration_s(need, node) for node in self.diaries) for need in needs)

    def on(self, need: Need, node: str, duration_s: Times) -> Slot | Obstacle:
        """The earliest slot on one node."""
        diary = self.diaries[node]
        if not diary.has_time_for(duration_s):
            return Obstacle(need, node, "work_limit")
        if not diary.has_battery_for(duration_s):
            return Obstacle(need, node, "battery")
        delivery = self._delivery(need, node)
        if delivery is None:
            return Obstacle(need, node, "no_link")
        idle_s = diary.first_idle_s(delivery[0], duration_s)
        start_s = diary.first_powered_s(idle_s, duration_s)
        if start_s is None:
            return Obstacle(need, node, "battery")
        if start_s[2] + duration_s[2] > self.leaves_s(node):
            return Obstacle(need, node, "nodes_leaving")
        return Slot(need, node, start_s, duration_s, delivery[1], start_s != idle_s)

    def options(self, need: Need, obstacles: list[Obstacle]) -> Iterator[Slot]:
        """Each node's slot, best first. A node is looked into only once it could be the best."""
        job, holder = need.job, need.holder
        sender = holder if job.job.steps[need.step].data_bits else None
        # The merit, or a bound on it that gets tighter each time that the node comes up.
        queue: list[tuple[tuple[bool, float], str, Times, Slot | None, bool]] = []
        for node in self.diaries:
            if (duration_s := self.duration_s(need, node)) is not None:
                at_best = _merit(job, fuzzy.plus(need.ready_s, duration_s))
                queue.append((at_best, node, duration_s, None, False))
        heapq.heapify(queue)
        while queue:
            _, node, duration_s, slot, located = heapq.heappop(queue)
            if slot is not None:
                yield slot
            elif sender and not located:
                ready_s = need.ready_s[0]
                met_s = fuzzy.three_cases(ready_s + self.links.least_wait_s(sender, node, ready_s))
                met_s = fuzzy.later_by_component(need.ready_s, met_s)
                start_s = self.diaries[node].first_idle_s(met_s, duration_s)
                at_best = _merit(job, fuzzy.plus(start_s, duration_s))
                heapq.heappush(queue, (at_best, node, duration_s, None, True))
            elif isinstance(found := self.on(need, node, duration_s), Obstacle):
                obstacles.append(found)
            elif self._budget.left_s() == 0:
                yield found
            else:
                heapq.heappush(queue, (_merit(job, found.finish_s), node, duration_s, found, True))

    def instead_of(self, drafted: Slot | Obstacle) -> Slot | None:
        """The best slot for that step. Once time is up, only the data's holder is tried as well."""
        need = drafted.need
        if self._budget.left_s() == 0:
            tried = [drafted]
            if need.holder and (duration_s := self.duration_s(need, need.holder)):
                tried.append(self.on(need, need.holder, duration_s))
            if slots := [slot for slot in tried if isinstance(slot, Slot)]:
                return min(slots, key=lambda slot: _merit(need.job, slot.finish_s))
        return next(self.options(need, []), None)

    def book(self, slot: Slot) -> None:
        self.diaries[slot.node].book(slot.start_s, slot.duration_s)

    def cancel(self, slot: Slot) -> None:
        self.diaries[slot.node].cancel(slot.start_s, slot.duration_s)

    def book_job(self, job: OpenJob, obstacles: list[Obstacle]) -> list[Slot]:
        """Book all its open steps or none, backing out of nodes where the data would be stuck."""
        slots: list[Slot] = []
        choices = [self.options(self.first_need(job), obstacles)]
        tried: set[tuple[int, str]] = set()
        dead_ends = 0
        while choices:
            untried = (s for s in choices[-1] if (s.need.step, s.node) not in tried)
            gives_up = dead_ends >= _HURRIED_DEAD_ENDS and self._budget.left_s() == 0
            if gives_up or (slot := next(untried, None)) is None:
                dead_ends += 1
                choices.pop()
                if slots:
                    self.cancel(slots.pop())
                continue
            tried.add((slot.need.step, slot.node))
            self.book(slot)
            slots.append(slot)
            if (need := slot.next_need()) is None:
                break
            choices.append(self.options(need, obstacles))
        return slots

    def leaves_s(self, node: str) -> float:
        leaves_s = self.diaries[node].node.leaves_s if node in self.diaries else None
        return NEVER_S if leaves_s is None else leaves_s

    def _delivery(self, need: Need, node: str) -> tuple[Times, Times] | None:
        """When the step's data is on the node, and how long it had to wait for the link."""
        bits, holder = need.job.job.steps[need.step].data_bits, need.holder
        if not bits or holder is None or holder == node:
            return need.ready_s, (0.0, 0.0, 0.0)
        rate_bps = self.links.rate_bps(holder, node)
        if rate_bps is None:
            return None
        seconds = bits / rate_bps
        ready_s = need.ready_s
        first, likely, last = (self.links.arrival_s(holder, node, s, seconds) for s in ready_s)
        if first is None or likely is None or last is None or last > self.leaves_s(holder):
            return None
        unhindered_s = fuzzy.plus(ready_s, (seconds, seconds, seconds))
        wait_s = first - unhindered_s[0], likely - unhindered_s[1], last - unhindered_s[2]
        return (first, likely, last), wait_s


def _merit(job: OpenJob, finish_s: Times) -> tuple[bool, float]:
    return job.due_s is not None and finish_s[2] > job.due_s, fuzzy.expected(finish_s)
