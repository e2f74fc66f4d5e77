"""A plan in a few lines for the terminal."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from uav_scheduler.files.traces import Trace, traces_of
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Plan, Route
from uav_scheduler.model.words import counted
from uav_scheduler.sim.progress import clock_text

_LISTED = 10


def summary(plan: Plan, flown: bool) -> str:
    mission = plan.mission or Mission()
    only_demands = mission.demands and not (mission.uavs or mission.tasks or plan.unassigned)
    lines = [] if only_demands else [*_tasks(plan, mission, flown)]
    lines += [*_jobs(plan, mission, flown), *_stations(plan, mission, flown)]
    return "\n".join(lines).lstrip("\n")


def _tasks(plan: Plan, mission: Mission, flown: bool) -> Iterator[str]:
    served = sum(len(route.task_ids) for route in plan.routes)
    on_offer = sum(task.reward for task in mission.tasks)
    yield (
        f"{'Served' if flown else 'Planned'} {served:,} of {served + len(plan.unassigned):,} tasks"
        f", for a reward of {plan.metrics['reward']:,.10g} out of {on_offer:,.10g}."
    )
    if plan.unassigned and (bound := plan.metrics.get("reward_bound")) is not None:
        yield _room_to_gain(plan.metrics["reward"], bound)
    if plan.routes:
        yield ""
        header = ("UAV", "tasks", "sorties", "km", "lowest battery", "ends", "")
        sorties = defaultdict(list)
        for trace in traces_of(plan):
            sorties[trace.uav].append(trace)
        yield from _table([header, *(_row(route, sorties[route.uav]) for route in plan.routes)])
    names = {task.id: f"{task.id} {task.name}" for task in mission.tasks if task.name}
    left = [(names.get(t.task, t.task), t.reason, t.detail) for t in plan.unassigned]
    yield from _left_out("Tasks", left)


def _room_to_gain(reward: float, bound: float) -> str:
    if bound <= reward:
        return "No plan can earn more."
    # Rounded up, so that the sentence stays true.
    most = math.ceil(round(bound * 100, 6)) / 100
    return f"No plan can earn more than {most:,.10g}; this one has {reward / bound:.1%} of that."


def _row(route: Route, sorties: Sequence[Trace]) -> tuple[str, ...]:
    stops = route.stops
    if not stops:
        return (route.uav, "0", "0", "0.0", "-", "-", "lost" if route.lost else "")
    lowest = min((stop.battery for stop in stops if stop.battery is not None), default=None)
    return (
        route.uav,
        str(len(route.task_ids)),
        str(len(sorties)),
        f"{sum(sortie.metres for sortie in sorties) / 1000:.1f}",
        "-" if lowest is None else f"{lowest:.0%}",
        clock_text(stops[-1].depart_s),
        "lost" if route.lost else f"at {stops[-1].id or 'a waypoint'}",
    )


def _table(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for first, *figures, last in rows:
        cells = (figure.rjust(width) for figure, width in zip(figures, widths[1:], strict=False))
        yield "  ".join(("", first.ljust(widths[0]), *cells, last)).rstrip()


def _jobs(plan: Plan, mission: Mission, flown: bool) -> Iterator[str]:
    if not mission.jobs:
        return
    left = {job.job for job in plan.unassigned_jobs}
    kinds = {device.id: f"{device.kind}s" for device in mission.devices}
    steps = Counter(kinds.get(step.node, "UAVs") for step in plan.assignments)
    where = ", ".join(f"{count} on {kind}" for kind, count in steps.most_common())
    in_time = len({step.job for step in plan.assignments} - left)
    yield ""
    yield (
        f"{'Ran' if flown else 'Placed'} {in_time} of {in_time + len(left)} jobs in time."
        + (f" Steps: {where}." if where else "")
    )
    if earnings := plan.metrics.get("earnings"):
        yield f"Volunteers earned {sum(earnings.values()):,.4g} in all."
    yield from _left_out("Jobs", [(j.job, j.reason, j.detail) for j in plan.unassigned_jobs])


def _stations(plan: Plan, mission: Mission, flown: bool) -> Iterator[str]:
    if not (mission.demands or plan.stations or plan.unserved_demands):
        return
    left = {entry.demand for entry in plan.unserved_demands}
    sent = {demand for station in plan.stations for demand in station.demands}
    local = len({demand.id for demand in mission.demands} - left - sent)
    yield ""
    yield (
        f"{'Served' if flown else 'Placed'} {len(sent) + local:,} of "
        f"{len(sent) + local + len(left):,} demands: {len(sent):,} at "
        f"{counted(len(plan.stations), 'station')}, and {local:,} on their own devices."
    )
    if not flown and (least := plan.metrics.get("stations_bound")):
        yield f"Serving all that can be served takes at least {counted(least, 'station')}."
    if not flown and (energy_j := plan.metrics.get("edge_energy_j")):
        # Rounded down, so that the sentence stays true.
        least_j = math.floor(plan.metrics["edge_energy_bound_j"] * 10) / 10
        yield (
            f"They use {energy_j:,.1f} J every {mission.edge.period_s:g} s; "
            f"no placement serves as many with less than {least_j:,.1f} J."
        )
    if (occupied := plan.metrics.get("station_occupancy")) is not None:
        yield f"Stations were occupied {math.floor(occupied * 1000) / 1000:.1%} of the time."
    if plan.stations:
        yield ""
        rows = [
            (
                s.id or "",
                f"{s.position.x:.0f}",
                f"{s.position.y:.0f}",
                f"{len(s.demands)}",
                s.uav or "-",
            )
            for s in plan.stations[:_LISTED]
        ]
        yield from _table([("station", "east m", "north m", "demands", "UAV"), *rows])
        if len(plan.stations) > _LISTED:
            yield f"  and {len(plan.stations) - _LISTED:,} more; --out writes them all"
    yield from _left_out("Demands", [(d.demand, d.reason, d.detail) for d in plan.unserved_demands])


def _left_out(what: str, items: Sequence[tuple[str, str, str]]) -> list[str]:
    if not items:
        return []
    counts = Counter(reason for _, reason, _ in items)
    lines = ["", f"{what} not served: " + ", ".join(f"{n:,} {why}" for why, n in counts.items())]
    # The rarest reasons come first, or a thousand crowded-out tasks would hide them.
    listed = sorted(items, key=lambda item: counts[item[1]])[:_LISTED]
    lines += [f"  {name}: {reason}: {detail}" for name, reason, detail in listed]
    if len(items) > _LISTED:
        lines.append(f"  and {len(items) - _LISTED:,} more; --out writes them all")
    return lines
