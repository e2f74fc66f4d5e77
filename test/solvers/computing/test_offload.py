"""All the jobs of a mission, placed along its routes."""

import random
import tracemalloc

import pytest

from support.hand_plans import BACK, THERE, at, mission, route, stop
from support.phone_problems import relief_centres
from uav_scheduler.model.check import check
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.plan import Plan, Route
from uav_scheduler.solvers.computing import offload
from uav_scheduler.solvers.effort import Effort

FLOWN = Route(**route(THERE, BACK))


def photo(name, **changes):
    steps = [{"cycles": 6e8, "data_bits": 2e4}]
    return {"id": name, "source": "hawk", "qos": "image", "steps": steps} | changes


def phone(name, x, **changes):
    return {"id": name, "kind": "phone", "position": at(x, 10), "cpu_hz": 6e8} | changes


def nodes(result):
    return {assignment.job: assignment.node for assignment in result.assignments}


def test_a_job_goes_to_a_free_phone_under_the_uav_or_stays_on_the_uav():
    world = mission(
        {"cpu_hz": 1e8},
        devices=[phone("start", 0), phone("midway", 500), phone("site", 1000)],
        jobs=[
            photo("first"),
            photo("while busy", release_s=0.5),
            photo("free again", release_s=1.5),
            photo("in flight", release_s=50),
            photo("survey", source=None, after_task="a"),
        ],
    )
    result = offload(world, [FLOWN])
    assert nodes(result) == {
        "first": "start",
        "while busy": "hawk",
        "free again": "start",
        "in flight": "midway",
        "survey": "site",
    }
    totals = [result.metrics["uav_cost"], result.metrics["phone_utility"]]
    assert result.metrics["front"] == [pytest.approx(totals)]


def test_a_job_that_nothing_takes_gives_both_causes():
    computer = {"id": "pc", "kind": "computer", "cpu_hz": 1e9}
    world = mission(devices=[phone("far", 500), computer], jobs=[photo("j")])
    [entry] = offload(world, [FLOWN]).unassigned_jobs
    assert entry.reason == "no_phone_in_range"
    assert "500.1 m" in entry.detail
    assert "cpu_hz" in entry.detail


def test_a_job_after_an_unserved_task_is_reported():
    result = offload(mission(jobs=[photo("j", after_task="a")]), [])
    assert [entry.reason for entry in result.unassigned_jobs] == ["task_unserved"]
    assert result.metrics == {}


def test_a_phone_s_working_time_runs_out_across_matchings():
    jobs = [photo(f"j{n}", release_s=10 * n) for n in range(3)]
    result = offload(mission(devices=[phone("p", 0, work_limit_s=2.5)], jobs=jobs), [])
    assert nodes(result) == {"j0": "p", "j1": "p"}
    assert [entry.reason for entry in result.unassigned_jobs] == ["phone_work_limit"]


def test_a_named_phone_leaves_with_the_relief_queue():
    world = mission(
        devices=[phone("p", 0)],
        jobs=[{"id": f"j{s}", "steps": [{"duration_s": {"p": s}}]} for s in (9, 11)],
        offloading={"relief_queue": {"arrivals_per_s": 0.1, "served_per_s": 0.2}},
    )
    result = offload(world, [])
    assert nodes(result) == {"j9": "p"}
    assert [entry.reason for entry in result.unassigned_jobs] == ["nodes_leaving"]


@pytest.mark.parametrize(("seconds", "reasons"), [(58, []), (58.1, ["battery"])])
def test_a_uav_computes_with_what_its_route_leaves_above_the_reserve(seconds, reasons):
    job = {"id": "j", "steps": [{"duration_s": {"hawk": [1, 2, seconds]}}]}
    result = offload(mission({"compute_endurance_s": 100}, jobs=[job]), [FLOWN])
    assert [entry.reason for entry in result.unassigned_jobs] == reasons


def test_photos_are_sent_once_the_uav_is_back_in_range():
    world = mission(
        {"cruise_height_m": 30},
        devices=[{"id": "pc", "kind": "computer", "position": at(0), "cpu_hz": 1}],
        jobs=[{"id": "j", "after_task": "a", "steps": [{"cycles": [1, 2, 4], "data_bits": 1}]}],
        radio={"range_m": 300},
    )
    # From 140 s it climbs for 10 s, and then flies 700 m.
    flown = Route(**route(stop("a", at(1000), 120, 140), stop("home", at(0), 260)))
    assert offload(world, [flown]).metrics["makespan_s"] == pytest.approx([221, 222, 224])


