"""The dispatcher with a clock, threads and publishers attached."""

import traceback
from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from contextlib import contextmanager
from time import monotonic
from typing import Any, Literal

from rclpy.executors import Executor
from rclpy.node import Node
from std_msgs.msg import Header

from uav_scheduler.dispatch.dispatcher import Dispatcher, Search
from uav_scheduler.dispatch.journal import Journal, JournalWriteError
from uav_scheduler.dispatch.site import latest_time_s, store_epoch, stored_epoch
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.orders import Notice, Outgoing
from uav_scheduler.ros import process
from uav_scheduler.ros.clock import MissionClock
from uav_scheduler.ros.limits import Allowances, Rate
from uav_scheduler.ros.outlet import Outlet
from uav_scheduler.ros.parameters import Parameters
from uav_scheduler.ros.rivalry import Rivalry, scheduler_id
from uav_scheduler.ros.searcher import Searcher
from uav_scheduler.solvers.warming import warm_up

# The same complaint is made no more often than this, however often the bad message comes.
_QUIET_S = 10.0
# In seconds spent. What a message calls for beyond that waits for the next turn.
_ACTIONS, _TURN_S = Rate(per_s=0.05, at_once=0.02), 0.04
_URGENCIES = Rate(per_s=3, at_once=5)
# How long the executor stands aside for a repair: after a failure, and at each regular turn.
_URGENT_WAIT_S, _TURN_WAIT_S = 0.1, 0.02


class Station:
    def __init__(
        self, node: Node, executor: Executor, mission: Mission, parameters: Parameters
    ) -> None:
        self._frame_id, self._context = parameters.frame_id, node.context
        self.simulated = bool(node.get_parameter("use_sim_time").value)
        self._simulated_s, self.executor = 0.0, executor
        self._journal = Journal(parameters.journal)
        self._epoch_s = stored_epoch(self._journal)
        # Before the clock is first read, so that compiling does not count as mission time. After a
        # restart the fleet is waiting, and solvers that the mission does not name load when used.
        warm_up(parameters.choice, None if self._epoch_s is None else mission)
        self.clock = MissionClock(node.get_clock(), self._epoch_s, latest_time_s(self._journal))
        self.dispatcher = Dispatcher(
            mission,
            self._journal,
            self.now_s(),
            parameters.settings,
            parameters.effort,
            parameters.choice,
        )
        self.journal_fault: str | None = None
        self.rivalry = Rivalry(scheduler_id(parameters.journal))
        self.outlet = Outlet(node, self.rivalry, self.steady_s)
        uavs = {uav.id for uav in mission.uavs} | set(self.dispatcher.fleet.tracks)
        devices = {device.id for device in mission.devices} | set(self.dispatcher.jobs.workers)
        for id_ in sorted(uavs | devices):
            self.outlet.open_topics_of(id_, id_ in uavs)
        self._searcher = Searcher(executor, self._search_done)
        self._complained_s: dict[str, float] = {}
        self._actions, self._owes_action = Allowances(_ACTIONS, monotonic), False
        self._urgencies = Allowances(_URGENCIES, self.steady_s)
        self._in_haste = False
        process.wall_timer(node, _TURN_S, self._take_turn)

    def now_s(self) -> float:
        now_s = self.clock.now_s()
        if self.simulated:
            self._simulated_s = now_s
        if self.clock.epoch_s is not None and self.clock.epoch_s != self._epoch_s:
            self._epoch_s = self.clock.epoch_s
            store_epoch(self._journal, self._epoch_s)
        return now_s

    def header(self) -> Header:
        """Stamped with the moment of the last `now_s`."""
        return Header(stamp=self.clock.stamp.to_msg(), frame_id=self._frame_id)

    def steady_s(self) -> float:
        """The clock of all rates. A simulation that runs fast sends more in a real second."""
        return monotonic() + self._simulated_s

    def act(self) -> None:
        """Start the searches that are due, and send what is ready."""
        self._owes_action = False
        if self.rivalry.stands_by:
            return
        self._start_searches()
        try:
            messages, self.journal_fault = self.dispatcher.flush(), None
        except JournalWriteError as error:
            messages, self.journal_fault = self.dispatcher.flush_without_journal(), str(error)
            self.complain(f"{error}. No receipts are given until it can be written")
        self._publish(messages)

    def act_urgently(self) -> None:
        """Put the repair in hand, and then the one that is due, before all that is queued."""
        if not self._urgencies.take():
            self.act_soon()
            return
        self._in_haste = True
        self._searcher.await_repair(_URGENT_WAIT_S)
        self._in_haste = False
        self._start_searches()
        if not self._searcher.await_repair(_URGENT_WAIT_S):
            self.act()

    def act_soon(self) -> None:
        """At once, unless messages come so fast that several had better share one commit."""
        if self._actions.take(amount=0):
            began_s = monotonic()
            self.act()
            self._actions.charge(monotonic() - began_s)
        else:
            self._owes_action = True

    def complain(
        self, text: str, level: Literal["warning", "error"] = "warning", about: str = "scheduler"
    ) -> None:
        """A flood of complaints `about` one topic drowns none about another."""
        wall_s, said = monotonic(), self._complained_s
        while said and wall_s - said[oldest := next(iter(said))] >= _QUIET_S:
            del said[oldest]
        if text not in said and self.outlet.may_complain(about):
            said[text] = wall_s
            self.outlet.tell(Notice(self.now_s(), text, level))

    @contextmanager
    def guard(self, what: str) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # noqa: BLE001
            self.survive(error, what)

    def survive(self, error: Exception, what: str) -> None:
        """A fleet in the air is better off with a scheduler that has a bug than with none."""
        if not self._context.ok():  # A signal has shut ROS down under the callback.
            raise error
        trace = "".join(traceback.format_exception(error))
        self.complain(f"The scheduler failed on {what}, and carries on: {trace}", "error", "errors")

    def close(self) -> None:
        self._searcher.close()
        self._journal.close()

    def _take_turn(self) -> None:
        # An executor that always has a message to read never lets another thread have the GIL.
        self._searcher.await_repair(_TURN_WAIT_S)
        if self._owes_action:
            self.act()

    def _start_searches(self) -> None:
        with self.guard("the start of a search"):
            while not self.rivalry.stands_by and (
                search := self.dispatcher.next_search(self.now_s())
            ):
                self._searcher.start(search)

    def _publish(self, messages: Sequence[Outgoing]) -> None:
        if not messages:
            return
        header = self.header()
        for message in messages:
            try:
                self.outlet.publish(message, header)
            except Exception as error:  # noqa: BLE001
                self.survive(error, f"sending a {type(message).__name__}")

    def _search_done(self, search: Search, future: Future[Any]) -> None:
        try:
            self.dispatcher.finish(search, future.result(), self.now_s())
        except Exception as error:  # noqa: BLE001
            self.dispatcher.abandon(search, "".join(traceback.format_exception(error)))
        if not self.rivalry.stands_by:
            # Routes wait neither for the disk nor for the next snapshot. If we die before they
            # are in the journal, the revision that each UAV echoes shows that they were sent.
            self._publish(self.dispatcher.flush_orders())
        if not self._in_haste:
            self.act()
