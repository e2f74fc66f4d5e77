"""A UAV that is cut off gives its own jobs to phones, and the scheduler credits each once."""

import pytest

from support.live import Live, at, event, mission, task, uav
from uav_scheduler.dispatch.computing.progress import Earning
from uav_scheduler.model.hails import Hail
from uav_scheduler.model.orders import AssignmentsOrder
from uav_scheduler.model.reports import Handover
from uav_scheduler.model.work import Job
from uav_scheduler.sim.nodes import fake_fleet

# It is served from 30 s to 35 s.
SITE = task("site", 300, service_s=5)
PHOTO = {
    "id": "j",
    "after_task": "site",
    "qos": "image",
    "within_s": 20,
    "steps": [{"cycles": 6e9, "data_bits": 2e4}],
}


def phone(id_="p", x=300, **fields):
    return {"id": id_, "kind": "phone", "position": at(x, 5), "cpu_hz": 1e9} | fields


def cut_off(devices, for_s=100, jobs=(PHOTO,), events=()):
    events = [event(10, "link_lost", node="a", for_s=for_s), *events]
    return Live(mission([SITE], [uav()], events, jobs=jobs, devices=devices))


def paid(live):
    return [(line.phone, line.job) for line in live.journal.read("earning", Earning).values()]


@pytest.mark.parametrize("for_s", [27, 100])
@pytest.mark.parametrize("events", [[], [event(36, "scheduler_crash")]])
def test_the_job_is_done_in_time_and_credited_once_however_late_the_link_returns(for_s, events):
    live = cut_off([phone(), phone("q", 280)], for_s, events=events)
    (run,) = live.finish().assignments
    assert live.outcome("j") == ("done", run.node)
    assert run.start_s[0] == 35
    assert paid(live) == [(run.node, "j")]
    assert live.nodes["a"].report()[0].handovers == ()


@pytest.mark.parametrize("unfit", [phone(x=900), phone(battery=0.1)])
def test_with_no_fit_phone_the_job_expires_once_the_uav_has_said_so(unfit):
    live = cut_off([unfit])
    live.finish()
    assert (live.status("j").state, paid(live)) == ("expired", [])


def test_a_job_whose_phone_walks_off_goes_to_the_next_that_it_passes():
    job = PHOTO | {"within_s": 60}
    live = cut_off(
        [phone(), phone("q", 100)], jobs=[job], events=[event(37, "node_lost", node="p")]
    )
    live.finish()
    assert (live.outcome("j"), paid(live)) == (("done", "q"), [("q", "j")])


def test_a_job_with_a_source_waits_for_word_past_its_deadline():
    job = PHOTO | {"after_task": None, "source": "a", "release_s": 32}
    live = cut_off([phone()], jobs=[job])
    live.advance(100)
    assert live.status("j").reason == "source_silent"
    live.finish()
    assert live.outcome("j") == ("done", "p")


@pytest.mark.parametrize(("release_s", "state"), [(33, "expired"), (36, "done")])
def test_a_phone_runs_one_thing_at_a_time_and_keeps_the_schedulers_apart(release_s, state):
    other = {"id": "k", "release_s": release_s, "steps": [{"duration_s": {"p": 30}}]}
    live = cut_off([phone()], jobs=[PHOTO, other])
    runs = live.finish().assignments
    assert (live.status("j").state, live.outcome("k")) == (state, ("done", "p"))
    assert runs[-1].finish_s[0] - runs[-1].start_s[0] == pytest.approx(30)


def test_a_phone_declines_a_step_that_is_not_sized_in_cycles():
    times = dict.fromkeys(("start_s", "transfer_s", "finish_s"), 0)
    prices = dict.fromkeys(("incentive", "uav_cost", "phone_utility"), 0)
    handover = Handover(job="j", phone="p", work={"duration_s": {"p": 1}}, **times, **prices)
    node = fake_fleet(mission(devices=[phone()]), seed=0)["p"]
    assert node.answer(Hail(uav="a", number=1, position=at(300), handovers=[handover])).jobs == ()


def test_a_uav_that_is_given_a_job_that_suits_no_phone_flies_on():
    nodes = fake_fleet(mission(devices=[phone(x=0)]), seed=0)
    job = Job(id="j", qos="image", steps=PHOTO["steps"] * 2)
    nodes["a"].receive(AssignmentsOrder("a", 1, (), (job,)))
    for second in range(1, 10):
        nodes["a"].advance(second)
        if hail := nodes["a"].hail():
            nodes["a"].hear(nodes["p"].answer(hail))
    assert hail.handovers == ()
