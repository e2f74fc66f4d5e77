"""Seeded runs of the MAVLink bridge with poor links, worn batteries and a scheduler that dies."""

import random
from collections import Counter

from support.mavlink_field import Field, mission
from uav_scheduler.sim.autopilot.radio import Weather

# The reserve, less what rounding hides; and well above the autopilot's failsafe.
_HEALTHY_FLOOR, _WORN_FLOOR = 0.195, 0.1


class FaultyField(Field):
    def __init__(self, seed):
        dice = self._dice = random.Random(seed)
        self._loss, self._cut_s = dice.choice((0, 0.15, 0.3)), dice.uniform(10, 120)
        self._cut_for_s, self.restarts = dice.uniform(0, 60), 0

        def task(number):
            place = {"x": dice.uniform(-300, 300), "y": dice.uniform(-300, 300)}
            return {"id": f"t{number}", "position": place, "service_s": 3, "payload_kg": 2}

        tasks = [task(number) for number in range(dice.randint(2, 5))]
        # The shorter range is just enough for the farthest task, even with a worn battery.
        uavs = [{"id": id_, "range_m": dice.choice((3000, 9000)), "payload_kg": 8} for id_ in "ab"]
        weather = Weather(dice.choice((0, 0.1, 0.2)), dice.choice((0, 0.1)))
        super().__init__(mission(tasks, uavs, hurry=50), None, weather, seed)
        self._drains, self._last, self.lowest = {}, {}, {}
        for id_, autopilot in self.autopilots.items():
            # Neither the mission nor the scheduler is told of these.
            self._drains[id_] = dice.choice((1, dice.uniform(1, 1.3)))
            charge = dice.choice((1, dice.uniform(0.4, 1)))
            autopilot.copter.battery = self._last[id_] = self.lowest[id_] = charge
        self.others.append(self._drain)

    def _drain(self, _):
        for id_, autopilot in self.autopilots.items():
            copter = autopilot.copter
            copter.battery -= (self._drains[id_] - 1) * max(0, self._last[id_] - copter.battery)
            self._last[id_] = copter.battery
            self.lowest[id_] = min(self.lowest[id_], copter.battery)

    def gets_through(self, uav):
        cut_off = uav == "a" and 0 <= self.now_s - self._cut_s < self._cut_for_s
        return not cut_off and self._dice.random() >= self._loss

    def _dispatch(self, now_s):
        super()._dispatch(now_s)
        if self._dice.random() < 0.01:
            self.restarts += 1
            self.restart_scheduler()

    def judge(self):
        """Every task is credited to an autopilot that really dropped its cargo there."""
        self.finish(within_s=1500)
        drops = {uav: self.drops(uav) for uav in self.autopilots}
        for task in self.mission.tasks:
            state, uav = self.state(task.id)
            assert state == "done", (task.id, state)
            assert drops[uav].count(task.id) == 1, (task.id, uav, drops)
        for uav in self.autopilots:
            x, y, _ = self.where(uav)
            assert abs(x) + abs(y) < 25, f"{uav} is down away from its base"
            floor = _HEALTHY_FLOOR if self._drains[uav] == 1 else _WORN_FLOOR
            assert self.lowest[uav] > floor, (uav, self.lowest[uav], self._drains[uav])
        twice = sum(map(len, drops.values())) - len(self.mission.tasks)
        counts = {"tasks": len(self.mission.tasks), "tasks flown twice, and credited once": twice}
        counts["UAVs that touched their reserve"] = sum(low < 0.2 for low in self.lowest.values())
        return Counter(counts, restarts=self.restarts)
