"""Seeded runs in which everything goes wrong at once, and what must hold of each."""

import math
import random
from collections import Counter, defaultdict
from itertools import pairwise

from shapely import LineString, Polygon

from support.live import REAL_LINKS, Live
from support.live_missions import ZONE, random_mission
from uav_scheduler.dispatch.history import with_all_heard, with_mishaps
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.orders import NodeOrder, RouteOrder, WorkStatus
from uav_scheduler.model.work import Task
from uav_scheduler.sim.nodes import fake_fleet
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.vehicle.ground_time import GroundTime

# After this the radio is as it was, but the scheduler is killed no more.
_CRASHES_END_S = 250
_ROUNDING = 1e-5
_MOST_SEARCHES = 100


def faulty_mission(seed):
    """Routes, jobs and often stations, with a partition and a faster drain on top of the rest."""
    dice = random.Random(f"faults/{seed}")
    data = random_mission(seed).model_dump(exclude_none=True)
    uavs, events = data["uavs"], list(data["events"])
    nodes = [node["id"] for node in (*uavs, *data["devices"])]
    at_s, for_s = dice.uniform(0, 80), dice.uniform(3, 90)
    events += [
        {"at_s": at_s, "kind": "link_lost", "node": node, "for_s": for_s}
        for node in dice.sample(nodes, dice.randint(0, len(nodes)))
    ]
    if dice.random() < 0.4:
        drain = {"uav": dice.choice(uavs)["id"], "factor": dice.uniform(1, 1.3)}
        events.append({"at_s": dice.uniform(0, 60), "kind": "battery_drain", **drain})
    if dice.random() < 0.3:
        for uav in uavs:
            uav["capabilities"] = (*uav["capabilities"], "edge_server")
        data["demands"] = [
            {"id": f"d{n}", "position": dice.choice(data["tasks"])["position"], "cycles": 1.2e9}
            | {"announce_s": dice.uniform(0, 40), "leaves_s": dice.uniform(60, 200)}
            for n in range(dice.randint(1, 4))
        ]
    return Mission.model_validate(data | {"events": events})


def _with_own_clock(node, dice):
    """Its clock is up to a day out and runs at another rate, so it goes by the heartbeats."""
    offset_s, rate = dice.uniform(-86_400, 86_400), 1 + dice.uniform(-1e-4, 1e-4)
    delay_s, ground, advance = dice.choice((0, 0.05, 0.3)), GroundTime(), node.advance

    def by_own_clock(now_s):
        if not ground.known or dice.random() < 0.7:
            ground.hear(now_s - delay_s * dice.uniform(1, 3), offset_s + rate * now_s)
        advance(ground.now_s(offset_s + rate * now_s))

    node.advance = by_own_clock


