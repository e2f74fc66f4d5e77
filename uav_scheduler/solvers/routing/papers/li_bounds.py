"""The figures that Li (2023), section 4, divides its results by.

They are for the paper's missions, which have no bases. Users are shown `routing.bound` instead.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from uav_scheduler.model.mission import Mission
from uav_scheduler.solvers.routing.bound import knapsack


class LiBounds(NamedTuple):
    # N_t, N_d and N_r.
    tasks_in_time: int
    tasks_by_distance: int
    tasks_by_resource: int
    # R_t, R_d and R_r. The first is no true bound: it charges service to the time in flight.
    reward_by_time: float
    reward_by_distance: float
    reward_by_resource: float

    @property
    def tasks(self) -> int:
        return min(self.tasks_in_time, self.tasks_by_distance, self.tasks_by_resource)

    @property
    def reward(self) -> float:
        return min(self.reward_by_time, self.reward_by_distance, self.reward_by_resource)


def li_bounds(mission: Mission) -> LiBounds:
    """The mission needs a UAV and a task."""
    uavs, tasks = mission.uavs, mission.tasks
    places = np.array([task.position.xyz for task in tasks])
    service_s, request, reward = np.array([(t.service_s, t.payload_kg, t.reward) for t in tasks]).T
    deadline_s = np.array([math.inf if t.deadline_s is None else t.deadline_s for t in tasks])
    speed, range_m, resource = np.array([(u.speed_mps, u.range_m, u.payload_kg) for u in uavs]).T

    starts = np.array([uav.position.xyz for uav in uavs])
    from_start_m = np.linalg.norm(starts[:, None] - places, axis=2)
    can_meet = from_start_m / speed[:, None] + service_s <= deadline_s
    in_time = can_meet.any(axis=0)
    from_task_m = KDTree(places).query(places, k=2)[0][:, 1]
    approach_m = np.minimum(np.where(can_meet, from_start_m, np.inf).min(axis=0), from_task_m)
    least_s = approach_m / speed.max() + service_s

    ones, reward = np.ones(len(tasks)), reward[in_time]
    return LiBounds(
        tasks_in_time=int(in_time.sum()),
        tasks_by_distance=int(knapsack(ones, approach_m, range_m.sum())),
        tasks_by_resource=int(knapsack(ones[in_time], request[in_time], resource.sum())),
        reward_by_time=knapsack(reward, least_s[in_time], (range_m / speed).sum()),
        reward_by_distance=knapsack(reward, approach_m[in_time], range_m.sum()),
        reward_by_resource=knapsack(reward, request[in_time], resource.sum()),
    )
