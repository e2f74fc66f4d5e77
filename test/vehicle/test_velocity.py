"""The velocity backend under the real agent and dispatcher, on a virtual clock."""

import math
from itertools import pairwise

import pytest
from scipy.spatial.transform import Rotation

from support.kinematic_model import KinematicModel
from support.live import REAL_LINKS, Live, at, event, mission, task, two_uavs, uav
from uav_scheduler.sim.velocity_uav import VelocityUav
from uav_scheduler.vehicle.heights import with_layers
from uav_scheduler.vehicle.velocity_tracker import Pose, Tracker

STEP_S = 0.1


class Flown(Live):
    def __init__(self, planned, steps_a_tick=1, **quirks):
        self.models = {u.id: KinematicModel(u.position.xyz, **quirks) for u in planned.uavs}
        self.unheard, self._steps, self._steps_a_tick = set(), 0, steps_a_tick
        super().__init__(with_layers(planned), settings=REAL_LINKS)

    def step_to(self, now_s):
        if not now_s:
            self.nodes = {u.id: VelocityUav(u, self.mission, 1) for u in self.mission.uavs}
        while self._steps < round(now_s / STEP_S):
            self._steps += 1
            for id_, model in self.models.items():
                self._step(self.nodes[id_], model, self._steps * STEP_S)
        super().step_to(now_s)

    def _step(self, node, model, now_s):
        model.step(STEP_S)
        if node.id not in self.unheard:
            node.backend.hear(now_s, model.pose)
        if self._steps % self._steps_a_tick == 0:
            node.advance(now_s)
            model.command = node.command(now_s)

    def revisions(self, id_="a"):
        return len({order.revision for order in self.routes(id_)})

    def said_that(self, words):
        return any(words in text for text in self.notices())


def above(id_, x, y=0, **fields):
    return task(id_, x, y, **fields) | {"position": at(x, y) | {"z": 20}}


@pytest.mark.parametrize("quirks", [{}, {"yaw": 2.0}, {"delay_steps": 3}, {"steps_a_tick": 5}])
def test_two_sorties_are_flown_to_the_times_and_battery_of_the_first_route(quirks):
    tasks = [
        above(f"t{i}", 100 + 40 * i, 60 * (i % 2), service_s=3, payload_kg=1) for i in range(6)
    ]
    live = Flown(mission(tasks, [uav(payload_kg=3, hover_endurance_s=900)]), **quirks)
    live.run(until_s=10)
    promised = [stop for stop in live.routes()[-1].route.stops if stop.kind != "waypoint"]
    revisions = live.revisions()
    live.finish()
    made = [visit for visit in live.nodes["a"].agent.log.entries if visit.id]
    assert [visit.id for visit in made] == [stop.id for stop in promised]
    assert len(made) == 8
    assert live.revisions() == revisions
    for visit, stop in zip(made, promised, strict=True):
        assert visit.arrive_s == pytest.approx(stop.arrive_s, abs=1.0)
        assert visit.battery == pytest.approx(stop.battery, abs=0.002)
        assert live.models["a"].nearest_to(stop.position.xyz) < 1.0


def test_a_task_with_no_height_is_served_from_the_air_and_legs_are_flown_in_layers():
    tasks = [task(id_, x, service_s=5, deadline_s=72) for id_, x in (("e", 300), ("w", -400))]
    live = Flown(two_uavs(tasks))
    live.run()
    assert (live.outcome("e"), live.outcome("w")) == (("done", "a"), ("done", "b"))
    for id_, x, layer_m in (("a", 300, 30), ("b", -400, 40)):
        path = live.models[id_].path
        assert min(z for east, _, z in path if abs(east - x) < 5) == pytest.approx(20, abs=0.1)
        assert max(z for _, _, z in path) == pytest.approx(layer_m, abs=0.1)


def test_the_model_goes_round_a_zone():
    zone = {"id": "z", "polygon": [at(100, -50), at(200, -50), at(200, 60), at(100, 60)]}
    live = Flown(mission([above("t", 300)], no_fly=[zone]), delay_steps=1)
    live.finish()
    assert live.served() == ["t"]
    assert not any(100.5 < x < 199.5 and -49.5 < y < 59.5 for x, y, _ in live.models["a"].path)


