"""Each rule of computing, with a plan that breaks it and no other."""

import pytest

from support.hand_plans import BACK, THERE, at, broken, mission, route

ONE_SECOND = {"cycles": 1e9}


def world(job=None, phone=None, other_jobs=()):
    return mission(
        {"cpu_hz": 1e9},
        devices=[
            {"id": "pc", "kind": "computer", "cpu_hz": 1e9},
            {"id": "dumb", "kind": "computer"},
            {"id": "p", "kind": "phone", "position": at(0, 20), "cpu_hz": 1e9} | (phone or {}),
        ],
        jobs=[{"id": "j", "steps": [ONE_SECOND]} | (job or {}), *other_jobs],
    )


def run(node, start_s, finish_s, step=0, job="j"):
    return {"job": job, "step": step, "node": node, "start_s": start_s, "finish_s": finish_s}


def rules(checked, *assignments, **reasons):
    left_out = [{"job": job, "reason": reason} for job, reason in reasons.items()]
    return broken(checked, route(THERE, BACK), assignments=assignments, unassigned_jobs=left_out)


TWO_STEPS = {"steps": [ONE_SECOND] * 2}
FUZZY = {"steps": [{"cycles": [1e9, 2e9, 3e9]}]}


@pytest.mark.parametrize(
    ("expected", "job", "assignments"),
    [
        ([], TWO_STEPS | {"deadline_s": 2}, [run("pc", 0, 1), run("hawk", 1, 2, step=1)]),
        ([], {"after_task": "a", "within_s": 1}, [run("pc", 120, 121)]),
        ([], {"steps": [{"duration_s": {"dumb": 4}}]}, [run("dumb", 0, 4)]),
        ([], {"announce_s": 50, "within_s": 1}, [run("pc", 50, 51)]),
        (["unknown_job"], {}, [run("pc", 0, 1), run("pc", 1, 2, job="k")]),
        (["unknown_step"], {}, [run("pc", 0, 1), run("pc", 1, 2, step=-1)]),
        (["unknown_node"], {}, [run("mainframe", 0, 1)]),
        (["repeated_step"], {}, [run("pc", 0, 1), run("hawk", 0, 1)]),
        (["missing_job"], TWO_STEPS, [run("pc", 0, 1)]),
        (["step_order"], TWO_STEPS, [run("pc", 0, 1), run("hawk", 0.5, 1.5, step=1)]),
        (["step_order"], TWO_STEPS, [run("pc", 5, 6), run("hawk", 0, 1, step=1)]),
        (["job_release"], {"release_s": 5}, [run("pc", 4, 5)]),
        (["job_release"], {"after_task": "a"}, [run("pc", 110, 111)]),
        (["duration"], FUZZY, [run("pc", 0, [1, 2, 2.5])]),
        (["node_unable"], {}, [run("dumb", 0, 1)]),
        (["node_unable"], {"steps": [{"duration_s": {"dumb": 1}}]}, [run("pc", 0, 1)]),
        (["job_deadline"], FUZZY | {"deadline_s": 2.5}, [run("pc", 0, [1, 2, 3])]),
        (["job_deadline"], {"after_task": "a", "within_s": 2}, [run("pc", 122, 123)]),
    ],
)
def test_steps(expected, job, assignments):
    assert rules(world(job), *assignments) == expected


def test_a_job_that_is_left_out_or_late_says_so():
    assert rules(world(), j="no_node") == []
    assert rules(world(TWO_STEPS), run("pc", 0, 1), j="cancelled") == []
    assert rules(world({"deadline_s": 0.5}), run("pc", 0, 1), j="late") == []
    assert rules(world(), run("pc", 0, 1), j="no_node") == ["repeated_job"]
    assert rules(world(TWO_STEPS), run("pc", 0, 1, step=1), j="cancelled") == ["step_order"]
    assert rules(world(), run("pc", 0, 1), k="no_node") == ["unknown_job"]


def test_a_job_cannot_follow_a_task_that_is_not_served():
    left_out = [{"task": "a", "reason": "crowded_out"}]
    follower = world({"after_task": "a"})
    assert broken(follower, assignments=[run("pc", 0, 1)], unassigned=left_out) == ["after_task"]


def test_a_node_runs_one_step_at_a_time_in_every_case():
    both = world(FUZZY, other_jobs=[{"id": "k", "steps": [ONE_SECOND]}])
    first = run("pc", 0, [1, 2, 3])
    assert rules(both, first, run("pc", [1, 2, 3], [2, 3, 4], job="k")) == []
    assert rules(both, first, run("pc", 2, 3, job="k")) == ["overlap"]


def test_rounding_cannot_add_up_over_steps():
    chain = world({"steps": [{"cycles": 1.04e9}] * 20})

    def steps(each_s):
        return [run("pc", round(n * each_s, 1), round((n + 1) * each_s, 1), n) for n in range(20)]

    assert rules(chain, *steps(1.04)) == []
    assert "duration" in rules(chain, *steps(1.0))


@pytest.mark.parametrize(
    ("expected", "phone", "start_s"),
    [
        ([], {"leaves_s": 1}, 0),
        ([], {"position": at(500, 30)}, 50),
        (["phone_battery"], {"battery": 0.2}, 0),
        (["node_leaves"], {"leaves_s": 0.9}, 0),
        (["phone_range"], {"position": at(0, 30.1)}, 0),
        (["phone_range"], {}, 50),
    ],
)
def test_phones(expected, phone, start_s):
    assert rules(world({"source": "hawk"}, phone), run("p", start_s, start_s + 1)) == expected


def test_the_source_of_a_follow_up_is_the_uav_that_did_the_task():
    job, step = {"after_task": "a"}, run("p", 120, 121)
    assert rules(world(job, {"position": at(1000, 20)}), step) == []
    assert rules(world(job), step) == ["phone_range"]
