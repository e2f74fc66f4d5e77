"""Turns the messages that the console hears into the model's terms, for its `Watcher`."""

from contextlib import suppress
from functools import partial
from typing import Literal

from rclpy.node import Node
from std_msgs.msg import UInt64

from uav_scheduler import msg
from uav_scheduler.model.edge import Station, UnservedDemand
from uav_scheduler.model.errors import validated
from uav_scheduler.model.fleet import Base
from uav_scheduler.model.position import Origin, Position
from uav_scheduler.ros import qos
from uav_scheduler.ros.console_link.catch_up import CatchUp
from uav_scheduler.ros.console_link.following import Following
from uav_scheduler.ros.console_link.inbox import LATEST_OF_EACH, Inbox
from uav_scheduler.ros.console_link.watcher import Heartbeat, Standing, Watcher
from uav_scheduler.ros.convert.fields import coordinates, place_fields
from uav_scheduler.ros.convert.orders import assignments_from, route_from
from uav_scheduler.ros.convert.reports import telemetry_from
from uav_scheduler.ros.convert.work import notice_from, status_from, task_from
from uav_scheduler.ros.convert.zones import zone_from
from uav_scheduler.ros.names import require_ros_name


class Receiver:
    def __init__(self, node: Node, watcher: Watcher) -> None:
        self._watcher, self._catch_up = watcher, CatchUp(node, watcher)
        self._following = following = Following()
        self._heartbeats: dict[int, msg.FleetStatus] = {}
        self._inbox = inbox = Inbox(node)
        inbox.each("fleet_status", msg.FleetStatus, LATEST_OF_EACH, self._keep_heartbeat)
        inbox.each("standbys", UInt64, qos.TELEMETRY, lambda m: following.hear_standby(m.data))
        inbox.telemetry(self._telemetry)
        inbox.latest("site", msg.Site, self._site)
        inbox.latest("stations", msg.Stations, self._stations)
        inbox.events("accepted_tasks", msg.Task, self._task)
        inbox.events("task_status", msg.WorkStatus, partial(self._status, "task"))
        inbox.events("job_status", msg.WorkStatus, partial(self._status, "job"))
        inbox.events("demands", msg.Demand, self._demand)
        inbox.feed("notices", msg.Notice, lambda m: watcher.hear_notice(notice_from(m)))

    @property
    def hears_rival(self) -> bool:
        return self._following.has_rival

    def drain(self) -> None:
        before = self._following.scheduler
        self._following.choose()
        if (scheduler := self._following.scheduler) is not None:
            if before not in (None, scheduler):
                self._watcher.forget_scheduler()
                self._catch_up.want()
            # The heartbeat first, since it sets the clock that the rest is judged by.
            if status := self._heartbeats.pop(scheduler, None):
                with suppress(ValueError):
                    self._heartbeat(status)
            if scheduler != before:
                self._inbox.follow(scheduler)
        self._inbox.drain()

    def _keep_heartbeat(self, status: msg.FleetStatus) -> None:
        self._heartbeats[status.scheduler] = status
        self._following.hear_heartbeat(status.scheduler)

    def _heartbeat(self, status: msg.FleetStatus) -> None:
        origin = Origin(lat=status.origin_lat, lon=status.origin_lon) if status.has_origin else None
        uavs = {uav.id: Standing(uav.duty, uav.in_contact) for uav in status.uavs}
        self._watcher.hear_heartbeat(Heartbeat(status.mission_time_s, origin, uavs))
        for uav in uavs:
            self._inbox.latest(f"{uav}/route", msg.Route, self._route)
        self._catch_up.check(status)

    def _telemetry(self, message: msg.Telemetry) -> None:
        require_ros_name(message.node)
        self._watcher.hear_telemetry(telemetry_from(message))
        self._following.hear_report(message.node, message.obeys)
        if message.kind != "uav" or message.cpu_hz > 0 or message.assignments_revision:
            self._inbox.latest(f"{message.node}/assignments", msg.Assignments, self._assignments)

    def _route(self, message: msg.Route) -> None:
        self._watcher.hear_route(route_from(message))

    def _assignments(self, message: msg.Assignments) -> None:
        self._watcher.hear_assignments(assignments_from(message))

    def _task(self, message: msg.Task) -> None:
        self._watcher.hear_task(task_from(message))
        self._catch_up.note_task(message.id)

    def _status(self, kind: Literal["task", "job"], message: msg.WorkStatus) -> None:
        status = status_from(message, kind)
        self._watcher.hear_status(status)
        self._catch_up.note_status(status)

    def _site(self, site: msg.Site) -> None:
        bases = [validated(Base, id=at.id, position=coordinates(at.position)) for at in site.bases]
        self._watcher.hear_site(bases, list(map(zone_from, site.zones)))

    def _stations(self, message: msg.Stations) -> None:
        stations = [
            validated(
                Station,
                id=station.id,
                position=coordinates(station.position),
                uav=station.uav or None,
                demands=list(station.demands),
            )
            for station in message.stations
        ]
        unserved = [
            validated(UnservedDemand, demand=left.id, reason=left.reason, detail=left.detail)
            for left in message.unserved
        ]
        self._watcher.hear_stations(stations, unserved, message.cover_m)

    def _demand(self, demand: msg.Demand) -> None:
        position = None if demand.gone else validated(Position, **place_fields(demand.position))
        self._watcher.hear_demand(demand.id, position)
