"""The operator's commands to one UAV, or with None to all."""

from uav_scheduler.dispatch.fleet import Fleet
from uav_scheduler.dispatch.track import Duty
from uav_scheduler.model.orders import Reply


def set_duty(fleet: Fleet, duty: Duty, uav: str | None) -> Reply:
    if uav is None:
        if duty == "stood_down":
            return Reply(False, "name the UAV to stand down; to land them all, use recall")
        fleet.set_duty_of_all(duty)
    elif not fleet.knows(uav):
        return Reply(False, f"there is no UAV {uav!r}")
    else:
        track = fleet.track(uav)
        if track.record.duty == "lost" and duty != "active":
            return Reply(False, f"{uav} is lost; resume it first if it has been found")
        if duty == "active":
            fleet.restore_capabilities(track)
        fleet.set_duty(track, duty)
    unheard = [track.id for track in fleet.silent() if uav in (None, track.id)]
    warning = f"; out of contact until they report: {', '.join(unheard)}" if unheard else ""
    return Reply(True, f"{uav or 'the fleet'} is {duty.replace('_', ' ')}{warning}")


def go_ahead(fleet: Fleet, uav: str | None) -> Reply:
    if uav is not None and not fleet.knows(uav):
        return Reply(False, f"there is no UAV {uav!r}")
    tracks = fleet.tracks.values()
    waiting = [track for track in tracks if track.awaits_go_ahead and uav in (None, track.id)]
    if not waiting:
        return Reply(False, f"{f'{uav} is not' if uav else 'no UAV is'} awaiting a go-ahead")
    for track in waiting:
        fleet.let_go(track)
    return Reply(True, f"cleared for one take-off: {', '.join(track.id for track in waiting)}")