class Faulty(Live):
    """Searches take time here, and a kill may fall between a route and its commit."""

    def __init__(self, seed, reboots=True):
        dice = self._dice = random.Random(seed)
        self._searching, self.receipts, self.restarts = [], set(), 0
        self._crash_chance = dice.choice((0, 0.01, 0.03))
        self._seed, self._boot_dice = seed, random.Random(f"boots/{seed}")
        self._reboot_chance = self._boot_dice.choice((0, 0, 0.02)) if reboots else 0
        self.reboots, self._earlier_visits = 0, defaultdict(list)
        self._own_clocks = False
        loss, repeats = dice.choice((0, 0.15, 0.3)), dice.choice((0, 0.1))
        delays_s = dice.choice(((0,), (0, 0, 0.5, 1, 2), (0, 0, 0, 1, 4)))

        def radio(_message):
            copies = dice.choices((0, 1, 2), weights=(loss, 1 - loss - repeats, repeats))[0]
            return [dice.choice(delays_s) for _ in range(copies)]

        effort = Effort(iterations=30, seed=seed)
        super().__init__(faulty_mission(seed), effort, settings=REAL_LINKS, radio=radio)
        self._own_clocks = dice.random() < 0.5
        if self._own_clocks:
            for node in self.nodes.values():
                _with_own_clock(node, dice)

    def restart_scheduler(self):
        self._searching = []
        self.restarts += 1
        super().restart_scheduler()
        self.journal.commit()  # As the node does before it sends anything.

    def visits(self, id_, kind):
        earlier = [visit for visit in self._earlier_visits[id_] if visit.kind == kind]
        return earlier + super().visits(id_, kind)

    def _note(self, message):
        super()._note(message)
        if isinstance(message, WorkStatus):
            self.receipts.add((message.kind, message.id))

    def step_to(self, now_s):
        # A node whose clock is behind still names this moment as its next.
        super().step_to(now_s if now_s > self.now_s or not self.said else self.now_s + 0.2)
        for id_, node in list(self.nodes.items()):
            can_start = not node.gone and not (id_ in self.uavs and self.flight(id_).airborne)
            is_due = self.now_s < _CRASHES_END_S and self._boot_dice.random() < self._reboot_chance
            if can_start and is_due:
                self._reboot(id_)

    def _reboot(self, id_):
        """It forgets its orders, outputs and log, and DDS hands it its last orders again."""
        self.reboots += 1
        old, new = self.nodes[id_], fake_fleet(self.mission, self._seed, 1 + self.reboots)[id_]
        if id_ in self.uavs:
            self._earlier_visits[id_] += old.agent.log.entries
            new.airframe.position, new.airframe.battery = (
                old.airframe.position,
                old.airframe.battery,
            )
        if self._own_clocks:
            _with_own_clock(new, self._dice)
        self.nodes[id_] = new
        new.advance(self.now_s)
        orders = (order for order in self.said if isinstance(order, NodeOrder))
        self._transmit({type(order): order for order in orders if order.node == id_}.values())

    def _search(self):
        for _ in range(_MOST_SEARCHES):
            while search := self.dispatcher.next_search(self.now_s):
                self._searching.append((self.now_s + self._dice.choice((0, 0, 0, 1)), search))
            due = [one for one in self._searching if one[0] <= self.now_s]
            if not due:
                break
            self._searching = [one for one in self._searching if one[0] > self.now_s]
            for _, search in due:
                self.dispatcher.finish(search, search.run(), self.now_s)
        else:
            raise AssertionError("the searches do not end")
        if self.now_s < _CRASHES_END_S and self._dice.random() < self._crash_chance:
            self._kill()

    def _kill(self):
        for order in self.dispatcher.flush_orders():
            self._note(order)
            self._transmit([order] if isinstance(order, NodeOrder) else [])
        self.restart_scheduler()
        # Clients ask again for whatever has had no receipt, and the crowd repeats itself.
        for work in (*self.mission.tasks, *self.mission.jobs):
            kind = "task" if isinstance(work, Task) else "job"
            if work.announce_s <= self.now_s and (kind, work.id) not in self.receipts:
                self._play(work)
        for demand in self.mission.demands:
            if present := self._crowd.present.get(demand.id):
                self.dispatcher.hear_demand(present, self.now_s)
            else:
                self.dispatcher.end_demand(demand.id, self.now_s)

    def judge(self):
        """Run to the end, and raise AssertionError for the first promise that was broken."""
        self.advance()
        # What was on the air, or cut off, when all seemed over has its say.
        self._crash_chance = self._reboot_chance = 0
        self.advance(self.now_s + 20)
        record = self.run()
        assert self.notices("error") == []
        self._require_one_outcome_each(record)
        self._require_each_service_credited(record)
        for order in self.said:
            if isinstance(order, RouteOrder):
                self._require_valid(order)
        self._require_one_order_a_revision()
        for id_, node in self.uavs.items():
            self._require_safe_flight(id_, node)
        replay = with_mishaps(self.journal, with_all_heard(self.journal, self.mission))
        Mission.model_validate_json(replay.model_dump_json())
        return record

    def _require_each_service_credited(self, record):
        credited = Counter(id_ for route in record.routes for id_ in route.task_ids)
        assert set(credited.values()) <= {1}, f"credited twice: {credited}"
        done = {task.id for task in self.mission.tasks if self.status(task.id).state == "done"}
        assert done == set(credited)
        for id_, node in self.uavs.items():
            if not node.gone and self.dispatcher.fleet.track(id_).reachable:
                # What it had not reported before a reboot is known to nobody.
                for task in (visit.id for visit in node.agent.log.entries if visit.kind == "task"):
                    assert self.status(task).is_final, f"{id_} served {task}, which is still open"

    def _require_one_order_a_revision(self):
        """An old route may be sent again, but a new one has a higher revision than any before."""
        sent = defaultdict(dict)
        for order in (order for order in self.said if isinstance(order, RouteOrder)):
            routes = sent[order.node]
            if order.revision not in routes:
                assert order.revision > max(routes, default=0), order.node
            assert routes.setdefault(order.revision, order.route) == order.route, order.node

    def _require_valid(self, order):
        """By the route's own figures, with none of the product's code."""
        uav = next(uav for uav in self.mission.uavs if uav.id == order.node)
        stops, name = order.route.stops, f"revision {order.revision} of {order.node}"
        assert len(order.route.task_ids) == len(set(order.route.task_ids)), name
        assert not stops or uav.end != "base" or stops[-1].kind == "base", f"{name} does not land"
        closed = Polygon([(at["x"], at["y"]) for at in ZONE["polygon"]]).buffer(-0.01)
        for before, stop in pairwise(stops):
            metres = math.dist(before.position.xyz, stop.position.xyz)
            assert stop.arrive_s - before.depart_s >= metres / uav.speed_mps - _ROUNDING, name
            leg = LineString([before.position.xyz[:2], stop.position.xyz[:2]])
            assert not (order.zones and metres and leg.intersects(closed)), f"{name} cuts the zone"
        # The first stop may be a service under way, and after it the UAV must get home somehow.
        chosen = False
        for stop in stops[1:]:
            if stop.kind == "task":
                task, chosen = order.tasks[stop.id], True
                assert stop.depart_s <= (task.deadline_s or math.inf) + _ROUNDING, f"{name} is late"
                assert set(task.requires) <= set(uav.capabilities), name
            assert not chosen or stop.battery >= uav.reserve - _ROUNDING, f"{name} uses the reserve"
