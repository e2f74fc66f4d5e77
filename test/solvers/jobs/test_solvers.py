"""What holds for every job solver."""

import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from numba.core import event

from solvers.jobs.problems import drawn_problem, job
from solvers.jobs.rules import best_merit, merit, violations
from uav_scheduler.solvers.choice import NAMES
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.jobs import JobProblem, Node, solve, warm_up

ITERATIONS = {"tabu": 1500, "asfj": 1, "ga": 10}


def search(problem, solver, objective="makespan", **effort):
    return solve(problem, Effort(iterations=ITERATIONS[solver], **effort), None, solver, objective)


@pytest.mark.parametrize("maximum", ["component", "rank"])
@pytest.mark.parametrize("solver", NAMES["jobs"])
def test_every_answer_obeys_every_constraint(solver, maximum):
    for seed in range(30):
        problem = drawn_problem(seed, [1, 2, 3, 4, 2, 3][: 1 + seed % 6], 1 + seed % 5, maximum)
        result = search(problem, solver, "fgm" if seed % 4 == 0 else "makespan", seed=seed)
        assert not violations(problem, result), seed


@pytest.mark.parametrize("maximum", ["component", "rank"])
def test_the_warm_start_of_another_problem_does_no_harm(maximum):
    for seed in range(100):
        stale = solve(drawn_problem(seed + 1000, [3] * 9, 5)).assignments
        problem = replace(drawn_problem(seed, [2, 3, 4] * 3, 4, maximum), warm_start=stale[::-1])
        assert not violations(problem, solve(problem)), seed
        assert not violations(problem, search(problem, "tabu")), seed


@pytest.mark.parametrize(("steps", "nodes"), [([2, 2], 3), ([2, 2, 1], 2), ([1, 1, 1, 1], 2)])
def test_small_cases_equal_brute_force(steps, nodes):
    for seed in range(40):
        problem = drawn_problem(seed, steps, nodes)
        best = pytest.approx(best_merit(problem))
        assert merit(solve(problem, Effort(iterations=1000))) == best, seed
        if seed < 10:
            assert merit(search(problem, "asfj")) == best, seed
            assert merit(search(problem, "ga")) == best, seed


@pytest.mark.parametrize("solver", NAMES["jobs"])
def test_a_seed_fixes_the_result_even_beside_another_solve(solver):
    problem = drawn_problem(3, [4] * 6, 5)
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(lambda seed: search(problem, solver, seed=seed), [1, 1, 2, 3]))
    assert results[0] == results[1]
    assert len({result.assignments for result in results}) > 1
    assert merit(search(problem, solver, seed=1, threads=2)) <= merit(results[0])


@pytest.mark.parametrize("solver", NAMES["jobs"])
def test_a_stopped_solve_still_accounts_for_every_job(solver):
    problem, stop = drawn_problem(3, [3] * 20, 5), threading.Event()
    stop.set()
    result = solve(problem, Effort(iterations=2**60), stop, solver)
    assert result.assignments
    assert not violations(problem, result)


@pytest.mark.parametrize("solver", NAMES["jobs"])
def test_nothing_is_compiled_after_warming_up(solver):
    warm_up(solver)
    with event.install_recorder("numba:compile") as compiles:
        for seed in range(8):
            problem = drawn_problem(seed, [2] * (1 + seed), 1 + seed % 3)
            solve(replace(problem, warm_start=search(problem, solver).assignments))
    assert not compiles.buffer


@pytest.mark.parametrize("solver", NAMES["jobs"])
def test_each_objective_is_best_at_its_own_measure(solver):
    jobs = [job(f"j{n}", [n + 1, n + 2, n + 4], 6 - n, 3) for n in range(5)]
    problem = JobProblem(0, jobs, [Node("a", 1), Node("b", 2), Node("c", 1)])
    by_makespan, by_fgm = search(problem, solver), search(problem, solver, "fgm")
    assert by_fgm.fgm < by_makespan.fgm
    assert merit(by_makespan) < merit(by_fgm)


def test_fgm_by_hand():
    # The steps run from 2 to 6 and from 6 to 12 after now. No gap counts as less than 0.5.
    problem = JobProblem(100, [job("j", 4, 6, ready_s=102, due_s=120)], [Node("pc", 1)])
    assert solve(problem).fgm == pytest.approx(2 / (20 - 4) * 6 / 2 + 6 / (20 - 6) * 12 / 0.5)


def test_with_no_limits_the_search_ends_by_itself():
    jobs = [job(name, cycles) for name, cycles in zip("abcde", (2, 2, 2, 3, 3), strict=True)]
    problem = JobProblem(0, jobs, [Node("a", 1), Node("b", 1)])
    assert solve(problem).makespan_s == (7, 7, 7)
    assert solve(problem, Effort()).makespan_s == (6, 6, 6)


@pytest.mark.parametrize("choice", [{"solver": "best"}, {"objective": "best"}])
def test_an_unknown_name_is_refused(choice):
    with pytest.raises(ValueError, match="'best'; choose from"):
        solve(JobProblem(0, [], []), **choice)


def test_a_problem_with_no_open_steps_loads_no_kernel():
    script = """
import sys
from uav_scheduler.model.work import Job
from uav_scheduler.solvers.jobs import JobProblem, JobResult, OpenJob, solve
done = OpenJob(Job(id="j", steps=[{"cycles": 1}]), first_step=1)
assert solve(JobProblem(5, [done], [])) == JobResult((), (), (5, 5, 5))
assert "numba" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_rules_notice_a_wrong_answer():
    problem = JobProblem(0, [job("a", 1, 1), job("b", 1)], [Node("pc", 1)])
    result = solve(problem)
    assert violations(problem, replace(result, assignments=result.assignments[1:]))
    assert violations(problem, replace(result, makespan_s=(2, 2, 2)))
    for node in (Node("pc", 2), Node("pc", 1, leaves_s=2), Node("pc", 1, work_s=2), Node("pc")):
        assert violations(replace(problem, nodes=[node]), result)
