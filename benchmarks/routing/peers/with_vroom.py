"""VROOM: jobs whose priority is their reward, and a profile for each speed."""

from datetime import timedelta

import numpy as np
import vroom

from peers.network import InexpressibleError, Network

NAME = "VROOM"
WATCHES_THE_WALL = True
# A higher level runs more and deeper searches, which share the time limit.
GRID = {"exploration": (1, 2, 3, 4, 5)}


def solve(network: Network, limit_s: float, exploration: int) -> list[list[int]]:
    if network.reloads:
        raise InexpressibleError("reloading at a base")
    problem = vroom.Input()
    for profile, flights in enumerate(network.flights):
        problem.set_durations_matrix(str(profile), flights.astype(np.uint32))
    for uav, start in enumerate(network.starts):
        vehicle = vroom.Vehicle(
            uav,
            start=start,
            end=network.end,
            profile=str(network.profile[uav]),
            capacity=[network.capacity[uav]],
            time_window=vroom.TimeWindow(0, network.until[uav]),
            max_travel_time=network.endurance[uav],
        )
        problem.add_vehicle(vehicle)
    for task in network.tasks:
        job = vroom.Job(
            task,
            location=task,
            default_service=int(network.stay[task]),
            delivery=[network.load[task]],
            priority=round(network.mission.tasks[task].reward),
            time_windows=[vroom.TimeWindow(network.opens[task], network.closes[task])],
        )
        problem.add_job(job)
    steps = problem.solve(exploration, nb_threads=1, timeout=timedelta(seconds=limit_s)).routes
    jobs = steps[steps["type"] == "job"]
    return [jobs["id"][jobs["vehicle_id"] == uav].tolist() for uav in range(len(network.starts))]
