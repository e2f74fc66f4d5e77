"""The list scheduler for jobs of dependent steps."""

import pytest

from uav_scheduler.model.work import Job
from uav_scheduler.solvers.jobs import JobProblem, Node, OpenJob, solve


def job(name, *cycles, **state):
    return OpenJob(Job(id=name, steps=[{"cycles": amount} for amount in cycles]), **state)


def runs(jobs, nodes, now_s=0):
    result = solve(JobProblem(now_s, jobs, nodes))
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


@pytest.mark.parametrize(
    ("node", "reason"), [(Node("pc"), "no_node"), (Node("pc", 1, leaves_s=1.5), "nodes_leaving")]
)
def test_a_job_that_cannot_finish_gets_no_steps(node, reason):
    result = solve(JobProblem(0, [job("j", 1, 1)], [node]))
    assert result.assignments == ()
    assert [entry.reason for entry in result.unassigned_jobs] == [reason]
