"""What the scheduler listens to: topics from anyone, and services for the operator."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

from rclpy.node import Node
from rclpy.service import Service

from uav_scheduler import msg, srv
from uav_scheduler.dispatch.track import Duty
from uav_scheduler.model.orders import Reply
from uav_scheduler.ros import limits, qos
from uav_scheduler.ros.convert.orders import assignments_message, route_message
from uav_scheduler.ros.convert.reports import failure_from, telemetry_from
from uav_scheduler.ros.convert.stations import demand_from
from uav_scheduler.ros.convert.work import job_from, status_message, task_from, task_message
from uav_scheduler.ros.convert.zones import zone_from
from uav_scheduler.ros.gate import Gate
from uav_scheduler.ros.names import require_ros_name
from uav_scheduler.ros.plausibility import Plausibility, check_times
from uav_scheduler.ros.quotas import Quotas
from uav_scheduler.ros.station import Station

_COMMANDS: dict[str, Duty] = {
    "hold": "held",
    "resume": "active",
    "recall": "recalled",
    "stand_down": "stood_down",
}


class Intake:
    def __init__(self, node: Node, station: Station) -> None:
        self._node, self._station, self._dispatcher = node, station, station.dispatcher
        self._quotas = Quotas(self._dispatcher, station.steady_s)
        self._plausibility = Plausibility(self._dispatcher.mission)
        self._gate = gate = Gate(node, station, self._quotas.knows)
        gate.subscribe("tasks", msg.Task, qos.EVENTS, self._in_command(self._task))
        gate.subscribe("jobs", msg.Job, qos.EVENTS, self._in_command(self._job))
        gate.subscribe("demands", msg.Demand, qos.EVENTS, self._in_command(self._demand))
        gate.subscribe("failures", msg.Failure, qos.EVENTS, self._in_command(self._failure))
        gate.subscribe("telemetry", msg.Telemetry, qos.TELEMETRY, self._telemetry)
        gate.subscribe("fleet_status", msg.FleetStatus, qos.LATEST, self._heartbeat)
        self._plan_requests = limits.Allowances(limits.PLAN_REQUESTS, station.steady_s)
        self._last_plan = srv.GetPlan.Response()
        self._services: list[Service[Any, Any]] = []
        self.keep_services_current()

    def keep_services_current(self) -> None:
        """A client takes the first answer, so a scheduler that stands by must give none."""
        if not self._station.rivalry.gives_receipts:
            while self._services:
                self._node.destroy_service(self._services.pop())
        elif not self._services:
            self._open_services()

    def _open_services(self) -> None:
        self._serve("submit_task", srv.SubmitTask, lambda request: self._task(request.task))
        self._serve("submit_job", srv.SubmitJob, lambda request: self._job(request.job))
        self._serve("cancel", srv.Cancel, self._cancel)
        self._serve("go_ahead", srv.CommandFleet, self._go_ahead)
        self._serve("add_zone", srv.AddZone, self._add_zone)
        self._serve("remove_zone", srv.RemoveZone, self._remove_zone)
        for name, duty in _COMMANDS.items():
            self._serve(name, srv.CommandFleet, partial(self._command, duty))
        self._services.append(self._node.create_service(srv.GetPlan, "get_plan", self._get_plan))

    def _serve(self, name: str, type_: type, handle: Callable[[Any], Reply]) -> None:
        self._services.append(self._gate.serve(name, type_, handle))

    def _in_command(self, handle: Callable[[Any], object]) -> Callable[[Any], object]:
        return lambda message: self._station.rivalry.stands_by or handle(message)

    def _task(self, message: msg.Task) -> Reply:
        try:
            self._quotas.admit_task(message.id)
            task = task_from(message)
            self._plausibility.check_places([task.position])
            check_times(release_s=task.release_s, service_s=task.service_s)
        except ValueError as error:
            return self._refuse("task", message.id, str(error))
        return self._dispatcher.submit_task(task, self._station.now_s())

    def _job(self, message: msg.Job) -> Reply:
        try:
            self._quotas.admit_job(message.id)
            job = job_from(message)
            check_times(release_s=job.release_s)
        except ValueError as error:
            return self._refuse("job", message.id, str(error))
        return self._dispatcher.submit_job(job, self._station.now_s())

    def _refuse(self, kind: str, id_: str, cause: str) -> Reply:
        quietly = not self._station.outlet.may_complain(f"{kind}s")
        return self._dispatcher.refuse(kind, id_, cause, self._station.now_s(), quietly)

    def _demand(self, message: msg.Demand) -> None:
        if message.gone:
            self._dispatcher.end_demand(message.id, self._station.now_s())
            return
        demand = demand_from(message)
        self._plausibility.check_places([demand.position])
        self._quotas.admit_demand(demand.id)
        self._dispatcher.hear_demand(demand, self._station.now_s())

    def _telemetry(self, message: msg.Telemetry) -> None:
        if not self._station.rivalry.commands(message.obeys):
            return
        require_ros_name(message.node)
        self._quotas.admit_node(message.node, message.kind == "uav")
        telemetry = telemetry_from(message)
        self._plausibility.check_report(telemetry)
        self._quotas.admit_log(telemetry)
        track = self._dispatcher.fleet.tracks.get(telemetry.node)
        if self._station.clock.adrift and track and track.record.boot == telemetry.boot:
            self._station.clock.catch_up(telemetry.stamp_s)
        self._dispatcher.hear(telemetry, self._station.now_s())
        self._station.outlet.open_topics_of(telemetry.node, telemetry.flight is not None)

    def _heartbeat(self, status: msg.FleetStatus) -> None:
        rivalry = self._station.rivalry
        rivalry.hear_heartbeat(status)
        if rivalry.has_rival:
            self.keep_services_current()
            self._station.complain(rivalry.warning, "error")

    def _failure(self, message: msg.Failure) -> None:
        failure = failure_from(message)
        self._quotas.admit_failure(failure)
        self._dispatcher.hear_failure(failure, self._station.now_s())

    def _cancel(self, request: srv.Cancel.Request) -> Reply:
        return self._dispatcher.cancel(request.id, self._station.now_s(), request.kind or None)

    def _command(self, duty: Duty, request: srv.CommandFleet.Request) -> Reply:
        return self._dispatcher.command(duty, request.uav or None, self._station.now_s())

    def _go_ahead(self, request: srv.CommandFleet.Request) -> Reply:
        return self._dispatcher.go_ahead(request.uav or None, self._station.now_s())

    def _add_zone(self, request: srv.AddZone.Request) -> Reply:
        zone = zone_from(request.zone)
        self._plausibility.check_places(zone.positions, "polygon")
        self._quotas.admit_zone(zone)
        return self._dispatcher.add_zone(zone, self._station.now_s())

    def _remove_zone(self, request: srv.RemoveZone.Request) -> Reply:
        return self._dispatcher.remove_zone(request.id, self._station.now_s())

    def _get_plan(self, _: object, response: srv.GetPlan.Response) -> srv.GetPlan.Response:
        """A large plan takes long to write out, so those who ask too often get the last one."""
        if self._plan_requests.take(amount=0):
            began_s = time.thread_time()
            with self._station.guard("a call of 'get_plan'"):
                self._last_plan = self._plan(response)
            self._plan_requests.charge(time.thread_time() - began_s)
        return self._last_plan

    def _plan(self, response: srv.GetPlan.Response) -> srv.GetPlan.Response:
        fleet, jobs, header = self._dispatcher.fleet, self._dispatcher.jobs, self._station.header()
        response.routes = [
            route_message(track.order, header)
            for track in fleet.tracks.values()
            if track.record.duty != "lost"
        ]
        response.assignments = [assignments_message(w.order) for w in jobs.workers.values()]
        response.requests = [task_message(task) for task in self._dispatcher.tasks.all.values()]
        response.tasks = [status_message(s) for s in self._dispatcher.tasks.status.values()]
        response.jobs = [status_message(status) for status in jobs.ledger.status.values()]
        return response
