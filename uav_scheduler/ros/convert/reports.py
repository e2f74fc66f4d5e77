"""Telemetry and failures."""

from typing import Any

from uav_scheduler import msg
from uav_scheduler.model import events
from uav_scheduler.model.errors import InputError, validated
from uav_scheduler.model.fleet import Device, Uav
from uav_scheduler.model.reports import Failure, Flight, Handover, StepResult, Telemetry
from uav_scheduler.ros.convert.fields import coordinates, optional, or_none, point
from uav_scheduler.ros.convert.work import step_fields, step_message

# A device that does not say is taken to be mains powered, unless it is a volunteer's phone.
_UNKNOWN_BATTERY = {"computer": 1.0, "phone": 0.0}


def telemetry_from(message: msg.Telemetry) -> Telemetry:
    if message.kind != "uav" and message.kind not in _UNKNOWN_BATTERY:
        raise InputError(f"kind: should be 'uav', 'phone' or 'computer', not {message.kind!r}")
    is_uav = message.kind == "uav"
    if is_uav and not message.position_known:
        raise InputError("position_known: a UAV must know its position to be given a route")
    return validated(
        Telemetry,
        profile=_uav_from(message) if is_uav else _device_from(message),
        boot=message.boot,
        stamp_s=message.stamp_s,
        flight=_flight_fields(message) if is_uav else None,
        assignments_revision=message.assignments_revision,
        results=[_result_fields(run) for run in message.results],
        handovers=[handover_fields(handover) for handover in message.handovers],
    )


def _result_fields(message: msg.StepResult) -> dict[str, Any]:
    return {name: getattr(message, name) for name in StepResult.model_fields}


def handover_fields(message: msg.Handover) -> dict[str, Any]:
    return {name: getattr(message, name) for name in Handover.model_fields} | {
        "work": step_fields(message.work),
        "result": next(map(_result_fields, message.result), None),
    }


def handover_message(handover: Handover) -> msg.Handover:
    return msg.Handover(
        **handover.model_dump(exclude={"work", "result"}),
        work=step_message(handover.work),
        result=[msg.StepResult(**handover.result.model_dump())] if handover.result else [],
    )


def _uav_from(message: msg.Telemetry) -> Uav:
    airframe, battery = message.airframe, optional(message.battery)
    return validated(
        Uav,
        id=message.node,
        position=coordinates(message.position),
        speed_mps=airframe.speed_mps,
        range_m=airframe.range_m,
        hover_endurance_s=optional(airframe.hover_endurance_s),
        # A newcomer that cannot read its battery gets a fresh one before any task.
        battery=airframe.reserve if battery is None else battery,
        reserve=airframe.reserve,
        payload_kg=airframe.payload_kg,
        capabilities=airframe.capabilities,
        end="anywhere" if airframe.ends_anywhere else "base",
        available_until_s=optional(message.available_until_s),
        cpu_hz=optional(message.cpu_hz),
        work_limit_s=optional(message.work_limit_s),
        compute_endurance_s=optional(airframe.compute_endurance_s),
        cruise_height_m=optional(airframe.cruise_height_m),
        climb_mps=airframe.climb_mps,
    )


def _device_from(message: msg.Telemetry) -> Device:
    battery = optional(message.battery)
    return validated(
        Device,
        id=message.node,
        kind=message.kind,
        position=coordinates(message.position) if message.position_known else None,
        cpu_hz=optional(message.cpu_hz),
        battery=_UNKNOWN_BATTERY[message.kind] if battery is None else battery,
        work_limit_s=optional(message.work_limit_s),
        arrived_s=message.arrived_s,
        leaves_s=optional(message.available_until_s),
    )


def _flight_fields(message: msg.Telemetry) -> dict[str, Any]:
    flight = message.flight
    return {
        "phase": flight.phase,
        "position": coordinates(message.position),
        "battery": optional(message.battery),
        "cargo_kg": flight.cargo_kg,
        "task": flight.task or None,
        "busy_until_s": flight.busy_until_s,
        "revision": flight.revision,
        "next_stop": flight.next_stop,
        "off_route": flight.off_route,
        "awaits_go_ahead": flight.awaits_go_ahead,
        "loading": flight.loading,
        "logged": flight.logged,
        "visits": [
            {
                "number": visit.number,
                "kind": visit.kind,
                "id": visit.id or None,
                "position": coordinates(visit.position),
                "arrive_s": visit.arrive_s,
                "done_s": visit.done_s,
                "battery": optional(visit.battery),
            }
            for visit in flight.visits
        ],
    }


