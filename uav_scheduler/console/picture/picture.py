"""The whole picture: it hears the node, and keeps the board up to date."""

import time
from collections.abc import Callable

from uav_scheduler.console.board import Board
from uav_scheduler.console.picture.feed import Feed
from uav_scheduler.console.picture.nodes import SILENT_AFTER_S, Nodes
from uav_scheduler.console.picture.places import Places
from uav_scheduler.console.picture.work import Work
from uav_scheduler.model.orders import AssignmentsOrder
from uav_scheduler.model.position import Position
from uav_scheduler.model.reports import Telemetry
from uav_scheduler.ros.console_link.watcher import Heartbeat

# Mission time never goes back, but for what a simulation's crash kept out of the journal.
_NEW_MISSION_AFTER_S = 30.0


class Picture:
    """A `Watcher`."""

    def __init__(
        self, board: Board, namespace: str, wall_s: Callable[[], float] = time.monotonic
    ) -> None:
        self._board, self._namespace, self._wall_s = board, namespace, wall_s
        self._feed, self._nodes, self._places = Feed(board), Nodes(board), Places(board)
        self._heartbeat = Heartbeat(0.0, None, {})
        self._heard_s: float | None = None
        work = Work(board, self._feed)
        self.hear_task, self.hear_status = work.hear_task, work.hear_status
        self.catch_up = work.catch_up
        self.hear_notice, self.hear_route = self._feed.tell, self._nodes.hear_route
        self.hear_site, self.hear_stations = self._places.hear_site, self._places.hear_stations
        self.tick()

    def hear_heartbeat(self, heartbeat: Heartbeat) -> None:
        if heartbeat.time_s < self._heartbeat.time_s - _NEW_MISSION_AFTER_S:
            self._forget_mission()
        self._heartbeat, self._heard_s = heartbeat, self._wall_s()

    def forget_scheduler(self) -> None:
        self._forget_mission()
        self._nodes.forget_routes()

    def hear_telemetry(self, telemetry: Telemetry) -> None:
        self._nodes.hear_telemetry(telemetry, self._wall_s())

    def hear_assignments(self, order: AssignmentsOrder) -> None:
        self._nodes.history.note_steps(order, self._heartbeat.time_s)

    def hear_demand(self, id_: str, position: Position | None) -> None:
        self._places.hear_demand(id_, position, self._heartbeat.origin)

    def tick(self, simulated: bool = False, rival: bool = False) -> None:
        heartbeat, wall_s = self._heartbeat, self._wall_s()
        if self._heard_s is None:
            scheduler = "unheard"
        else:
            scheduler = "silent" if wall_s - self._heard_s > SILENT_AFTER_S else "live"
        self._feed.flush()
        self._nodes.show(heartbeat.uavs, scheduler == "live", heartbeat.time_s, wall_s)
        status = {
            "namespace": self._namespace,
            "scheduler": scheduler,
            "rival": rival,
            "simulated": simulated,
            "now_s": heartbeat.time_s,
            "origin": heartbeat.origin and heartbeat.origin.model_dump(),
        }
        self._board.put("status", "", status)

    def _forget_mission(self) -> None:
        self._feed.clear()
        self._nodes.clear()
        self._board.replace("demands", {})
