"""Schedules that are true to the routes and the batteries."""

import math

import pytest

from uav_scheduler.model.radio import Radio
from uav_scheduler.model.work import Job
from uav_scheduler.solvers import jobs
from uav_scheduler.solvers.computing import Itinerary, Links, schedule
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.jobs import JobProblem, Node, OpenJob

# 1,000 bit/s at the edge of range.
RADIO = Radio(range_m=100, bandwidth_hz=1000, transmit_power_w=1, gain_at_1m=1, noise_w=1e-4)
HOME = Itinerary([(0, 0, 0)])
# In range of home until 10 s, and again from 190 s.
OUT_AND_BACK = Itinerary([(0, 0, 0), (100, 1000, 0), (200, 0, 0)])
ONE_WAY = Itinerary([(0, 0, 0), (100, 1000, 0)])


def job(name, *cycles, bits=2000, **changes):
    steps = [c if isinstance(c, dict) else {"cycles": c} for c in cycles]
    whole = Job(id=name, steps=[step | {"data_bits": bits} for step in steps])
    return OpenJob(whole, **{"holder": "hawk"} | changes)


def solve(open_jobs, nodes, **itineraries):
    problem = JobProblem(0.0, open_jobs, nodes)
    return schedule(problem, Links(RADIO, itineraries), Effort(iterations=20))


def places(result):
    return {(a.job, a.step): (a.node, pytest.approx(a.start_s)) for a in result.assignments}


def test_photos_wait_until_the_uav_is_back_and_hold_nothing_up():
    open_jobs = [job("photos", 5, ready_s=50), job("sums", 5, ready_s=60, holder=None)]
    result = solve(open_jobs, [Node("pc", 1)], hawk=OUT_AND_BACK, pc=HOME)
    assert places(result) == {("photos", 0): ("pc", (192,) * 3), ("sums", 0): ("pc", (60,) * 3)}
    assert result.makespan_s == pytest.approx((197,) * 3)


def test_only_the_case_that_misses_the_contact_waits():
    steps = {"duration_s": {"hawk": (1, 2, 9)}}, {"duration_s": {"pc": 1}}
    result = solve([job("j", *steps)], [Node("hawk"), Node("pc")], hawk=OUT_AND_BACK, pc=HOME)
    assert places(result)["j", 1] == ("pc", (3, 4, 192))


def test_a_slow_node_at_hand_beats_many_fast_ones_out_of_range():
    fast = [Node(f"pc{n}", 100) for n in range(12)]
    homes = {node.id: HOME for node in fast}
    result = solve([job("j", 30, ready_s=50)], [*fast, Node("hawk", 1)], hawk=OUT_AND_BACK, **homes)
    assert places(result) == {("j", 0): ("hawk", (50,) * 3)}


def test_a_step_avoids_the_node_that_would_carry_its_output_away():
    steps = {"duration_s": {"kite": 20, "hawk": 40}}, {"duration_s": {"pc": 1}}
    nodes = [Node("kite"), Node("hawk"), Node("pc")]
    result = solve([job("j", *steps)], nodes, kite=ONE_WAY, hawk=HOME, pc=HOME)
    assert [step.node for step in result.assignments] == ["hawk", "pc"]


def test_a_wait_can_make_a_job_late():
    result = solve([job("j", 5, ready_s=50, due_s=99)], [Node("pc", 1)], hawk=OUT_AND_BACK, pc=HOME)
    assert [entry.reason for entry in result.unassigned_jobs] == ["late"]
    assert len(result.assignments) == 1


@pytest.mark.parametrize(
    ("hawk", "figures"), [(ONE_WAY, "500 m away"), (Itinerary([(0, 700, 0)]), "700 m away")]
)
def test_data_that_never_comes_in_range_is_reported(hawk, figures):
    [entry] = solve([job("j", 5, ready_s=50)], [Node("pc", 1)], hawk=hawk, pc=HOME).unassigned_jobs
    assert entry.reason == "no_link"
    assert figures in entry.detail