def telemetry_message(telemetry: Telemetry) -> msg.Telemetry:
    profile, flight = telemetry.profile, telemetry.flight
    fields: dict[str, Any]
    if isinstance(profile, Uav):
        assert flight is not None
        fields = {
            "position": point(flight.position),
            "battery": or_none(flight.battery),
            "available_until_s": or_none(profile.available_until_s),
            "airframe": _airframe_message(profile),
            "flight": _flight_message(flight),
        }
    else:
        fields = {
            "kind": profile.kind,
            "battery": profile.battery,
            "arrived_s": profile.arrived_s,
            "available_until_s": or_none(profile.leaves_s),
        } | (
            {"position": point(profile.position)} if profile.position else {"position_known": False}
        )
    return msg.Telemetry(
        node=profile.id,
        boot=telemetry.boot,
        stamp_s=telemetry.stamp_s,
        cpu_hz=or_none(profile.cpu_hz),
        work_limit_s=or_none(profile.work_limit_s),
        assignments_revision=telemetry.assignments_revision,
        results=[msg.StepResult(**result.model_dump()) for result in telemetry.results],
        handovers=[handover_message(handover) for handover in telemetry.handovers],
        **fields,
    )


def _airframe_message(uav: Uav) -> msg.Airframe:
    return msg.Airframe(
        speed_mps=uav.speed_mps,
        range_m=uav.range_m,
        hover_endurance_s=or_none(uav.hover_endurance_s),
        compute_endurance_s=or_none(uav.compute_endurance_s),
        reserve=uav.reserve,
        payload_kg=uav.payload_kg,
        capabilities=list(uav.capabilities),
        ends_anywhere=uav.end == "anywhere",
        cruise_height_m=or_none(uav.cruise_height_m),
        climb_mps=uav.climb_mps,
    )


def _flight_message(flight: Flight) -> msg.Flight:
    return msg.Flight(
        phase=flight.phase,
        cargo_kg=flight.cargo_kg,
        task=flight.task or "",
        busy_until_s=flight.busy_until_s,
        revision=flight.revision,
        next_stop=flight.next_stop,
        off_route=flight.off_route,
        awaits_go_ahead=flight.awaits_go_ahead,
        loading=flight.loading,
        logged=flight.logged,
        visits=[
            msg.Visit(
                number=visit.number,
                kind=visit.kind,
                id=visit.id or "",
                position=point(visit.position),
                arrive_s=visit.arrive_s,
                done_s=visit.done_s,
                battery=or_none(visit.battery),
            )
            for visit in flight.visits
        ],
    )


def failure_from(message: msg.Failure) -> Failure:
    return validated(
        Failure,
        node=message.node,
        id=message.id,
        kind=message.kind,
        subject=message.subject or None,
        detail=message.detail,
    )


def failure_message(failure: Failure) -> msg.Failure:
    return msg.Failure(**failure.model_dump(exclude_none=True))


def mishap_from(message: msg.Mishap, at_s: float, is_uav: bool) -> events.Event:
    kind, node = message.kind, message.node
    now = {"at_s": at_s, "kind": kind}
    if kind == "node_lost":
        return validated(events.NodeLost, **now, node=node)
    if kind == "link_lost":
        return validated(events.LinkLost, **now, node=node, for_s=optional(message.for_s))
    if is_uav and kind == "uav_lost":
        return validated(events.UavLost, **now, uav=node)
    if is_uav and kind == "battery_drain":
        return validated(events.BatteryDrain, **now, uav=node, factor=message.factor)
    if is_uav and kind == "slowdown":
        return validated(events.Slowdown, **now, uav=node, factor=message.factor)
    raise InputError(f"kind: {kind!r} cannot befall '{node}'; see the kinds in Mishap.msg")
