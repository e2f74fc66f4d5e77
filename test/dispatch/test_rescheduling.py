"""Jobs of dependent steps, while nodes fail, drift and move."""

import random

import pytest

from support.live import REAL_LINKS, Live, at, event, mission, task, uav
from uav_scheduler.dispatch.computing.progress import Earning
from uav_scheduler.model.orders import AssignmentsOrder
from uav_scheduler.model.reports import Failure
from uav_scheduler.solvers.choice import NAMES, Choice


def computer(id_, **fields):
    return {"id": id_, "kind": "computer", "cpu_hz": 1e9} | fields


def job(id_, *steps, **fields):
    return {
        "id": id_,
        "steps": [s if isinstance(s, dict) else {"cycles": s} for s in steps],
    } | fields


def on(**durations_s):
    return {"duration_s": durations_s}


def shop(jobs, devices, events=(), **options):
    return Live(mission(jobs=jobs, devices=devices, events=events), **options)


def ran(record):
    return {(step.job, step.step): step for step in record.assignments}


def test_nodes_are_told_all_their_steps_with_three_times_and_begin_only_the_ready_one():
    live = shop([job("j", on(x=[1, 2, 4]), on(y=[2, 3, 5]))], [computer("x"), computer("y")])
    orders = {o.node: o.steps for o in live.said if isinstance(o, AssignmentsOrder)}
    assert [(step.ready, step.assignment.finish_s) for step in orders["x"]] == [(True, (1, 2, 4))]
    assert [(step.ready, step.assignment.finish_s) for step in orders["y"]] == [(False, (3, 5, 9))]
    steps = ran(live.finish())
    assert steps["j", 1].start_s == steps["j", 0].finish_s


def test_a_new_job_leaves_the_running_step_alone():
    urgent = job("urgent", 1e9, announce_s=2, deadline_s=12)
    steps = ran(shop([job("long", 10e9, 10e9), urgent], [computer("x")]).finish())
    assert [steps[key].finish_s[0] for key in (("long", 0), ("urgent", 0), ("long", 1))] == [
        10,
        11,
        21,
    ]


def test_a_running_step_that_has_its_data_outlives_the_node_that_sent_it():
    jobs = [job("j", on(x=2, z=50), on(y=20))]
    live = shop(jobs, map(computer, "xyz"), [event(5, "node_lost", node="x")])
    assert [(s.node, s.finish_s[0]) for s in live.finish().assignments] == [("x", 2), ("y", 22)]


def test_a_job_falls_back_only_to_the_last_output_that_survives():
    jobs = [job("j", on(x=1), on(y=1, z=5), on(y=10, z=30))]
    live = shop(jobs, map(computer, "xyz"), [event(4, "node_lost", node="y")])
    steps = live.finish().assignments
    assert [step.node for step in steps] == ["x", "z", "z"]
    assert steps[0].finish_s[0] == 1


def test_a_reported_loss_moves_the_step_at_once():
    live = shop([job("j", on(x=10, y=20))], map(computer, "xy"))
    live.run(3)
    live.dispatcher.hear_failure(Failure(node="x", id="1", kind="lost"), 3)
    assert [(s.node, s.start_s[0]) for s in live.finish().assignments] == [("y", 4)]


def test_work_leaves_a_node_that_turns_out_slow():
    jobs = [job(f"j{n}", 4e9) for n in range(10)]
    live = shop(jobs, map(computer, "xy"), [event(0, "cpu_slowdown", node="x", factor=6)])
    steps = live.finish().assignments
    assert sum(step.node == "x" for step in steps) == 1
    assert live.dispatcher.jobs.workers["x"].cpu_slowdown == pytest.approx(6)


def test_work_leaves_a_link_that_turns_out_slow():
    first = {"cycles": 1e9, "data_bits": 1e8}
    devices = [computer("store", cpu_hz=None), computer("x"), computer("y")]
    jobs = [job(f"j{n}", first, source="store", announce_s=100 * n) for n in range(3)]
    quick = shop(jobs, devices).finish().assignments[0].node
    live = shop(jobs, devices, [event(0, "link_slowdown", node=quick, factor=20)])
    assert [step.node == quick for step in live.finish().assignments] == [True, False, False]


def test_a_node_works_no_longer_than_its_limit():
    live = shop([job(f"j{n}", 4e9) for n in range(4)], [computer("x", work_limit_s=9)])
    record = live.finish()
    assert len(record.assignments) == 2
    assert {left.reason for left in record.unassigned_jobs} == {"work_limit"}


