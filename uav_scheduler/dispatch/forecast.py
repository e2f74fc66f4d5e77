"""What will come of a list of stops, flown from a measured state."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from uav_scheduler.model.fleet import Uav
from uav_scheduler.model.orders import RouteOrder
from uav_scheduler.model.plan import Start, Stop
from uav_scheduler.model.reports import Flight
from uav_scheduler.solvers.flight import hover_cost, leg_m


class Expected(NamedTuple):
    stop: Stop
    leave_s: float
    arrive_s: float
    done_s: float
    battery_on_arrival: float
    battery_when_done: float
    cargo_kg: float


def free_from(uav: Uav, flight: Flight, battery: float, stamp_s: float, order: RouteOrder) -> Start:
    """The state in which a UAV can next be sent somewhere: after a service or swap under way."""
    time_s, cargo_kg = stamp_s, flight.cargo_kg
    if flight.phase in ("serving", "swapping"):
        time_s = max(stamp_s, flight.busy_until_s)
    if flight.phase == "swapping":
        battery, cargo_kg = 1.0, uav.payload_kg
    elif flight.phase == "serving":
        battery -= hover_cost(uav, time_s - stamp_s)
        task = order.tasks.get(flight.task or "")
        cargo_kg = max(0.0, cargo_kg - task.payload_kg) if task else cargo_kg
    return Start(
        uav=uav,
        position=flight.position,
        time_s=time_s,
        battery=battery,
        cargo_kg=cargo_kg,
        airborne=flight.airborne,
    )


def is_hold(stop: Stop) -> bool:
    return stop.kind == "waypoint" and stop.depart_s > stop.arrive_s


def planned_takeoff_s(order: RouteOrder, stop_index: int) -> float:
    """When a UAV on the ground may leave for this stop."""
    route = order.route
    return route.stops[stop_index - 1].depart_s if stop_index else route.start_s


def forecast(
    start: Start, stops: Sequence[Stop], order: RouteOrder, takeoff_s: float = 0.0
) -> Iterator[Expected]:
    """Fly `stops` in thought, as a UAV does: at full speed, waiting only where it is told to."""
    uav, here = start.uav, start.position.xyz
    clock = start.time_s if start.airborne else max(start.time_s, takeoff_s)
    battery, cargo_kg = start.battery, start.cargo_kg
    for stop in stops:
        metres = leg_m(uav, here, stop.position.xyz)
        arrive_s = done_s = clock + metres / uav.speed_mps
        on_arrival = battery - metres / uav.range_m
        if stop.kind == "task" and stop.id is not None:
            task = order.tasks[stop.id]
            done_s = max(arrive_s, task.release_s) + task.service_s
            cargo_kg -= task.payload_kg
        elif is_hold(stop):
            done_s = max(arrive_s, stop.depart_s)
        battery = on_arrival - hover_cost(uav, done_s - arrive_s)
        yield Expected(stop, clock, arrive_s, done_s, on_arrival, battery, cargo_kg)
        clock, here = done_s, stop.position.xyz
        if stop.kind == "base" and stop.id is not None:
            clock = max(arrive_s + order.bases[stop.id].turnaround_s, stop.depart_s)
            battery, cargo_kg = 1.0, uav.payload_kg


def first_sortie(expected: Iterator[Expected]) -> Iterator[Expected]:
    for step in expected:
        yield step
        if step.stop.kind == "base":
            return
