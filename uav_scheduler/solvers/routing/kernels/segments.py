"""The rules of flight, on summaries of a route's beginning (`Head`) and of its rest (`Tail`).

A head grows forwards, a tail grows backwards, and `route_cost` joins the two, so any change in one
gap of a route is tested in constant time. A broken rule makes the energy spent infinite.

Times follow the earliest schedule. Putting off a take-off until it saves no more hovering does not
delay the landing. So a sortie's energy depends only on its own tasks, and it passes nothing on to
the next sortie but its landing time.
"""

import math
from typing import NamedTuple

from uav_scheduler.solvers.jit import inline
from uav_scheduler.solvers.routing.kernels.layout import TOLERANCE, Floats, Record


class Head(NamedTuple):
    """A route from its start until it leaves some place."""

    time_s: float
    waited_s: float
    # On the sorties already ended.
    spent: float
    # The rest describe the sortie under way. `busy_s` is flight and service, without waiting.
    flown_m: float
    busy_s: float
    takeoff_by_s: float
    charge_at_takeoff: float
    cargo_kg: float


class Tail(NamedTuple):
    """A route from its arrival at some place until its end."""

    arrive_by_s: float
    # It ends `remaining_s` after the arrival, but release times hold it until `ends_from_s`.
    remaining_s: float
    ends_from_s: float
    # On the sorties not yet begun.
    spent: float
    # The rest describe the sortie under way, up to its landing.
    sortie_arrive_by_s: float
    flown_m: float
    busy_s: float
    lands_from_s: float
    load_kg: float


@inline
def head_at(heads: Floats, node: int) -> Head:
    row = heads[node]
    return Head(row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7])


@inline
def tail_at(tails: Floats, node: int) -> Tail:
    row = tails[node]
    return Tail(row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7], row[8])


@inline
def store(table: Floats, node: int, segment: tuple[float, ...]) -> None:
    for field in range(len(segment)):
        table[node, field] = segment[field]


@inline
def first_head(uav: Record) -> Head:
    takeoff_by_s = uav.start_s if uav.airborne else math.inf
    return Head(uav.start_s, 0.0, 0.0, 0.0, 0.0, takeoff_by_s, uav.charge, uav.cargo_kg)


@inline
def fresh_head(uav: Record, time_s: float, waited_s: float, spent: float) -> Head:
    """Ready to leave a base."""
    return Head(time_s, waited_s, spent, 0.0, 0.0, math.inf, uav.full_charge, uav.payload_kg)


@inline
def landing(arrive_by_s: float) -> Tail:
    """The end of a sortie, with nothing after it."""
    return Tail(arrive_by_s, 0.0, -math.inf, 0.0, math.inf, 0.0, 0.0, -math.inf, 0.0)


@inline
def last_tail(uav: Record) -> Tail:
    # A UAV that ends at a task has to arrive there in time, but may finish the service later.
    return landing(uav.until_s if uav.lands else math.inf)


@inline
def then_task(uav: Record, head: Head, leg_m: float, task: Record) -> Head:
    """Fly a leg and serve a task."""
    flight_s = leg_m * uav.pace
    arrive_s = head.time_s + flight_s
    due_s = min(task.due_s, uav.until_s)
    begin_s = max(arrive_s, task.release_s)
    return Head(
        begin_s + task.service_s,
        head.waited_s + (begin_s - arrive_s),
        head.spent if arrive_s <= due_s + TOLERANCE else math.inf,
        head.flown_m + leg_m,
        head.busy_s + flight_s + task.service_s,
        min(head.takeoff_by_s, due_s - head.busy_s - flight_s),
        head.charge_at_takeoff,
        head.cargo_kg - task.payload_kg,
    )


