"""The rules of demands: each runs in one place, in time, and for the energy stated."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping

from uav_scheduler.model.check.violation import EPSILON, Violation, figure
from uav_scheduler.model.edge import EdgeModel, Station
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Plan
from uav_scheduler.model.work import Demand

# A plan file may round a station's position by this much.
STATION_ROUNDING_M = 0.01


def station_name(station: Station, index: int) -> str:
    return station.id or f"stations[{index}]"


def check_account(mission: Mission, plan: Plan) -> Iterator[Violation]:
    places: dict[str, list[str]] = defaultdict(list)
    names = set()
    for index, station in enumerate(plan.stations):
        name = station_name(station, index)
        if name in names:
            yield Violation("repeated_station", name, "is the id of more than one station")
        names.add(name)
        for demand_id in station.demands:
            places[demand_id].append(f"at station '{name}'")
    for entry in plan.unserved_demands:
        places[entry.demand].append("in `unserved_demands`")
    most_cycles = mission.edge.device_cpu_hz * mission.edge.period_s * (1 + 1e-9)
    for demand in mission.demands:
        found = places.pop(demand.id, [])
        if len(found) > 1:
            yield Violation("repeated_demand", demand.id, f"is {' and '.join(found)}")
        elif not found and demand.cycles > most_cycles:
            detail = "is too heavy for its device, but at no station nor in `unserved_demands`"
            yield Violation("missing_demand", demand.id, detail)
    for demand_id, found in places.items():
        detail = f"is {found[0]}, but is not a demand of the mission"
        yield Violation("unknown_demand", demand_id, detail)


def _sending_s(demand: Demand, ground_m: float, model: EdgeModel) -> float:
    gain = model.gain_at_1m * model.antenna_gain / model.half_beam_rad**2
    signal_w = model.transmit_power_w * gain / (ground_m**2 + model.height_m**2)
    nats = math.log1p(signal_w / model.noise_w_per_hz / model.bandwidth_hz)
    if demand.data_bits == 0:
        return 0.0
    rate = model.bandwidth_hz * nats / math.log(2)
    return demand.data_bits / rate if rate > 0 else math.inf


def check_service(
    name: str,
    station: Station,
    demands: Mapping[str, Demand],
    model: EdgeModel,
    energies: list[float],
) -> Iterator[Violation]:
    """Adds the energy of each demand that keeps the rules to `energies`."""
    count = len(station.demands)
    if abs(station.position.z - model.height_m) > STATION_ROUNDING_M:
        detail = f"hovers at {figure(station.position.z)} m, not at {figure(model.height_m)} m"
        yield Violation("station_height", name, detail)
    if count > model.capacity:
        yield Violation("capacity", name, f"has {count} demands, but may have {model.capacity}")
    if station.cpu_hz and len(station.cpu_hz) != count:
        yield Violation("cpu", name, f"has {count} demands, but {len(station.cpu_hz)} CPU speeds")
        return
    for demand_id, stated_hz in zip(station.demands, station.cpu_hz or [None] * count, strict=True):
        if (demand := demands.get(demand_id)) is None:
            continue
        ground_m = math.dist(demand.position.xyz[:2], station.position.xyz[:2])
        sending_s = _sending_s(demand, ground_m, model)
        hz, left_s = stated_hz, model.period_s - sending_s
        if hz is None:  # Then it gets the least that will do.
            hz = min(demand.cycles / left_s if left_s > 0 else math.inf, model.station_cpu_hz)
        computing_s = 0.0 if demand.cycles == 0 else demand.cycles / hz if hz > 0 else math.inf
        # What the rounding of the position may have added.
        nearer_s = _sending_s(demand, max(ground_m - STATION_ROUNDING_M, 0), model)
        if ground_m > model.cover_m + STATION_ROUNDING_M:
            detail = (
                f"is {figure(ground_m)} m from '{name}', which covers {figure(model.cover_m)} m"
            )
            yield Violation("cover", demand_id, detail)
        elif not 0 <= hz <= model.station_cpu_hz * (1 + 1e-9):
            detail = f"gets {hz:.4g} Hz at '{name}', which gives 0 to {model.station_cpu_hz:.4g} Hz"
            yield Violation("cpu", demand_id, detail)
        elif nearer_s + computing_s > model.period_s * (1 + EPSILON):
            detail = (
                f"takes {sending_s:.4g} s to send to '{name}' and {computing_s:.4g} s to compute, "
                f"but is due in {model.period_s:.4g} s"
            )
            yield Violation("demand_deadline", demand_id, detail)
        else:
            computing_j = (
                model.station_capacitance * hz ** (model.power_exponent - 1) * demand.cycles
            )
            energies.append(model.transmit_power_w * sending_s + computing_j)


def check_energy(mission: Mission, plan: Plan, energies: list[float]) -> Iterator[Violation]:
    stated, model = plan.metrics.get("edge_energy_j"), mission.edge
    if stated is None:
        return
    elsewhere = {entry.demand for entry in plan.unserved_demands}
    elsewhere.update(*(station.demands for station in plan.stations))
    local = (demand.cycles for demand in mission.demands if demand.id not in elsewhere)
    used_j = math.fsum(energies) + math.fsum(
        model.device_capacitance * (cycles / model.period_s) ** (model.power_exponent - 1) * cycles
        for cycles in local
    )
    tolerance = 0.01 + EPSILON * used_j
    if type(stated) not in (int, float) or not used_j - tolerance <= stated <= used_j + tolerance:
        detail = f"is {stated!r:.40}, but the stations and demands use {figure(used_j)} J"
        yield Violation("edge_energy", "metrics.edge_energy_j", detail)