def test_a_uav_with_no_processor_brings_its_photos_into_range_first():
    photos = job("j", {"cycles": 1e9, "data_bits": 1e8}, after_task="far")
    sections = {"devices": [computer("x", position=at(0))], "radio": {"range_m": 500}}
    live = Live(mission([task("far", 1800)], jobs=[photos], **sections))
    (step,) = live.finish().assignments
    # It is done at 180 s, and 130 s later it is back within 500 m.
    assert 310 < step.start_s[0] < 315


@pytest.mark.parametrize(("seconds", "in_flight"), [(15, True), (60, False)])
def test_computing_takes_only_the_battery_that_the_route_can_spare(seconds, in_flight):
    # The flight takes 60 % and leaves 20 % above the reserve, which is 20 s of computing.
    aircraft = uav(cpu_hz=1e9, compute_endurance_s=100)
    photos = job("j", seconds * 1e9, after_task="far")
    live = Live(mission([task("far", 1500)], [aircraft], jobs=[photos]))
    (step,) = live.finish().assignments
    assert (step.start_s[0] < 300) == in_flight
    (landing,) = live.visits("a", "base")[:1]
    assert landing.battery == pytest.approx(0.25 if in_flight else 0.4, abs=0.011)


def test_volunteers_are_paid_once_and_the_ledger_survives_a_restart():
    phone = {"id": "p", "kind": "phone", "position": at(5), "cpu_hz": 1e9}
    photo = {"source": "a", "qos": "image", "within_s": 10}
    step = {"cycles": 2e9, "data_bits": 2e4}
    jobs = [job(f"j{n}", step, announce_s=20 * n, **photo) for n in range(2)]
    live = Live(mission(jobs=jobs, devices=[phone], events=[event(10, "scheduler_crash")]))
    record = live.finish()
    lines = live.journal.read("earning", Earning).values()
    assert [(line.phone, line.job) for line in lines] == [("p", "j0"), ("p", "j1")]
    assert record.metrics["earnings"] == {"p": sum(line.incentive for line in lines)}
    assert record.metrics["earnings"]["p"] > 0


@pytest.mark.parametrize("name", [*NAMES["jobs"], *NAMES["phones"]])
def test_every_solver_runs_a_live_mission(name):
    phone = {"id": "p", "kind": "phone", "position": at(5), "cpu_hz": 1e9}
    jobs = [job("j", 2e9, 3e9), job("k", 2e9, 1e9), job("photo", 1e8, source="a", qos="image")]
    live = shop(jobs, [computer("x"), computer("y"), phone], choice=Choice.of([name]))
    assert live.finish().unassigned_jobs == ()


@pytest.mark.parametrize("seed", range(12))
def test_no_job_vanishes_whatever_fails(seed):
    dice = random.Random(seed)
    ids = ["w", "x", "y", "z"]
    devices = [computer(id_, position=at(dice.uniform(0, 2500))) for id_ in ids]
    steps = [{"cycles": [2e9, 4e9, 7e9], "data_bits": bits} for bits in (0, 1e6, 1e8)]
    jobs = [
        job(f"j{n}", *dice.choices(steps, k=3), announce_s=dice.uniform(0, 30))
        | dice.choice([{}, {"after_task": "t"}, {"source": "w"}, {"within_s": 25}])
        for n in range(8)
    ]
    events = [
        event(dice.uniform(0, 60), "node_lost", node=dice.choice(ids)),
        event(dice.uniform(0, 60), "link_lost", node=dice.choice([*ids, "a"]), for_s=20),
        event(dice.uniform(0, 60), "cpu_slowdown", node=dice.choice(ids), factor=3),
        event(dice.uniform(0, 60), "scheduler_crash"),
    ]
    aircraft = uav(cpu_hz=5e8, compute_endurance_s=400)
    flown = mission([task("t", 400)], [aircraft], events, jobs=jobs, devices=devices)

    def lossy(_):
        return [dice.uniform(0, 1) for _ in range(dice.choice([0, 1, 1, 1, 1, 2]))]

    live = Live(flown, settings=REAL_LINKS, radio=lossy) if seed % 2 else Live(flown)
    record = live.finish()
    assert len({step.job for step in record.assignments}) >= 4