def test_a_slow_model_is_waited_for_and_its_speed_is_learnt():
    live = Flown(mission([above("t", 900)]), obedience=0.6)
    live.run(until_s=100)
    revisions = live.revisions()
    live.run()
    assert live.outcome("t") == ("done", "a")
    assert live.visits("a", "task")[0].arrive_s > 900 / 7.5
    assert live.dispatcher.fleet.track("a").uav.speed_mps < 9
    assert live.revisions() == revisions


def test_a_model_that_ignores_commands_serves_nothing_and_its_task_moves():
    live = Flown(two_uavs([above("t", 200)]))
    live.models["a"].obedience = 0.0
    live.run(until_s=120)
    assert live.said_that("does not follow its velocity commands")
    assert (live.served("a"), live.outcome("t")) == ([], ("done", "b"))
    live.models["a"].obedience = 1.0
    live.run(until_s=180)
    assert live.dispatcher.fleet.track("a").takes_tasks
    assert not live.flight().airborne


def test_without_odometry_it_stops_and_is_silent_and_then_goes_on():
    live = Flown(mission([above("t", 400)], [uav(hover_endurance_s=1000)]))
    live.run(until_s=25)
    model, battery = live.models["a"], live.flight().battery
    before = model.position
    live.unheard.add("a")
    live.run(until_s=45)
    assert math.dist(model.position, before) < 12
    assert live.said_that("its odometry has stopped")
    assert live.dispatcher.fleet.track("a").contact.silent
    assert live.nodes["a"].airframe.battery == pytest.approx(battery - 0.021, abs=0.001)
    live.unheard.clear()
    live.run(until_s=200)
    assert live.outcome("t") == ("done", "a")
    assert math.dist(model.position, (0, 0, 0)) < 0.1


@pytest.mark.parametrize("blind", [False, True])
def test_a_service_from_which_the_model_is_moved_away_is_done_again(blind):
    live = Flown(mission([above("t", 200, service_s=20)]))
    live.run(until_s=40)
    assert live.flight().phase == "serving"
    model = live.models["a"]
    model.position, model.path = (0.0, 50.0, 0.0), []
    if blind:
        live.unheard.add("a")
        live.run(until_s=70)
        live.unheard.clear()
    assert live.served() == []
    live.run(until_s=250)
    assert live.said_that("its model was moved")
    assert live.outcome("t") == ("done", "a")
    assert sum(math.dist(place, (200, 0, 20)) < 5 for place in model.path) * STEP_S >= 20
    assert all(z > 15 for x, _, z in model.path if x > 10)


def test_a_uav_that_the_mission_loses_stops_and_another_takes_over():
    live = Flown(two_uavs([above("t", 400)], [event(25, "uav_lost", uav="a")]))
    live.run()
    assert live.outcome("t") == ("done", "b")
    assert 50 < live.models["a"].position[0] < 200


def test_the_model_never_exceeds_its_headroom_nor_heeds_odometry_that_is_no_number():
    live = Flown(mission([above("t", 200)]), steps_a_tick=12)
    live.run(until_s=20)
    live.nodes["a"].backend.hear(20.0, Pose((math.nan, 0.0, 0.0)))
    assert all(map(math.isfinite, live.nodes["a"].command(20.0)))
    live.run()
    assert live.outcome("t") == ("done", "a")
    assert max(math.dist(a, b) for a, b in pairwise(live.models["a"].path)) < 12.51 * STEP_S


def test_a_command_is_in_the_frame_of_a_model_at_any_attitude():
    attitude = Rotation.from_euler("xyz", [0.3, -0.7, 2.1])
    tracker = Tracker(10.0)
    tracker.pose, tracker.stamp_s = Pose((0.0, 0.0, 0.0), tuple(attitude.as_quat())), 0.0
    command = tracker.steer(0.0, (0.0, 0.0, 0.0), (0.3, 0.4, 0.1))
    assert attitude.apply(command) == pytest.approx([3, 4, 1])
