"""What the mission's events can explain in the record of a flight."""

import math
from collections.abc import Iterable, Iterator

from uav_scheduler.model import events
from uav_scheduler.model.check.violation import UNHEARD_S, Violation, figure
from uav_scheduler.model.fleet import Uav
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Route

# The route of a lost UAV may stop at its last report, this long before the loss.
_LAST_REPORT_S = 2.0


def as_events_allow(mission: Mission, uav: Uav) -> tuple[Uav, float]:
    """The UAV at its best, and how many times as long a leg may take with no hovering in it."""
    fate = _fate(mission, uav)
    paces = [1.0, *(event.factor for event in fate if isinstance(event, events.Slowdown))]
    drain = min([1.0, *(event.factor for event in fate if isinstance(event, events.BatteryDrain))])
    figures = {
        "speed_mps": uav.speed_mps / min(paces),
        "climb_mps": uav.climb_mps / min(paces),
        "range_m": uav.range_m / drain,
        "hover_endurance_s": uav.hover_endurance_s and uav.hover_endurance_s / drain,
        "compute_endurance_s": uav.compute_endurance_s and uav.compute_endurance_s / drain,
    }
    return uav.model_copy(update=figures), max(paces) / min(paces)


def check_loss(mission: Mission, uav: Uav, route: Route) -> Iterator[Violation]:
    if not route.lost:
        return
    # A route that is complete anyway gains nothing from the claim, and may have ended long before.
    stranded = uav.end == "base" and route.stops and route.stops[-1].kind != "base"
    unheard_s = UNHEARD_S if route.measured else _LAST_REPORT_S
    by_s = route.stops[-1].depart_s + unheard_s if stranded else math.inf
    for event in _fate(mission, uav):
        if event.at_s > by_s or isinstance(event, events.NodeJoins | events.CapabilityLost):
            continue
        if not isinstance(event, events.LinkLost) or event.for_s is None:
            return
        if route.measured:  # It may have been lost at any time while its link was down.
            by_s = max(by_s, event.at_s + event.for_s + unheard_s)
    when = f" at {figure(route.stops[-1].depart_s)} s" if stranded else ""
    yield Violation("lost", uav.id, f"is marked lost{when}, which no event of the mission explains")


def first_loss_s(mission: Mission, routes: Iterable[Route]) -> float:
    """From when on a node may have been given up, and steps run again because of it."""
    losses = events.UavLost | events.NodeLost | events.LinkLost | events.SchedulerCrash
    times_s = [event.at_s for event in mission.events if isinstance(event, losses)]
    times_s += [r.stops[-1].depart_s if r.stops else 0.0 for r in routes if r.lost]
    times_s += [device.leaves_s for device in mission.devices if device.leaves_s is not None]
    return min(times_s, default=math.inf)


def _fate(mission: Mission, uav: Uav) -> list[events.Event]:
    own = (event for event in mission.events if events.node_of(event) == uav.id)
    return sorted(own, key=lambda event: event.at_s)
