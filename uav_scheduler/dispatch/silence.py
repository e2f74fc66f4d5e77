"""How long a silent UAV may keep a task."""

import math
from collections.abc import Iterable

from uav_scheduler.dispatch.fleet import Fleet
from uav_scheduler.dispatch.ledger import Ledger
from uav_scheduler.dispatch.settings import DispatchSettings
from uav_scheduler.dispatch.track import Track
from uav_scheduler.model.fleet import Base
from uav_scheduler.model.work import Task
from uav_scheduler.solvers.flight import leg_m

# The stand-in is busy with work of its own, and will not turn on the spot.
_HANDOVER_S = 20.0


def release_tasks(
    fleet: Fleet, tasks: Ledger[Task], now_s: float, settings: DispatchSettings
) -> list[str]:
    """Take from silent UAVs the tasks that can wait no longer, and return the causes."""
    causes = []
    stand_ins = [track for track in fleet.tracks.values() if track.takes_tasks]
    for track in fleet.silent():
        silent_s = now_s - track.contact.heard_s
        # Just after a restart every UAV counts as silent, having had no time to report.
        if silent_s <= settings.silent_after_s:
            continue
        for task in tasks.held_by(track.id):
            urgent = now_s >= _last_moment_to_move(task, stand_ins, fleet.bases.values())
            if urgent or silent_s >= settings.grace_s:
                causes.append(f"{track.id} has been silent for {silent_s:.0f} s")
                tasks.update(task.id, "pending", None, "uav_silent", causes[-1])
    return causes


def _last_moment_to_move(task: Task, stand_ins: Iterable[Track], bases: Iterable[Base]) -> float:
    """The latest time at which another UAV could take the task over and meet its deadline."""
    if task.deadline_s is None:
        return math.inf
    needed_s = [
        _seconds_to_reach(track, task, tuple(bases))
        for track in stand_ins
        if set(task.requires) <= set(track.uav.capabilities)
        and task.payload_kg <= track.uav.payload_kg
    ]
    if not needed_s:
        return math.inf
    return task.deadline_s - task.service_s - min(needed_s) - _HANDOVER_S


def _seconds_to_reach(track: Track, task: Task, bases: tuple[Base, ...]) -> float:
    """By way of a base if there is one, as the UAV's battery and cargo may be spoken for."""
    start = track.start(track.stamp_s)
    uav, here, there = start.uav, start.position.xyz, task.position.xyz
    by_base = (
        (leg_m(uav, here, base.position.xyz) + leg_m(uav, base.position.xyz, there)) / uav.speed_mps
        + base.turnaround_s
        for base in bases
    )
    busy_s = start.time_s - track.stamp_s
    return busy_s + min(by_base, default=leg_m(uav, here, there) / uav.speed_mps)
