"""A job that cannot run gets no steps, a reason, and a detail that names the obstacle."""

import pytest

from solvers.jobs.problems import job
from uav_scheduler.model.work import Job
from uav_scheduler.solvers.choice import NAMES
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.jobs import JobProblem, Node, OpenJob, solve

PC = Node("pc", 1)
NAMED = OpenJob(Job(id="j", steps=[{"duration_s": {"gone": 1}}]))
SPLIT = job("j", 1, 1, bits=1, barred_steps=frozenset({(0, "pc"), (1, "uav")}))


@pytest.mark.parametrize("solver", NAMES["jobs"])
@pytest.mark.parametrize(
    ("open_job", "nodes", "reason", "words"),
    [
        (job("j", 1), [], "no_node", "cpu_hz"),
        (job("j", 1), [Node("pc")], "no_node", "cpu_hz"),
        (NAMED, [PC], "no_node", "gone"),
        (job("j", 1, pinned="uav"), [PC], "no_node", "uav"),
        (job("j", 1, barred=frozenset({"pc"})), [PC], "no_node", "step 0"),
        (job("j", 1, 1, barred_steps=frozenset({(1, "pc")})), [PC], "no_node", "step 1"),
        (job("j", 1e15), [Node("pc", 1e-300)], "no_node", "step 0"),
        (job("j", 1e15, 1e15), [PC], "no_node", "any time"),
        (job("j", 1, bits=1, holder="uav"), [PC], "no_link", "step 0 from uav"),
        (SPLIT, [PC, Node("uav", 1)], "no_link", "step 1"),
        (job("j", 1, 1), [Node("pc", 1, leaves_s=1.5)], "nodes_leaving", "pc would leave"),
        (job("j", [1, 1, 3]), [Node("pc", 1, work_s=2)], "work_limit", "step 0"),
        (job("j", 1, 1), [Node("pc", 1, work_s=1.5)], "work_limit", "on pc"),
    ],
)
def test_a_job_that_cannot_run(solver, open_job, nodes, reason, words):
    result = solve(JobProblem(7e-3, [open_job], nodes, {}), Effort(iterations=1), solver=solver)
    (entry,) = result.unassigned_jobs
    assert (result.assignments, result.makespan_s) == ((), (7e-3,) * 3)
    assert entry.reason == reason
    assert words in entry.detail


def test_a_job_that_is_crowded_out_says_so():
    result = solve(JobProblem(0, [job("a", 2), job("b", 2)], [Node("pc", 1, leaves_s=3)]))
    (entry,) = result.unassigned_jobs
    assert entry.reason == "nodes_leaving"
    assert "behind the other jobs" in entry.detail


def test_limits_may_be_met_exactly_and_no_bits_need_no_link():
    node = Node("pc", 1, leaves_s=3, work_s=3)
    result = solve(JobProblem(0, [job("j", 1, 2, due_s=3, holder="uav")], [node], {}))
    assert (len(result.assignments), result.unassigned_jobs) == (2, ())