def test_a_front_that_outlasts_the_time_limit_is_left_out():
    centre = relief_centres(0, 60, 80)
    uav = centre.offers[0].uav.model_copy(update={"end": "anywhere"})
    world = Mission(uavs=[uav], devices=centre.phones, jobs=[offer.job for offer in centre.offers])
    whole, hurried = (offload(world, [], Effort(time_limit_s=s)) for s in (None, 1e-9))
    assert len(whole.metrics.pop("front")) > 100
    assert hurried == whole


def test_a_crowd_of_phones_costs_the_other_jobs_no_memory_for_each_pair():
    world = mission(
        {"cpu_hz": 1e9},
        devices=[
            {"id": "pc", "kind": "computer", "cpu_hz": 2e9},
            *(phone(f"p{n}", 10 * n) for n in range(500)),
        ],
        jobs=[photo("j", qos=None)],
    )
    offload(world, [FLOWN], Effort(iterations=1))
    tracemalloc.start()
    result = offload(world, [FLOWN], Effort(iterations=1))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert nodes(result) == {"j": "pc"}
    assert peak < 2e6


def test_phones_do_not_hide_that_a_job_lacks_a_processor():
    world = mission(devices=[phone("p", 0)], jobs=[photo("j", qos=None)])
    [entry] = offload(world, [FLOWN]).unassigned_jobs
    assert "give one a cpu_hz" in entry.detail


def random_job(rng, name):
    cycles = sorted(rng.uniform(1e7, 3e9) for _ in range(3))
    named = {node: sorted(rng.uniform(0, 4) for _ in range(3)) for node in ("pc", "p0")}
    steps = [{"cycles": cycles, "data_bits": 2e4}, {"duration_s": named}, {"cycles": 0}]
    return photo(
        name,
        steps=rng.choice([steps[:1], steps[:1], steps, steps[1:]]),
        source=rng.choice(["hawk", "hawk", "pc", None]),
        release_s=rng.choice([0, 5, rng.uniform(0, 300)]),
        within_s=rng.choice([None, 2, 10]),
        after_task=rng.choice([None, None, "a"]),
    )


@pytest.mark.parametrize("seed", range(40))
def test_any_result_passes_the_checker(seed):
    rng = random.Random(seed)
    phones = [
        phone(f"p{n}", rng.uniform(0, 1000), battery=rng.random(), leaves_s=rng.uniform(0, 600))
        for n in range(40)
    ]
    world = mission(
        {"cpu_hz": rng.choice([None, 1e9]), "cruise_height_m": rng.choice([None, 30])},
        devices=[*phones, {"id": "pc", "kind": "computer", "cpu_hz": 2e9, "leaves_s": 200}],
        jobs=[random_job(rng, f"j{n}") for n in range(30)],
    )
    flown = Route(**route(stop("a", at(1000), 130, 155), stop("home", at(0), 280), start_s=3))
    result = offload(world, [flown])
    plan = Plan(
        routes=[flown], assignments=result.assignments, unassigned_jobs=result.unassigned_jobs
    )
    assert result.assignments
    assert check(world, plan) == []


@pytest.mark.parametrize("maximum", ["component", "rank"])
def test_a_job_shop_needs_only_computers(maximum):
    # Johnson's rule runs them in the order c, a, b, and keeps m2 busy from 1 s to 11 s.
    times = {"b": (6, 1), "a": (3, 5), "c": (1, 4)}
    jobs = [
        {"id": name, "steps": [{"duration_s": {"m1": first}}, {"duration_s": {"m2": second}}]}
        for name, (first, second) in times.items()
    ]
    devices = [{"id": name, "kind": "computer"} for name in ("m1", "m2")]
    shop = Mission(devices=devices, jobs=jobs, job_scheduling={"maximum": maximum})
    result = offload(shop, [], Effort(iterations=200))
    assert result.metrics["makespan_s"] == [11, 11, 11]
    assert check(shop, Plan(assignments=result.assignments)) == []
