"""Where the routes in force will take each node, and what battery they leave for computing."""

import math
from collections.abc import Iterable

from uav_scheduler.dispatch.computing.workers import Worker
from uav_scheduler.dispatch.fleet import Fleet
from uav_scheduler.dispatch.forecast import Expected
from uav_scheduler.dispatch.track import Track
from uav_scheduler.model.radio import Radio
from uav_scheduler.solvers.computing import Itinerary, Links
from uav_scheduler.solvers.computing.course import Course, Leg


def links_between(workers: Iterable[Worker], fleet: Fleet, radio: Radio, now_s: float) -> Links:
    itineraries, slowdown = {}, {}
    for worker in workers:
        track = fleet.tracks.get(worker.id)
        slowdown[worker.id] = worker.link_slowdown
        if track and track.flight:
            expected = list(track.expected(now_s))
            spare = _spare(track, worker, expected, now_s)
            itineraries[worker.id] = course_of(track, expected).itinerary(spare)
        elif worker.profile and (position := worker.profile.position):
            itineraries[worker.id] = Itinerary([(now_s, position.x, position.y)])
    return Links(radio, itineraries, slowdown)


def course_of(track: Track, expected: Iterable[Expected]) -> Course:
    assert track.flight is not None
    legs = [Leg(step.leave_s, step.arrive_s, step.stop.position) for step in expected]
    return Course(track.uav, track.flight.position, legs)


def commit_battery(track: Track, worker: Worker, now_s: float) -> None:
    """Tell the track what the node's steps will take from the battery that it has now."""
    endurance_s = track.uav.compute_endurance_s
    if endurance_s is None:
        return
    landings = (stop.arrive_s for stop in track.stops_ahead() if stop.kind == "base")
    landing_s = next(landings, math.inf)
    planned_s = sum(
        step.assignment.finish_s[2] - step.assignment.start_s[2] - step.transfer_s
        for step in worker.planned
        if step.assignment.start_s[0] < landing_s
    )
    track.computing = worker.running is not None
    track.promised_to_computing = (_running_s(worker, now_s) + planned_s) / endurance_s


def _running_s(worker: Worker, now_s: float) -> float:
    if worker.running is None:
        return 0.0
    return max(0.0, worker.free_s[2] - max(now_s, worker.running.received_s))


def _spare(
    track: Track, worker: Worker, expected: list[Expected], now_s: float
) -> list[tuple[float, float]]:
    uav = track.uav
    if uav.compute_endurance_s is None:
        return []
    left = [
        (step.arrive_s, step.battery_on_arrival) for step in expected if step.stop.kind == "base"
    ]
    if not expected:
        left.append((math.inf, track.start(now_s).battery))
    else:
        last = expected[-1]
        left.append((math.inf, 1.0 if last.stop.kind == "base" else last.battery_when_done))
    spare = [
        (until_s, (battery - uav.reserve) * uav.compute_endurance_s) for until_s, battery in left
    ]
    # The forecast has taken off the planned steps, which are about to be planned anew.
    planned_s = track.promised_to_computing * uav.compute_endurance_s - _running_s(worker, now_s)
    spare[0] = (spare[0][0], spare[0][1] + max(0.0, planned_s))
    return [(until_s, max(0.0, seconds)) for until_s, seconds in spare]
