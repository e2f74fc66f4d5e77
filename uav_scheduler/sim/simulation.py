"""The dispatcher and the fake fleet in one process, on a virtual clock."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterable

from uav_scheduler.dispatch.dispatcher import Dispatcher
from uav_scheduler.dispatch.journal import Journal
from uav_scheduler.dispatch.record import record_of
from uav_scheduler.dispatch.settings import DispatchSettings
from uav_scheduler.model import events
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.orders import NodeOrder, Outgoing
from uav_scheduler.model.plan import Plan
from uav_scheduler.model.reports import Report, Telemetry
from uav_scheduler.model.work import Job, Task
from uav_scheduler.sim.crowd import Crowd
from uav_scheduler.sim.nodes import FakeDevice, FakeUav, fake_fleet
from uav_scheduler.sim.script import Cue, Script
from uav_scheduler.solvers.choice import DEFAULT_CHOICE, Choice
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.warming import warm_up

# Messages take no time here, so there is nothing for a margin to cover.
INSTANT_LINKS = DispatchSettings(muster_s=0, margin_s=0, margin_battery=0, offload_lead_s=0)
DEFAULT_ITERATIONS = 2000

# Given a message, the delay of each copy that arrives.
Radio = Callable[[Report | NodeOrder], Iterable[float]]


class Simulation:
    """Searches take no virtual time, so a seed and an iteration count fix the whole run."""

    def __init__(
        self,
        mission: Mission,
        effort: Effort,
        settings: DispatchSettings = INSTANT_LINKS,
        radio: Radio = lambda _: (0.0,),
        watch: Callable[[Outgoing], None] = lambda _: None,
        choice: Choice = DEFAULT_CHOICE,
        journal: Journal | None = None,
    ) -> None:
        if effort.time_limit_s is None and effort.iterations is None:
            effort = effort.model_copy(update={"iterations": DEFAULT_ITERATIONS})
        self._mission, self._effort, self._settings = mission, effort, settings
        self._radio, self._watch, self._choice = radio, watch, choice
        warm_up(choice, mission)
        self.now_s = 0.0
        self.nodes = fake_fleet(mission, effort.seed)
        self.journal = journal or Journal()
        self._script, self._crowd = Script(mission), Crowd(mission)
        self._on_air: deque[tuple[float, Report | NodeOrder]] = deque()
        self._solve_s = 0.0
        self.restart_scheduler()
        self.step_to(0.0)

    def restart_scheduler(self) -> None:
        """Throw away all that the dispatcher knows but has not put in its journal."""
        self.journal.discard_uncommitted()
        self.dispatcher = Dispatcher(
            self._mission, self.journal, self.now_s, self._settings, self._effort, self._choice
        )

    def run(self, until_s: float | None = None) -> Plan:
        """Advance, and return the record so far."""
        self.advance(until_s)
        record = record_of(self.journal, self._mission)
        return record.model_copy(update={"metrics": record.metrics | {"solve_s": self._solve_s}})

    def advance(self, until_s: float | None = None) -> None:
        """Go on until that time, or else to the mission's end."""
        while self.now_s < until_s if until_s is not None else not self._over:
            # Only jobs are in such a hurry that the next regular report would come too late.
            hurried = self.nodes.values() if self._mission.jobs else ()
            next_s = min(
                math.floor(self.now_s) + 1.0,
                self._script.next_s,
                until_s or math.inf,
                *(node.next_finish_s for node in hurried),
            )
            self.step_to(next_s)

    @property
    def _over(self) -> bool:
        return self.dispatcher.idle and not self._script.has_more(self.now_s)

    def step_to(self, now_s: float) -> None:
        """One round of reports and orders. A subclass may extend it, to act between rounds.

        The first is at time zero, from the constructor. Later ones are at most a second apart.
        """
        self.now_s = now_s
        for cue in self._script.due(now_s):
            self._play(cue)
        self._crowd.tell(self.dispatcher, now_s)
        for node in self.nodes.values():
            node.advance(now_s)
        if self._mission.jobs:
            self._hail()
        for node in self.nodes.values():
            self._transmit(node.report())
        self._deliver()
        self.dispatcher.tick(now_s)
        self._search()
        for message in self.dispatcher.flush():
            self._watch(message)
            if isinstance(message, NodeOrder):
                self._transmit([message])
        self._deliver()

    def _play(self, cue: Cue) -> None:
        if isinstance(cue, Task):
            self.dispatcher.submit_task(cue, self.now_s)
        elif isinstance(cue, Job):
            self.dispatcher.submit_job(cue, self.now_s)
        elif isinstance(cue, events.TaskCancelled):
            self.dispatcher.cancel(cue.task, self.now_s, "task")
        elif isinstance(cue, events.ZoneAdded):
            self.dispatcher.add_zone(cue.zone, self.now_s)
        else:
            # Work announced at this very moment has had its receipt.
            self.journal.commit()
            self.restart_scheduler()

    def _hail(self) -> None:
        """UAVs and phones have a radio of their own, which the ground has no part in."""
        devices = [node for node in self.nodes.values() if isinstance(node, FakeDevice)]
        for uav in (node for node in self.nodes.values() if isinstance(node, FakeUav)):
            uav.hear_ground()
            if hail := uav.hail():
                for answer in filter(None, (device.answer(hail) for device in devices)):
                    uav.hear(answer)

    def _transmit(self, messages: Iterable[Report | NodeOrder]) -> None:
        for message in messages:
            self._on_air.extend((self.now_s + delay_s, message) for delay_s in self._radio(message))

    def _deliver(self) -> None:
        for _ in range(len(self._on_air)):
            due_s, message = self._on_air.popleft()
            if due_s > self.now_s:
                self._on_air.append((due_s, message))
            elif isinstance(message, NodeOrder):
                self.nodes[message.node].receive(message)
            elif isinstance(message, Telemetry):
                self.dispatcher.hear(message, self.now_s)
            else:
                self.dispatcher.hear_failure(message, self.now_s)

    def _search(self) -> None:
        while search := self.dispatcher.next_search(self.now_s):
            began = time.perf_counter()
            self.dispatcher.finish(search, search.run(), self.now_s)
            self._solve_s += time.perf_counter() - began
