"""The first answer: jobs inserted into what still holds of the warm start."""

from dataclasses import replace

import pytest

from solvers.jobs.problems import drawn_problem, job
from solvers.jobs.rules import merit, violations
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.jobs import JobProblem, Node, solve


def runs(jobs, nodes, now_s=0, **more):
    result = solve(JobProblem(now_s, jobs, nodes, **more))
    return [(a.job, a.step, a.node, a.finish_s) for a in result.assignments]


def test_steps_run_in_order_where_they_finish_first():
    nodes = [Node("slow", 1), Node("fast", 10, free_s=14)]
    assert runs([job("j", [1, 2, 3], 50)], nodes, now_s=10) == [
        ("j", 0, "slow", (11, 12, 13)),
        ("j", 1, "fast", (19, 19, 19)),
    ]


def test_a_job_goes_on_from_its_first_open_step_on_its_pinned_node():
    begun = job("j", 5, 7, first_step=1, ready_s=(1, 2, 3), pinned="slow")
    assert runs([begun], [Node("fast", 10), Node("slow", 1)]) == [("j", 1, "slow", (8, 9, 10))]


def test_a_hopeless_job_runs_late_without_making_others_late():
    jobs = [job("hopeless", 10, due_s=1), job("quick", 2, due_s=3)]
    result = solve(JobProblem(0, jobs, [Node("pc", 1)]))
    assert [assignment.job for assignment in result.assignments] == ["quick", "hopeless"]
    assert [(entry.job, entry.reason) for entry in result.unassigned_jobs] == [("hopeless", "late")]


def test_equal_jobs_are_served_in_the_order_in_which_they_came():
    assert [run[0] for run in runs([job(name, 1) for name in "abc"], [Node("pc", 1)])] == [*"abc"]


def test_data_moves_while_the_node_works_on_another_job():
    jobs = [job("far", 1, bits=6, holder="uav"), job("near", 3, bits=6, holder="pc")]
    found = runs(jobs, [Node("pc", 1)], now_s=10, rate_bps={("uav", "pc"): 2})
    assert found == [("near", 0, "pc", (13, 13, 13)), ("far", 0, "pc", (14, 14, 14))]


def test_a_step_shuns_a_quick_node_from_which_its_job_could_not_go_on():
    chain = job("j", 4, 4, bits=1, barred_steps=frozenset({(1, "island")}))
    found = runs([chain], [Node("island", 4), Node("pc", 1)], rate_bps={})
    assert [run[2] for run in found] == ["pc", "pc"]


def test_a_job_is_made_late_if_another_could_not_run_otherwise():
    jobs = [job("due", 2, due_s=2, pinned="pc"), job("chain", 1, 1)]
    jobs[1] = replace(jobs[1], barred_steps=frozenset({(0, "leaver"), (1, "pc")}))
    result = solve(JobProblem(0, jobs, [Node("pc", 1), Node("leaver", 1, leaves_s=2)]))
    assert [(entry.job, entry.reason) for entry in result.unassigned_jobs] == [("due", "late")]


@pytest.mark.parametrize(("maximum", "finish_s"), [("component", (4, 4, 10)), ("rank", (2, 3, 10))])
def test_the_later_of_two_times_is_by_component_or_by_rank(maximum, finish_s):
    found = runs([job("j", 1, ready_s=(1, 2, 9))], [Node("pc", 1, (3, 3, 3.5))], maximum=maximum)
    assert found[0][3] == finish_s


def test_a_warm_start_that_holds_is_kept_although_it_could_be_bettered():
    jobs, slow = [job("a", 2, 2), job("b", 3)], Node("slow", 1)
    before = solve(JobProblem(0, jobs, [slow])).assignments
    problem = JobProblem(0, jobs, [slow, Node("fast", 9)], warm_start=before)
    assert solve(problem).assignments == before
    assert {step.node for step in solve(problem, Effort(iterations=200)).assignments} == {"fast"}


def test_only_the_steps_of_a_lost_node_move():
    jobs = [job(f"j{n}", 1 + n % 3, 2, 3 - n % 2) for n in range(12)]
    nodes = [Node(f"n{n}", 1 + n % 2) for n in range(5)]
    before = solve(JobProblem(0, jobs, nodes), Effort(iterations=500)).assignments
    problem = JobProblem(0, jobs, nodes[1:], warm_start=before)
    result = solve(problem)
    kept = {(step.job, step.step, step.node) for step in before if step.node != "n0"}
    assert len(kept) < len(before) == len(result.assignments)
    assert kept <= {(step.job, step.step, step.node) for step in result.assignments}
    assert not violations(problem, result)


def test_a_job_leaves_its_warm_start_once_that_makes_it_late():
    jobs = [job("j", 4, due_s=5)]
    before = solve(JobProblem(0, jobs, [Node("busy", 1)])).assignments
    nodes = [Node("busy", 1, free_s=3), Node("idle", 1)]
    assert runs(jobs, nodes, warm_start=before) == [("j", 0, "idle", (4, 4, 4))]


@pytest.mark.parametrize("seed", range(20))
def test_a_repair_loses_nothing_of_a_searched_schedule(seed):
    problem = drawn_problem(seed, [3] * 8, 4)
    searched = solve(problem, Effort(iterations=500))
    assert merit(solve(replace(problem, warm_start=searched.assignments))) <= merit(searched)


def test_a_problem_too_large_to_insert_is_list_scheduled():
    problem = drawn_problem(1, [3] * 400, 12)
    result = solve(problem)
    assert not violations(problem, result)
    assert len(result.assignments) > 900
