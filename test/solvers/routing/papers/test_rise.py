"""Each part of RISE on a case small enough to follow, and the whole against Table 7."""

import statistics

import numpy as np
import pytest

import uav_scheduler
from support.routing_missions import base, ids, problem_of, task, uav
from uav_scheduler.sim import generators
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.routing import papers
from uav_scheduler.solvers.routing.papers.density_peaks import DensityPeaks


def routes(fleet, tasks, **fields):
    result = papers.solve("rise", problem_of(fleet, tasks, **fields), Effort())
    return [ids(route) for route in result.routes]


def villages(*sizes):
    """Tasks with one life cycle, in villages 5 km apart."""
    x = np.repeat(5000.0 * np.arange(len(sizes)), sizes)
    scatter = np.random.default_rng(0).normal(0, 100, (len(x), 2))
    return np.column_stack([x + scatter[:, 0], scatter[:, 1], np.full(len(x), 600.0)])


def clusters(tasks, count):
    peaks = DensityPeaks(tasks)
    return peaks.labels(peaks.centres(count))


@pytest.mark.parametrize("size", [30, 900], ids=["whole", "sampled"])
def test_each_village_becomes_a_cluster(size):
    labels = clusters(villages(size, size, size), 3).reshape(3, size)
    assert sorted(labels[:, 0]) == [0, 1, 2]
    assert (labels == labels[:, :1]).all()


def test_clusters_are_balanced_where_villages_are_not():
    assert np.bincount(clusters(villages(70, 30), 2)).tolist() == [50, 50]


def test_tasks_in_one_place_are_clustered_by_life_cycle():
    labels = clusters(np.array([(0, 0, life_s) for life_s in (300, 1200) * 10], float), 2)
    assert len(set(labels[::2])) == len(set(labels[1::2])) == 1
    assert labels[0] != labels[1]


@pytest.mark.parametrize("order", [1, -1])
def test_the_most_capable_uav_takes_the_most_demanding_cluster(order):
    fleet = [uav("small", payload_kg=10), uav("large", payload_kg=20)][::order]
    tasks = [task("light", 1000, payload_kg=1), task("heavy", -1000, payload_kg=5)]
    assert routes(fleet, tasks)[::order] == [["light", "home"], ["heavy", "home"]]


def test_a_new_task_joins_the_nearest_centre_and_promised_tasks_stay():
    fleet = [uav("a", -1000), uav("b", 1000)]
    tasks = [task("east", 1000), task("west", -1000), task("new", 900)]
    planned = routes(fleet, tasks, owners={"east": "a", "west": "b"})
    assert planned == [["new", "east", "home"], ["west", "home"]]


def test_an_idle_uav_gets_a_cluster_of_the_new_tasks():
    tasks = [task("old", 1000), task("new", -1000)]
    planned = routes([uav("a"), uav("b")], tasks, owners={"old": "a"})
    assert planned == [["old", "home"], ["new", "home"]]


def test_the_deadline_comes_first_and_the_score_breaks_ties():
    tasks = [
        task("far", 2000, deadline_s=900, reward=5),
        task("poor", -100, deadline_s=900, reward=1),
        task("rich", 110, deadline_s=900, reward=5),
        task("urgent", 0, 500, deadline_s=300, reward=0.1),
    ]
    assert routes([uav()], tasks) == [["urgent", "rich", "poor", "far", "home"]]


def test_a_light_load_is_the_likelier_success():
    tasks = [task("heavy", 100, payload_kg=2), task("light", -100, payload_kg=1)]
    assert routes([uav(payload_kg=3)], tasks) == [["light", "heavy", "home"]]


def test_the_queue_is_sorted_again_at_the_base():
    tasks = [task(name, x, payload_kg=1) for name, x in (("a", 100), ("b", 700), ("c", -900))]
    planned = routes([uav(payload_kg=1)], tasks, bases=[base("west", -800)])
    assert planned == [["a", "west", "c", "west", "b", "west"]]


def test_even_a_uav_that_may_end_anywhere_stays_in_range_of_a_base():
    assert routes([uav(end="anywhere")], [task("near", 4000), task("far", 6000)]) == [["near"]]


@pytest.mark.parametrize("need", [{"deadline_s": 60}, {"payload_kg": 2}, {"requires": ["winch"]}])
def test_a_task_that_its_uav_cannot_serve_is_handed_to_the_soonest_that_can(need):
    able = {"payload_kg": 2, "capabilities": ["winch"]}
    fleet = [uav("a", payload_kg=1), uav("b", 500, **able), uav("c", 800, **able)]
    assert routes(fleet, [task("t", 1000, **need)], owners={"t": "a"}) == [[], [], ["t", "home"]]


def test_the_dynamic_mission_is_served_within_the_range_of_table_7():
    missions = [generators.rise(seed=seed, objective="reward") for seed in range(3)]
    flown = [uav_scheduler.simulate(mission, solvers=["rise"]) for mission in missions]
    assert not any(map(uav_scheduler.check, missions, flown))
    assert 189 <= statistics.fmean(plan.metrics["tasks_served"] for plan in flown) <= 214
