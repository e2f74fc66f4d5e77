import pytest

from support.routing_brute_force import servable_sets
from support.routing_missions import box, problem_of, random_problem, task, uav
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.routing import solve


def test_each_kind_of_failure_has_its_own_reason_and_figures():
    tasks = [
        task("far", 7050),
        task("heavy", 100, payload_kg=9),
        task("late", 2000, deadline_s=150),
        task("rescue", 100, requires=["winch"]),
        task("closed", 0, 900),
        task("chosen", 1000, deadline_s=100, reward=2),
        task("crowded", -1000, deadline_s=100),
    ]
    zones = [box("helipad", -50, 800, 50, 1000)]
    result = solve(problem_of([uav(payload_kg=5)], tasks, zones=zones), Effort(iterations=200))
    expected = {
        "far": ("out_of_range", "14.10 km; hawk can fly 10.00 km"),
        "heavy": ("too_heavy", "9 kg; hawk can bring the most, 5 kg"),
        "late": ("too_late", "finish at 200.0 s"),
        "rescue": ("not_equipped", "winch"),
        "closed": ("no_fly_zone", "helipad"),
        "crowded": ("crowded_out", "hawk could serve it"),
    }
    assert [entry.task for entry in result.unassigned] == list(expected)
    for entry in result.unassigned:
        assert entry.reason == expected[entry.task][0]
        assert expected[entry.task][1] in entry.detail


def test_with_no_uav_that_is_the_reason():
    assert solve(problem_of([], [task("a", 1)]), Effort()).unassigned[0].reason == "no_uav"


@pytest.mark.parametrize("seed", range(30))
def test_a_task_is_called_impossible_exactly_when_no_uav_could_serve_it_alone(seed):
    problem = random_problem(seed, 25)
    tasks = {work.id: work for work in problem.tasks}
    for entry in solve(problem, Effort(iterations=0)).unassigned:
        alone = [servable_sets(s, [tasks[entry.task]], problem.bases) for s in problem.starts]
        possible = any(frozenset([entry.task]) in sets for sets in alone)
        assert possible == (entry.reason == "crowded_out"), entry
