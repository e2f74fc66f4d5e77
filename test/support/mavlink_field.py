"""The dispatcher, the agents, the bridge and test autopilots together, on a virtual clock."""

import math

from support.live import EFFORT, task
from uav_scheduler.dispatch.dispatcher import Dispatcher
from uav_scheduler.dispatch.journal import Journal
from uav_scheduler.dispatch.settings import DispatchSettings
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.orders import NodeOrder, Notice
from uav_scheduler.model.reports import Telemetry
from uav_scheduler.model.work import Task
from uav_scheduler.sim.autopilot.fleet import AutopilotFleet
from uav_scheduler.sim.autopilot.radio import Ether, Weather
from uav_scheduler.vehicle.agent import Agent
from uav_scheduler.vehicle.heights import with_layers
from uav_scheduler.vehicle.mavlink.bridge import Bridge, MavlinkSettings
from uav_scheduler.vehicle.mavlink.items import Command

_TICKS_PER_S = 10


def mission(tasks, uavs=("a",), **sections):
    """UAVs are ids, or mappings of the fields that differ."""
    at_home = {"position": {"x": 0, "y": 0}}
    airframe = at_home | {"speed_mps": 15, "range_m": 9000, "climb_mps": 5, "payload_kg": 5}
    data = {
        "origin": {"lat": 37, "lon": 140, "amsl_m": 500},
        "bases": [{"id": "home"} | at_home],
        "uavs": [airframe | (uav if isinstance(uav, dict) else {"id": uav}) for uav in uavs],
        "tasks": tasks,
    }
    return Mission.model_validate(data | sections)


def delivery(id_, x, y=0, **fields):
    return task(id_, x, y, **{"payload_kg": 1, "service_s": 4} | fields)


def takeoffs(autopilot):
    return sum(item.command == Command.TAKEOFF for item in autopilot.flown)


class Field:
    """The operator gives every go-ahead that is asked for, while `clears` is set."""

    def __init__(self, flown, dialect="px4", weather=None, seed=0):
        self.mission, self.ether = with_layers(flown), Ether()
        self.now_s, self.clears, self.notices = 0.0, True, []
        dialects = [dialect] if dialect else ["px4", "ardupilot"]
        self.fleet = AutopilotFleet(flown, self.ether.port, dialects, weather or Weather(), seed)
        self.autopilots = self.fleet.autopilots
        self.autopilot = next(iter(self.autopilots.values()))
        self.others = []
        self.journal = Journal()
        self.restart_scheduler()
        self._ticks = self._boots = 0
        self.restart_bridge()
        for each in flown.tasks:
            self.dispatcher.submit_task(each, 0.0)

    def restart_scheduler(self):
        self.journal.discard_uncommitted()
        self.dispatcher = Dispatcher(
            self.mission, self.journal, self.now_s, DispatchSettings(), EFFORT
        )

    def restart_bridge(self):
        if self._boots:
            self.bridge.close()
        self._boots += 1
        settings = {uav.id: MavlinkSettings() for uav in self.mission.uavs}
        self.bridge = Bridge(self.mission, settings, opener=lambda _: self.ether.port())
        self.agents = {
            uav.id: Agent(uav, self.bridge.backends[uav.id], self._boots)
            for uav in self.mission.uavs
        }

    def until(self, condition, within_s=600):
        give_up_s = self.now_s + within_s
        while not condition():
            assert self.now_s < give_up_s, "\n".join(self.notices[-25:])
            self._tick()

    def wait(self, seconds):
        end_s = self.now_s + seconds
        self.until(lambda: self.now_s >= end_s, seconds + 1)

    def finish(self, within_s=900):
        """Until every task has ended, and every autopilot that is heard is disarmed."""
        (link,) = self.bridge.links.values()

        def over():
            flying = any(v.armed and not v.silent for v in link.vehicles.values())
            return not self.dispatcher.tasks.open and not flying

        self.until(over, within_s)
        self.wait(2)

    def submit(self, task):
        assert self.dispatcher.submit_task(Task.model_validate(task), self.now_s).accepted

    def command(self, duty, uav=None):
        assert self.dispatcher.command(duty, uav, self.now_s).accepted

    def state(self, task):
        status = self.dispatcher.tasks.status[task]
        return status.state, status.node

    def flight(self, uav="a"):
        return self.agents[uav].flight()

    def served(self, uav="a"):
        return [visit.id for visit in self.agents[uav].log.entries if visit.kind == "task"]

    def told(self, *words):
        return any(all(word in text for word in words) for text in self.notices)

    def local(self, place):
        return (*self.mission.origin.to_local(*place[:2]), place[2])

    def where(self, uav="a"):
        """Its true x and y, and its height above the sea."""
        return self.local(self.autopilots[uav].copter.place)

    def drops(self, uav="a"):
        """The task nearest to each true release of cargo, which must be within a metre."""
        tasks, found = self.dispatcher.tasks.all.values(), []
        for drop in map(self.local, self.autopilots[uav].copter.drops):
            gap_m, id_ = min((math.dist(drop[:2], t.position.xyz[:2]), t.id) for t in tasks)
            assert gap_m < 1
            found.append(id_)
        return found

    def gets_through(self, uav):
        """Whether a message between the scheduler and this agent arrives."""
        return True

    def _tick(self):
        self._ticks += 1
        self.now_s = now_s = self._ticks / _TICKS_PER_S
        self.fleet.advance(now_s)
        for other in self.others:
            other(now_s)
        self.bridge.poll(now_s)
        for agent in self.agents.values():
            agent.advance(now_s)
        if self._ticks % _TICKS_PER_S == 0:
            self._dispatch(now_s)

    def _dispatch(self, now_s):
        dispatcher = self.dispatcher
        for agent in self.agents.values():
            for report in agent.report():
                hear = dispatcher.hear if isinstance(report, Telemetry) else dispatcher.hear_failure
                if self.gets_through(agent.id):
                    hear(report, now_s)
        dispatcher.tick(now_s)
        while search := dispatcher.next_search(now_s):
            dispatcher.finish(search, search.run(), now_s)
        if self.clears:
            dispatcher.go_ahead(None, now_s)
        for message in dispatcher.flush():
            if isinstance(message, Notice):
                self.notices.append(f"{now_s:.0f} {message.text}")
            elif isinstance(message, NodeOrder) and self.gets_through(message.node):
                self.agents[message.node].receive(message)
