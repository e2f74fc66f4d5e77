"""A mission in the whole numbers that the peers work in, and their answers as plans.

Every rounding is towards safety, so that a peer's feasible answer is feasible in the mission.
"""

import math
from collections.abc import Sequence

import numpy as np

from uav_scheduler.model.fleet import Uav
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Plan, Route, Stop, Unassigned
from uav_scheduler.model.work import Task

# The horizon and the largest payload come to between a tenth of this and all of it.
_RESOLUTION = 2e6
_ROUNDING = 1e-7


class InexpressibleError(Exception):
    """The peer has no way to state this mission."""


class Network:
    """Nodes are the tasks, then the starts, then the bases, then one end for all routes."""

    def __init__(self, mission: Mission) -> None:
        _require_plain(mission)
        tasks, uavs = mission.tasks, mission.uavs
        self.mission, self.places = mission, [*tasks, *uavs, *mission.bases]
        self.tasks, self.end = range(len(tasks)), len(self.places)
        self.starts = range(len(tasks), len(tasks) + len(uavs))
        self.bases = range(self.starts.stop, self.end)
        metres = self._metres()
        horizon_s = max(task.deadline_s for task in tasks) + metres.max() / min(
            uav.speed_mps for uav in uavs
        )
        per_s, per_kg = _scale(horizon_s), _scale(max(uav.payload_kg for uav in uavs) or 1)
        self.horizon = _down(horizon_s * per_s)
        kinds = {(uav.speed_mps, uav.end): uav for uav in uavs}
        # Flight times by profile, and each UAV's profile.
        self.flights = [
            _up(self._to_end(metres, uav) / uav.speed_mps * per_s) for uav in kinds.values()
        ]
        self.profile = [list(kinds).index((uav.speed_mps, uav.end)) for uav in uavs]
        stays_s = [task.service_s for task in tasks] + [0] * len(uavs)
        self.stay = _up(np.array([*stays_s, *(b.turnaround_s for b in mission.bases), 0]) * per_s)
        self.opens = _up(np.array([task.release_s for task in tasks]) * per_s).tolist()
        self.closes = [_down((task.deadline_s - task.service_s) * per_s) for task in tasks]
        self.load = _up(np.array([task.payload_kg for task in tasks]) * per_kg).tolist()
        self.capacity = [_down(uav.payload_kg * per_kg) for uav in uavs]
        self.until = [_down((uav.available_until_s or horizon_s) * per_s) for uav in uavs]
        # The peers limit a whole route's flying, so a base stop gives them cargo and no battery.
        flying_s = [(uav.battery - uav.reserve) * uav.range_m / uav.speed_mps for uav in uavs]
        self.endurance = [min(_down(seconds * per_s), self.horizon) for seconds in flying_s]
        self.reloads = bool(self.bases) and sum(self.load) > min(self.capacity)

    def prizes(self, weight: float) -> list[int]:
        """Rewards, scaled so that the mean task is worth `weight` mean legs."""
        rewards = np.array([task.reward for task in self.mission.tasks])
        return _up(rewards / rewards.mean() * weight * np.mean(self.flights)).tolist()

    def plan(self, visits: Sequence[Sequence[int]]) -> Plan:
        """From the tasks and bases that each UAV visits, flown as early as can be."""
        routes = [self._route(*pair) for pair in zip(self.mission.uavs, visits, strict=True)]
        served = {name for route in routes for name in route.task_ids}
        left = [task.id for task in self.mission.tasks if task.id not in served]
        return Plan(
            routes=routes, unassigned=[Unassigned(task=name, reason="crowded_out") for name in left]
        )

    def _metres(self) -> np.ndarray:
        xyz = np.array([place.position.xyz for place in self.places])
        return np.linalg.norm(xyz[:, None] - xyz, axis=2)

    def _to_end(self, metres: np.ndarray, uav: Uav) -> np.ndarray:
        padded = np.pad(metres, (0, 1))
        if uav.end == "base":
            padded[:-1, -1] = metres[:, self.bases].min(axis=1)
        return padded

    def _route(self, uav: Uav, nodes: Sequence[int]) -> Route:
        places = [self.places[node] for node in nodes]
        while places and not isinstance(places[-1], Task):
            places.pop()
        if places and uav.end == "base":
            last = places[-1].position.xyz
            places.append(min(self.mission.bases, key=lambda b: math.dist(last, b.position.xyz)))
        stops, here, time_s = [], uav.position, 0.0
        for place in places:
            arrive_s = time_s + math.dist(here.xyz, place.position.xyz) / uav.speed_mps
            if isinstance(place, Task):
                kind, time_s = "task", max(arrive_s, place.release_s) + place.service_s
            else:
                kind, time_s = "base", arrive_s + place.turnaround_s
            here = place.position
            stops.append(
                Stop(kind=kind, id=place.id, position=here, arrive_s=arrive_s, depart_s=time_s)
            )
        return Route(uav=uav.id, stops=stops)


def _require_plain(mission: Mission) -> None:
    if any(uav.hover_endurance_s for uav in mission.uavs):
        raise InexpressibleError("a battery spent by hovering")
    beyond = (
        mission.no_fly
        or any(uav.cruise_height_m for uav in mission.uavs)
        or any(task.requires or task.deadline_s is None for task in mission.tasks)
    )
    if beyond:
        raise ValueError("this model has no zones, climbs, equipment or tasks without a deadline")


def _scale(largest: float) -> float:
    return 10.0 ** math.floor(math.log10(_RESOLUTION / largest))


def _up(values: np.ndarray) -> np.ndarray:
    return np.ceil(values - _ROUNDING).astype(np.int64)


def _down(value: float) -> int:
    return math.floor(value + _ROUNDING)
