"""The best plan of a tiny mission, by trying every sortie. It shares no code with the router."""

import heapq
import math

from uav_scheduler.solvers.flight import hover_cost, leg_m

SLACK = 1e-9


def fly(uav, origin, takeoff_s, tasks, home):
    """Arrival at the last stop, energy, and whether every deadline is met."""
    time_s = arrive_s = takeoff_s
    energy, here, on_time = 0.0, origin, True
    for place in [*tasks, home] if home else tasks:
        metres = leg_m(uav, here.xyz, place.position.xyz)
        arrive_s = time_s = time_s + metres / uav.speed_mps
        if place is not home:
            time_s = max(arrive_s, place.release_s) + place.service_s
            on_time &= place.deadline_s is None or time_s <= place.deadline_s + SLACK
        energy += metres / uav.range_m + hover_cost(uav, time_s - arrive_s)
        here = place.position
    on_time &= uav.available_until_s is None or arrive_s <= uav.available_until_s + SLACK
    return arrive_s, energy, on_time


def least_energy(uav, origin, ready_s, may_wait, tasks, home):
    """The earliest arrival, and the energy at the latest take-off that is on time, or None."""
    arrive_s, energy, on_time = fly(uav, origin, ready_s, tasks, home)
    if not on_time:
        return None
    early, late = ready_s, max([ready_s, *(task.release_s for task in tasks)])
    if may_wait and late > early and uav.hover_endurance_s:
        for _ in range(36):
            middle = (early + late) / 2
            on_time = fly(uav, origin, middle, tasks, home)[2]
            early, late = (middle, late) if on_time else (early, middle)
        energy = fly(uav, origin, early, tasks, home)[1]
    return arrive_s, energy


def sorties(start, origin, ready_s, fresh, open_tasks, bases, tasks=()):
    """Every feasible (tasks, base or None, arrival, energy) that begins with `tasks`."""
    uav = start.uav
    charge = (1.0 if fresh else start.battery) - uav.reserve
    if not fresh and not tasks and not start.airborne:
        charge = max(charge, 0.0)
    if sum(task.payload_kg for task in tasks) > (uav.payload_kg if fresh else start.cargo_kg):
        return
    for home in [None, *bases]:
        flown = least_energy(uav, origin, ready_s, fresh or not start.airborne, tasks, home)
        if flown and flown[1] <= charge + SLACK:
            yield tasks, home, *flown
        elif home is None and tasks:
            return
    for task in open_tasks:
        rest = [other for other in open_tasks if other is not task]
        yield from sorties(start, origin, ready_s, fresh, rest, bases, (*tasks, task))


def servable_sets(start, tasks, bases):
    """The least energy for each set of task ids that one UAV can serve."""
    uav = start.uav
    tasks = [task for task in tasks if set(task.requires) <= set(uav.capabilities)]
    cheapest = {} if start.airborne and uav.end == "base" else {frozenset(): 0.0}
    queue, least_so_far = [(start.time_s, 0.0, -1, ())], {}
    while queue:
        ready_s, spent, place, done = heapq.heappop(queue)
        if spent >= least_so_far.get((place, done), math.inf) - SLACK:
            continue
        least_so_far[place, done] = spent
        origin = start.position if place < 0 else bases[place].position
        left = [task for task in tasks if task.id not in done]
        for flown, home, arrive_s, energy in sorties(
            start, origin, ready_s, place >= 0, left, bases
        ):
            served = frozenset(done) | {task.id for task in flown}
            if home or uav.end == "anywhere":
                cheapest[served] = min(cheapest.get(served, math.inf), spent + energy)
            if home:
                after = (arrive_s + home.turnaround_s, spent + energy, bases.index(home))
                heapq.heappush(queue, (*after, tuple(sorted(served))))
    return cheapest


def best_plan(problem):
    """Emergency reward, reward and least energy, or None if some UAV cannot land safely."""
    plans = {frozenset(): 0.0}
    for start in problem.starts:
        own, joined = servable_sets(start, problem.tasks, list(problem.bases)), {}
        for done, spent in plans.items():
            for served, energy in own.items():
                if not done & served:
                    joined[done | served] = min(joined.get(done | served, math.inf), spent + energy)
        plans = joined

    def merit(served):
        tasks = [task for task in problem.tasks if task.id in served]
        emergency = sum(task.reward for task in tasks if task.emergency)
        unpaid = sum(task.reward == 0 for task in tasks)
        return emergency, sum(task.reward for task in tasks), unpaid, -plans[served]

    if not plans:
        return None
    emergency, reward, _, saved = max(map(merit, plans))
    return emergency, reward, -saved


def can_fly(start, places):
    """Whether a UAV that starts on the ground can visit these tasks and bases in this order."""
    uav, tasks = start.uav, []
    origin, ready_s, battery, cargo_kg = start.position, start.time_s, start.battery, start.cargo_kg
    for place in [*places, None]:
        if hasattr(place, "reward"):
            tasks.append(place)
            continue
        if place is None and not tasks:
            break
        flown = least_energy(uav, origin, ready_s, True, tasks, place)
        if (
            not flown
            or flown[1] > max(battery - uav.reserve, -1 if tasks else 0) + SLACK
            or sum(task.payload_kg for task in tasks) > cargo_kg
            or any(set(task.requires) - set(uav.capabilities) for task in tasks)
        ):
            return False
        if place:
            origin, ready_s, tasks = place.position, flown[0] + place.turnaround_s, []
            battery, cargo_kg = 1.0, uav.payload_kg
    return True
