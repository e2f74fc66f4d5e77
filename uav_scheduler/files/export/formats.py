"""From a plan and the name of a format to the contents of files."""

from collections.abc import Iterator, Sequence
from functools import cache, partial

from uav_scheduler.files.doubts import warn
from uav_scheduler.files.export.features import features_of
from uav_scheduler.files.export.fence import fence_of
from uav_scheduler.files.export.geojson import geojson_text
from uav_scheduler.files.export.ground_control import qgc_text, waypoints_text
from uav_scheduler.files.export.kml import kml_text
from uav_scheduler.files.export.pick import Pick
from uav_scheduler.files.export.saving import Export, file_names
from uav_scheduler.files.export.table import table_text
from uav_scheduler.files.traces import Trace
from uav_scheduler.model.errors import InputError
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Plan
from uav_scheduler.model.words import counted
from uav_scheduler.sim.progress import clock_text
from uav_scheduler.vehicle.mavlink.items import DialectName
from uav_scheduler.vehicle.mavlink.sorties import Sortie, sorties_of

_CEILING_M = 120.0


def export(plan: Plan, format_: str, pick: Pick, autopilot: DialectName = "px4") -> list[Export]:
    """One file for the plan, or for a ground station's format one for each sortie."""
    match format_:
        case "qgc" | "waypoints":
            return list(_sortie_files(plan, format_, pick, autopilot))
        case "geojson":
            data = geojson_text(features_of(plan, pick)).encode()
        case "kml":
            data = kml_text(features_of(plan, pick)).encode()
        case "csv":
            # Without the byte-order mark, Excel reads the file in the computer's own code page.
            data = table_text(plan, pick).encode("utf-8-sig")
        case _:
            raise InputError(f"no format '{format_}'; use qgc, waypoints, geojson, kml or csv")
    outcomes = pick.outcomes(plan)
    served = sum(outcome.served for outcome in outcomes)
    about = f"{counted(len(pick.traces(plan)), 'sortie')} with {counted(served, 'task')}"
    if served < len(outcomes):
        about += f", and {len(outcomes) - served:,} unserved"
    return [Export("plan", f".{format_}", data, about)]


def _sortie_files(plan: Plan, format_: str, pick: Pick, autopilot: DialectName) -> Iterator[Export]:
    mission, traces = plan.mission, pick.traces(plan)
    if mission is None:
        raise InputError(
            "has no copy of its mission, so the take-off points, speeds and no-fly zones are "
            "unknown; name the mission's file with --mission"
        )
    if not traces:
        raise InputError("no UAV flies in this plan, so there is no sortie; `report` tells why")
    own_sorties = cache(partial(sorties_of, plan))
    sorties = [own_sorties(trace.uav)[trace.number - 1] for trace in traces]
    fence = fence_of(mission.no_fly, sorties[0].origin)
    names = file_names(route.uav for route in plan.routes)
    for trace, sortie in zip(traces, sorties, strict=True):
        if shortfall := sortie.weigh_the_climbs(f"sortie {trace.number} of {trace.uav}"):
            warn(shortfall)
        text = qgc_text(sortie, autopilot, fence) if format_ == "qgc" else waypoints_text(sortie)
        suffix = ".plan" if format_ == "qgc" else ".waypoints"
        yield Export(
            f"{names[trace.uav]}-{trace.number}", suffix, text.encode(), _about(trace, sortie)
        )
    for caution in _cautions(plan, mission, sorties, format_):
        warn(caution)


def _about(trace: Trace, sortie: Sortie) -> str:
    work = [f"station {stop.id}" for stop in trace.stops if stop.kind == "waypoint" and stop.id]
    if trace.task_count or not work:
        work.insert(0, counted(trace.task_count, "task"))
    return (
        f"{trace.uav}, sortie {trace.number}, take-off at {clock_text(trace.start_s)}, "
        f"{', '.join(work)}, cruise height {sortie.uav.cruise_height_m:g} m"
    )


def _cautions(
    plan: Plan, mission: Mission, sorties: Sequence[Sortie], format_: str
) -> Iterator[str]:
    if any(route.measured for route in plan.routes):
        yield "this is the record of a flight, with its diversions and losses, and not a plan"
    top_m = max((sortie.uav.cruise_height_m or 0.0) - sortie.start.z for sortie in sorties)
    if top_m > _CEILING_M:
        yield f"a UAV cruises {top_m:g} m above its take-off; most rules allow {_CEILING_M:g} m"
    if mission.no_fly and format_ == "waypoints":
        yield "a waypoint file has no place for the no-fly zones; --format qgc has them as a fence"
    elif any(not zone.margin_m for zone in mission.no_fly):
        yield "a route may touch the fence of a zone without margin_m; set it and plan again"