def test_a_node_must_send_its_data_before_it_leaves():
    nodes = [Node("hawk", leaves_s=1), Node("pc", 1)]
    [entry] = solve([job("j", 5)], nodes).unassigned_jobs
    assert entry.reason == "no_link"
    assert "hawk leaves at 1.0 s" in entry.detail


def test_steps_wait_for_a_fresh_battery_until_there_is_none():
    hawk = Itinerary([(0, 0, 0)], spare=[(100, 12), (math.inf, 15)])
    result = solve([job(name, (5, 6, 10)) for name in "abc"], [Node("hawk", 1)], hawk=hawk)
    assert sorted(step.start_s for step in result.assignments) == [(0,) * 3, (100,) * 3]
    [entry] = result.unassigned_jobs
    assert entry.reason == "battery"
    assert "10.00 s" in entry.detail
    assert "5.00 s" in entry.detail


def test_a_job_that_is_given_up_returns_its_battery():
    hawk = Itinerary([(0, 0, 0)], spare=[(math.inf, 10)])
    result = solve([job("long", 8, 8), job("short", 9, ready_s=1)], [Node("hawk", 1)], hawk=hawk)
    assert places(result) == {("short", 0): ("hawk", (1,) * 3)}


def test_with_nothing_moving_and_no_battery_there_is_one_solve(monkeypatch):
    efforts, real = [], jobs.solve
    monkeypatch.setattr(jobs, "solve", lambda p, e, *rest: efforts.append(e) or real(p, e, *rest))
    result = solve([job("j", 5)], [Node("pc", 1)], hawk=Itinerary([(0, 100, 0)]), pc=HOME)
    assert efforts == [Effort(iterations=20)]
    assert places(result) == {("j", 0): ("pc", (2,) * 3)}


def test_a_retimed_schedule_is_graded_as_the_solver_grades_it():
    chain = job("j", (1, 2, 4), {"duration_s": {"pc": 3}}, (2, 3, 3), ready_s=7, bits=0)
    nodes = [Node("hawk", 1, free_s=2), Node("pc")]
    plenty = Itinerary([(0, 0, 0)], spare=[(math.inf, 1000)])
    fixed = solve([chain], nodes)
    assert fixed.fgm > 0
    assert solve([chain], nodes, hawk=plenty).fgm == pytest.approx(fixed.fgm)


def test_waiting_for_a_link_counts_in_the_fine_grained_makespan():
    result = solve(
        [job("j", 5, ready_s=50, due_s=389)], [Node("pc", 1)], hawk=OUT_AND_BACK, pc=HOME
    )
    # It starts halfway to its latest start, and ends at 197 s after 192 s of idling.
    assert result.fgm == pytest.approx(0.5 * 197 / 192)


def test_a_step_that_no_node_can_run_is_the_reason_before_any_link():
    steps = 5, {"duration_s": {"gone": 1}}
    result = solve([job("j", *steps, ready_s=50)], [Node("pc", 1)], hawk=ONE_WAY, pc=HOME)
    assert [entry.reason for entry in result.unassigned_jobs] == ["no_node"]


def test_nodes_that_can_run_nothing_are_given_no_links(monkeypatch):
    problems, real = [], jobs.solve
    monkeypatch.setattr(jobs, "solve", lambda p, *rest: problems.append(p) or real(p, *rest))
    solve([job("j", 5)], [Node("pc", 1), *(Node(f"phone{n}") for n in range(50))])
    assert set(problems[0].rate_bps) == {("hawk", "pc"), ("pc", "hawk")}


def test_of_the_retimed_schedules_the_best_by_the_objective_is_kept():
    open_jobs = [job(f"j{n}", (n + 1, n + 2, n + 4), 6 - n, 3, bits=0) for n in range(3)]
    problem = JobProblem(0, open_jobs, [Node("hawk", 1), Node("b", 2), Node("c", 1)])
    on_battery = Links(RADIO, {"hawk": Itinerary([(0, 0, 0)], spare=[(math.inf, 1000)])})
    effort = Effort(iterations=1500)
    retimed = schedule(problem, on_battery, effort, objective="fgm")
    assert retimed.fgm == pytest.approx(jobs.solve(problem, effort, objective="fgm").fgm)
