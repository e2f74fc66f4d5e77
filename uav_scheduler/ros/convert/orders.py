"""Routes and assignments."""

from collections.abc import Iterable
from functools import lru_cache

from std_msgs.msg import Header

from uav_scheduler import msg
from uav_scheduler.model.errors import validated
from uav_scheduler.model.fleet import Base
from uav_scheduler.model.orders import AssignmentsOrder, RouteOrder, StepOrder
from uav_scheduler.model.plan import Route, Stop
from uav_scheduler.model.work import Task
from uav_scheduler.model.zones import Zone
from uav_scheduler.ros.convert.fields import coordinates, optional, or_none, point
from uav_scheduler.ros.convert.work import job_from, job_message, step_fields, step_message
from uav_scheduler.ros.convert.zones import zone_from, zone_message


def route_message(order: RouteOrder, header: Header) -> msg.Route:
    return msg.Route(
        header=header,
        uav=order.node,
        revision=order.revision,
        start_s=order.route.start_s,
        stops=[_stop_message(stop, order) for stop in order.route.stops],
        interrupt=order.interrupt,
        boot=order.boot,
        logged=order.logged,
        bases=[_base_message(base) for base in order.bases.values()],
        zones=_zone_messages(order.zones),
    )


def site_message(bases: Iterable[Base], zones: tuple[Zone, ...], header: Header) -> msg.Site:
    listed = [_base_message(base) for base in bases]
    return msg.Site(header=header, bases=listed, zones=_zone_messages(zones))


def _base_message(base: Base) -> msg.Base:
    return msg.Base(id=base.id, position=point(base.position), turnaround_s=base.turnaround_s)


def _stop_message(stop: Stop, order: RouteOrder) -> msg.Stop:
    fields = {
        "kind": stop.kind,
        "id": stop.id or "",
        "position": point(stop.position),
        "arrive_s": stop.arrive_s,
        "depart_s": stop.depart_s,
        "battery": or_none(None if stop.battery is None else max(0.0, stop.battery)),
    }
    if stop.kind != "task" or stop.id is None:
        return msg.Stop(**fields)
    task = order.tasks[stop.id]
    return msg.Stop(
        **fields,
        service_s=task.service_s,
        release_s=task.release_s,
        deadline_s=or_none(task.deadline_s),
        payload_kg=task.payload_kg,
        reward=task.reward,
        emergency=task.emergency,
    )


@lru_cache(maxsize=1)
def _zone_messages(zones: tuple[Zone, ...]) -> list[msg.Zone]:
    return [zone_message(zone) for zone in zones]


def route_from(message: msg.Route) -> RouteOrder:
    stops = [
        {
            "kind": stop.kind,
            "id": stop.id or None,
            "position": coordinates(stop.position),
            "arrive_s": stop.arrive_s,
            "depart_s": stop.depart_s,
            "battery": optional(stop.battery),
        }
        for stop in message.stops
    ]
    route = validated(Route, uav=message.uav, start_s=message.start_s, stops=stops)
    bases = {
        base.id: validated(
            Base, id=base.id, position=coordinates(base.position), turnaround_s=base.turnaround_s
        )
        for base in message.bases
    }
    for stop in route.stops:
        if stop.kind == "base" and stop.id not in bases:
            raise ValueError(f"it stops at base {stop.id!r}, which is not among its bases")
    return RouteOrder(
        revision=message.revision,
        route=route,
        tasks={stop.id: _task_at(stop) for stop in message.stops if stop.kind == "task"},
        bases=bases,
        zones=tuple(map(zone_from, message.zones)),
        boot=message.boot,
        logged=message.logged,
        interrupt=message.interrupt,
    )


def _task_at(stop: msg.Stop) -> Task:
    return validated(
        Task,
        id=stop.id,
        position=coordinates(stop.position),
        service_s=stop.service_s,
        release_s=stop.release_s,
        deadline_s=optional(stop.deadline_s),
        payload_kg=stop.payload_kg,
        reward=stop.reward,
        emergency=stop.emergency,
    )


def assignments_message(order: AssignmentsOrder) -> msg.Assignments:
    steps = [
        msg.Assignment(
            job=step.assignment.job,
            step=step.assignment.step,
            start_s=list(step.assignment.start_s),
            finish_s=list(step.assignment.finish_s),
            ready=step.ready,
            source=step.source or "",
            transfer_s=step.transfer_s,
            rated_transfer_s=step.rated_transfer_s,
            work=step_message(step.step),
        )
        for step in order.steps
    ]
    own = [job_message(job) for job in order.own_jobs]
    return msg.Assignments(node=order.node, revision=order.revision, steps=steps, own_jobs=own)


def assignments_from(message: msg.Assignments) -> AssignmentsOrder:
    steps = tuple(
        validated(
            StepOrder,
            assignment={
                "job": step.job,
                "step": step.step,
                "node": message.node,
                "start_s": list(step.start_s),
                "finish_s": list(step.finish_s),
            },
            step=step_fields(step.work),
            ready=step.ready,
            source=step.source or None,
            transfer_s=step.transfer_s,
            rated_transfer_s=step.rated_transfer_s,
        )
        for step in message.steps
    )
    own = tuple(map(job_from, message.own_jobs))
    return AssignmentsOrder(message.node, message.revision, steps, own)
