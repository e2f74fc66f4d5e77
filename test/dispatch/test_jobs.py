"""Compute jobs in a live mission."""

import pytest

from support.live import Live, at, event, mission, task, uav
from uav_scheduler.dispatch.settings import DispatchSettings
from uav_scheduler.model.fleet import Device
from uav_scheduler.model.reports import StepResult
from uav_scheduler.sim.nodes import FakeDevice

SITE = task("site", 100, service_s=5)
PHOTO = {
    "id": "j",
    "after_task": "site",
    "qos": "image",
    "steps": [{"cycles": 6e9, "data_bits": 2e4}],
}
MOSAIC = {"id": "j", "steps": [{"cycles": [4e9, 6e9, 12e9]}] * 3}
PC = {"id": "pc", "kind": "computer", "cpu_hz": 1e9}


def phone(x=100, **fields):
    return {"id": "p", "kind": "phone", "position": at(x, 5), "cpu_hz": 1e9} | fields


def run(job, devices=(), events=(), cpu_hz=5e8):
    return Live(mission([SITE], [uav(cpu_hz=cpu_hz)], events, jobs=[job], devices=devices))


def start_again(live, device, boot):
    live.nodes[device["id"]] = FakeDevice(Device(**device), (), 0, boot, live.mission.radio)


def test_a_photo_goes_to_a_phone_in_range():
    live = run(PHOTO, [phone()])
    record = live.finish()
    assert live.outcome("j") == ("done", "p")
    assert record.assignments[0].start_s[0] == 15
    assert live.nodes["p"].report()[0].profile.battery < 1 - 6 / (3 * 3600)


@pytest.mark.parametrize("unfit", [phone(400), phone(battery=0.1), phone(leaves_s=17)])
def test_a_photo_that_no_phone_takes_runs_on_its_uav(unfit):
    live = run(PHOTO, [unfit, PC])
    live.finish()
    assert live.outcome("j") == ("done", "a")


@pytest.mark.parametrize(("limit", "state"), [({}, "pending"), ({"within_s": 8}, "expired")])
def test_a_photo_with_no_phone_and_no_processor_is_reported(limit, state):
    live = run(PHOTO | limit, [phone(400)], cpu_hz=None)
    (left,) = live.finish().unassigned_jobs
    assert live.status("j").state == state
    assert "no cpu_hz" in left.detail


def test_a_phone_that_joins_late_is_used():
    live = run(PHOTO, [phone()], [event(10, "node_joins", node="p")])
    live.finish()
    assert live.outcome("j") == ("done", "p")


def test_a_step_on_a_phone_that_walks_off_is_run_again():
    live = run(PHOTO, [phone()], [event(17, "node_lost", node="p")])
    live.run(16)
    assert live.outcome("j") == ("assigned", "p")
    live.finish()
    assert live.outcome("j") == ("done", "a")


@pytest.mark.parametrize("events", [[], [event(9, "scheduler_crash")]])
def test_steps_run_in_order_and_once_each_even_across_a_restart(events):
    steps = run(MOSAIC, [PC], events).finish().assignments
    assert [(step.step, step.node, step.measured) for step in steps] == [
        (n, "pc", True) for n in range(3)
    ]
    assert [step.start_s for step in steps[1:]] == [step.finish_s for step in steps[:-1]]


def test_a_finished_step_runs_again_if_its_output_is_lost_with_its_node():
    live = run(MOSAIC | {"steps": [{"cycles": 4e9}] * 3}, [PC], [event(6, "node_lost", node="pc")])
    assert [step.node for step in live.finish().assignments] == ["a", "a", "a"]
    assert any("runs again from step 1" in text for text in live.notices("warning"))


def test_a_job_that_overruns_is_late():
    live = run(MOSAIC | {"deadline_s": 1, "steps": MOSAIC["steps"][:1]}, [PC])
    live.finish()
    assert live.outcome("j") == ("late", "pc")


@pytest.mark.parametrize(
    ("mishap", "reason"),
    [
        (event(1, "task_cancelled", task="site"), "task_not_done"),
        (event(1, "uav_lost", uav="a"), "awaits_task"),
        (event(16, "uav_lost", uav="a"), "source_lost"),
    ],
)
def test_a_job_without_its_data_says_why(mishap, reason):
    live = run(PHOTO, [PC], [mishap])
    assert [left.reason for left in live.finish().unassigned_jobs] == [reason]


def test_a_cancelled_job_stops_running():
    live = run(MOSAIC, [PC])
    live.run(1)
    assert live.dispatcher.cancel("j", 1).accepted
    live.run(2)
    assert live.nodes["pc"].next_finish_s == float("inf")
    assert live.finish().assignments == ()


def test_a_phone_is_looked_for_under_a_uav_that_is_still_climbing():
    # It takes a minute to reach its height, and a straight line would have it 125 m on at 50 s.
    climber = uav(cruise_height_m=60, climb_mps=1)
    photo = PHOTO | {"after_task": None, "source": "a", "announce_s": 10}
    devices = [phone(0), phone(125, id="ahead")]
    flown = mission([task("far", 500)], [climber], jobs=[photo], devices=devices)
    live = Live(flown, settings=DispatchSettings(offload_lead_s=40))
    live.advance(11)
    assert live.outcome("j") == ("assigned", "p")


def test_a_phone_that_walks_up_to_a_parked_uav_is_used():
    photo = PHOTO | {"after_task": None, "source": "a"}
    live = Live(mission(jobs=[photo], devices=[phone(400)]))
    live.advance(5)
    assert live.status("j").reason == "no_phone_in_range"
    start_again(live, phone(10), boot=1)
    live.advance(20)
    assert live.outcome("j") == ("done", "p")


@pytest.mark.parametrize("events", [[], [event(6, "scheduler_crash")]])
def test_a_step_does_not_go_on_from_an_output_that_a_reboot_has_wiped(events):
    live = Live(
        mission(jobs=[MOSAIC | {"steps": [{"cycles": 4e9}] * 2}], devices=[PC], events=events)
    )
    live.advance(5)
    start_again(live, PC, boot=2)
    first, _ = live.finish().assignments
    assert first.start_s[0] > 5


@pytest.mark.parametrize(("reboot_s", "runs_again"), [(4, True), (60, False)])
def test_a_senders_reboot_breaks_off_a_transfer_but_not_the_step_after_it(reboot_s, runs_again):
    steps = [{"duration_s": {"pc": 2}}, {"duration_s": {"other": 100}, "data_bits": 2e8}]
    live = Live(mission(jobs=[{"id": "j", "steps": steps}], devices=[PC, PC | {"id": "other"}]))
    live.advance(reboot_s)
    assert 4 < live.dispatcher.jobs.workers["other"].running.received_s < 60
    start_again(live, PC, boot=2)
    first, _ = live.finish().assignments
    assert (first.start_s[0] >= reboot_s) == runs_again


def test_a_step_that_fails_on_its_worker_ends_the_job_with_the_error():
    live = run(MOSAIC, [PC])
    live.advance(1)
    (report,) = live.nodes["pc"].report()
    result = StepResult(job="j", step=0, start_s=0, received_s=0, finish_s=1, error="disk full")
    live.dispatcher.hear(report.model_copy(update={"results": (result,)}), 1)
    (left,) = live.finish().unassigned_jobs
    assert (live.status("j").state, left.reason) == ("rejected", "failed")
    assert "disk full" in left.detail