@inline
def task_then(uav: Record, task: Record, leg_m: float, tail: Tail) -> Tail:
    """Serve a task and fly a leg to the tail."""
    step_s = task.service_s + leg_m * uav.pace
    due_s = min(task.due_s, uav.until_s)
    soonest_s = task.release_s + step_s
    return Tail(
        min(due_s, tail.arrive_by_s - step_s),
        tail.remaining_s + step_s,
        max(tail.ends_from_s, soonest_s + tail.remaining_s),
        tail.spent if soonest_s <= tail.arrive_by_s + TOLERANCE else math.inf,
        min(due_s, tail.sortie_arrive_by_s - step_s),
        tail.flown_m + leg_m,
        tail.busy_s + step_s,
        max(tail.lands_from_s, soonest_s + tail.busy_s),
        tail.load_kg + task.payload_kg,
    )


@inline
def sortie_energy(uav: Record, head: Head, leg_m: float, tail: Tail) -> float:
    """The energy of the sortie that a leg completes, whether or not the UAV has that much."""
    flight_s = leg_m * uav.pace
    takeoff_by_s = min(head.takeoff_by_s, tail.sortie_arrive_by_s - head.busy_s - flight_s)
    lands_s = max(head.time_s + flight_s + tail.busy_s, tail.lands_from_s)
    airborne_s = max(head.busy_s + flight_s + tail.busy_s, lands_s - takeoff_by_s)
    flown_m = head.flown_m + leg_m + tail.flown_m
    hover_s = max(0.0, airborne_s - flown_m * uav.pace)
    return float(flown_m * uav.cost_per_m + hover_s * uav.cost_per_s)


@inline
def sortie_cost(uav: Record, head: Head, leg_m: float, tail: Tail) -> float:
    """The sortie's energy, or infinity if the battery or the cargo falls short."""
    energy = sortie_energy(uav, head, leg_m, tail)
    charged = energy <= head.charge_at_takeoff + TOLERANCE
    stocked = tail.load_kg <= head.cargo_kg + TOLERANCE
    return energy if charged and stocked else math.inf


@inline
def then_stop(uav: Record, head: Head, leg_m: float, hop: Record) -> Head:
    """Fly a leg to a base, and get ready to leave it or the base hopped to."""
    energy = sortie_cost(uav, head, leg_m, landing(math.inf)) + hop.metres * uav.cost_per_m
    ready_s = head.time_s + leg_m * uav.pace + hop.seconds
    return fresh_head(uav, ready_s, head.waited_s, head.spent + energy)


@inline
def stop_then(uav: Record, hop: Record, leg_m: float, tail: Tail) -> Tail:
    """Stop at a base, and fly a leg from it or from the base hopped to."""
    energy = sortie_cost(uav, fresh_head(uav, -math.inf, 0.0, 0.0), leg_m, tail)
    spent = tail.spent + energy + hop.metres * uav.cost_per_m
    step_s = hop.seconds + leg_m * uav.pace
    arrive_by_s, remaining_s = tail.arrive_by_s - step_s, tail.remaining_s + step_s
    return Tail(
        arrive_by_s, remaining_s, tail.ends_from_s, spent, math.inf, 0.0, 0.0, -math.inf, 0.0
    )


@inline
def route_cost(uav: Record, head: Head, leg_m: float, tail: Tail) -> float:
    """The energy and hurry of a whole route, or infinity if it breaks a rule."""
    arrive_s = head.time_s + leg_m * uav.pace
    if arrive_s > tail.arrive_by_s + TOLERANCE:
        return math.inf
    ends_s = max(arrive_s + tail.remaining_s, tail.ends_from_s)
    energy = head.spent + sortie_cost(uav, head, leg_m, tail) + tail.spent
    return float(energy + uav.hurry * (ends_s - uav.epoch_s) ** 2)


@inline
def takeoff_s(uav: Record, head: Head, leg_m: float, tail: Tail) -> float:
    """The first take-off time from which leaving later would save no hovering."""
    flight_s = leg_m * uav.pace
    latest_s = min(head.takeoff_by_s, tail.sortie_arrive_by_s - flight_s)
    return float(max(head.time_s, min(latest_s, tail.lands_from_s - tail.busy_s - flight_s)))
