"""A simulation that remembers what was said, and small missions to run on it."""

from uav_scheduler.dispatch.settings import DispatchSettings
from uav_scheduler.model.check import check
from uav_scheduler.model.events import node_of
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.orders import Notice, RouteOrder, WorkStatus
from uav_scheduler.sim.nodes import FakeUav
from uav_scheduler.sim.simulation import Simulation
from uav_scheduler.solvers.effort import Effort

EFFORT = Effort(iterations=100)
REAL_LINKS = DispatchSettings()
_LONGEST_RUN_S = 5000


def at(x, y=0):
    return {"x": x, "y": y}


def uav(id_="a", x=0, **fields):
    """It flies 10 m/s, and 4 km before it touches its reserve."""
    return {"id": id_, "position": at(x), "speed_mps": 10, "range_m": 5000} | fields


def task(id_, x, y=0, **fields):
    return {"id": id_, "position": at(x, y)} | fields


def event(at_s, kind, **fields):
    return {"at_s": at_s, "kind": kind} | fields


def mission(tasks=(), uavs=None, events=(), **sections):
    data = {"bases": [{"id": "home", "position": at(0)}], "uavs": uavs or [uav()]}
    return Mission.model_validate(data | {"tasks": tasks, "events": events} | sections)


def two_uavs(tasks, events=(), **sections):
    """`a` starts at the base and takes tasks to the east; `b` starts 100 m to the west."""
    return mission(tasks, [uav("a"), uav("b", -100)], events, **sections)


class Live(Simulation):
    def __init__(self, flown, effort=EFFORT, **options):
        self.mission, self.said = flown, []
        super().__init__(flown, effort, watch=self._note, **options)

    def _note(self, message):
        self.said.append(message)

    def step_to(self, now_s):
        assert now_s < _LONGEST_RUN_S, "the run does not end"
        super().step_to(now_s)

    @property
    def uavs(self):
        return {id_: node for id_, node in self.nodes.items() if isinstance(node, FakeUav)}

    def status(self, id_):
        return self.dispatcher.tasks.status.get(id_) or self.dispatcher.jobs.ledger.status[id_]

    def outcome(self, id_):
        return self.status(id_).state, self.status(id_).node

    def flight(self, id_="a"):
        return self.nodes[id_].agent.flight()

    def visits(self, id_, kind):
        return [visit for visit in self.nodes[id_].agent.log.entries if visit.kind == kind]

    def served(self, id_=None):
        """The tasks that were really served, by the UAVs' own logs."""
        return [visit.id for u in ([id_] if id_ else self.uavs) for visit in self.visits(u, "task")]

    def routes(self, id_="a"):
        return [order for order in self.said if isinstance(order, RouteOrder) and order.node == id_]

    def notices(self, level=None):
        said = (message for message in self.said if isinstance(message, Notice))
        return [notice.text for notice in said if level in (None, notice.level)]

    def command(self, duty, id_=None):
        return self.dispatcher.command(duty, id_, self.now_s)

    def finish(self):
        """Run to the end, require all that holds of every run, and return the record."""
        record = self.run()
        assert self.notices("error") == []
        assert [str(violation) for violation in check(self.mission, record)] == []
        self._require_one_outcome_each(record)
        self._require_a_cause_for_each_revision()
        for id_, node in self.uavs.items():
            self._require_safe_flight(id_, node)
        return record

    def _require_one_outcome_each(self, record):
        endings = {}
        for status in (message for message in self.said if isinstance(message, WorkStatus)):
            key = (status.kind, status.id)
            assert endings.get(key, status) == status, f"{key} changed after its end"
            if status.is_final:
                endings[key] = status
        credited = [(id_, route.uav) for route in record.routes for id_ in route.task_ids]
        assert all(id_ in self.served(by) for id_, by in credited)
        for work in (*self.mission.tasks, *self.mission.jobs):
            status = self.status(work.id)
            assert status.is_final or (status.state == "pending" and status.reason), status

    def _require_a_cause_for_each_revision(self):
        announced = [text.split(": new routes for ") for text in self.notices()]
        announced = [parts for parts in announced if len(parts) == 2]
        assert not any(cause == "The routes no longer fit" for cause, _ in announced)
        for id_ in self.uavs:
            revisions = {order.revision for order in self.routes(id_)}
            assert len(revisions) <= sum(id_ in ids.split(", ") for _, ids in announced)

    def _require_safe_flight(self, id_, node):
        fate = {event.kind for event in self.mission.events if node_of(event) == id_}
        if fate & {"uav_lost", "node_lost"}:
            return
        assert not node.gone, f"{id_} ran out of battery"
        cut_off = self.dispatcher.fleet.track(id_).contact.silent
        assert cut_off or not self.flight(id_).airborne, f"{id_} is left in the air"
        if "battery_drain" not in fate:
            reserve = next(uav.reserve for uav in self.mission.uavs if uav.id == id_)
            assert all(visit.battery > reserve - 1e-5 for visit in node.agent.log.entries), id_
