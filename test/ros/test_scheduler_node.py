"""The scheduler as a real process, over DDS on loopback."""

import math
import signal

import pytest
import yaml

pytest.importorskip("rclpy")

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from nav_msgs.msg import Path
from rcl_interfaces.srv import DescribeParameters, GetParameters, ListParameters
from rclpy.parameter import parameter_value_to_python
from rclpy.time import Time
from rosgraph_msgs.msg import Clock
from visualization_msgs.msg import MarkerArray

from support.ros_station import HOME, parked, station, task
from uav_scheduler import msg, srv
from uav_scheduler.resources import share_path
from uav_scheduler.ros import qos
from uav_scheduler.ros.description import NodeSpec
from uav_scheduler.ros.supervisor import Supervisor


def tasks_on(routes):
    return [stop.id for stop in routes[-1].stops if stop.kind == "task"] if routes else []


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    mission = {"origin": {"lat": 37.0, "lon": 137.0}, "bases": [HOME]}
    with station(tmp_path_factory.mktemp("shared"), mission) as probe:
        probe.routes = probe.park("hawk")
        yield probe


def test_a_geographic_task_is_routed_in_the_local_frame(shared):
    place = msg.Place(geographic=True, lat=37.009, lon=137.0)
    shared.publisher("tasks", msg.Task, qos.EVENTS).publish(msg.Task(id="北", position=place))
    shared.until(lambda: "北" in tasks_on(shared.routes))
    stop = next(stop for stop in shared.routes[-1].stops if stop.id == "北")
    assert (stop.position.x, stop.position.y) == pytest.approx((0, 998.8), abs=0.1)
    assert shared.routes[-1].stops[-1].kind == "base"


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (task("nan", x=math.nan), "position.x"),
        (task("negative", payload_kg=-2.0), "payload_kg"),
        (task("overdue", deadline_s=-5.0), "deadline_s"),
        (task(""), "id"),
        (msg.Task(id="far", position=msg.Place(geographic=True, lat=-37.0)), "km from the origin"),
    ],
)
def test_a_bad_task_is_refused_with_its_cause(shared, bad, cause):
    receipt = shared.call("submit_task", srv.SubmitTask, task=bad)
    assert not receipt.accepted
    assert cause in receipt.detail
    assert shared.until(lambda: shared.state_of(bad.id)) == ("rejected", "")


@pytest.mark.parametrize("router", ["rise", "edf"])
def test_a_papers_router_plans_and_replans(tmp_path, router):
    with station(tmp_path, solvers=router) as probe:
        routes = probe.park("hawk")
        for new in (task("near", x=300.0, deadline_s=9000.0), task("far", deadline_s=5000.0)):
            assert probe.call("submit_task", srv.SubmitTask, task=new).accepted
            probe.until(lambda id_=new.id: id_ in tasks_on(routes))
        assert sorted(tasks_on(routes)) == ["far", "near"]
        assert routes[-1].stops[-1].kind == "base"
        if router == "edf":
            assert tasks_on(routes) == ["far", "near"]


def test_an_id_is_accepted_once(shared):
    assert shared.call("submit_task", srv.SubmitTask, task=task("once")).accepted
    assert shared.call("submit_task", srv.SubmitTask, task=task("once")).accepted
    other = shared.call("submit_task", srv.SubmitTask, task=task("once", x=9.0))
    assert not other.accepted
    assert "new id" in other.detail
    assert [status.id for status in shared.call("get_plan", srv.GetPlan).tasks].count("once") == 1


def test_bad_reports_are_named_and_the_node_carries_on(shared):
    telemetry = shared.publisher("telemetry", msg.Telemetry, qos.TELEMETRY)
    overfull = parked("overfull")
    overfull.battery = 87.0
    for bad, words in ((parked("no-dashes"), "not a valid ROS name"), (overfull, "battery")):
        shared.until(lambda b=bad, w=words: telemetry.publish(b) or shared.notice_with(b.node, w))
    failures = shared.publisher("failures", msg.Failure, qos.EVENTS)
    failures.publish(msg.Failure(node="nobody", id="1", kind="lost"))
    failures.publish(msg.Failure(node="hawk", id="1", kind="sad"))
    shared.until(lambda: shared.notice_with("no UAV or device 'nobody'"))
    shared.until(lambda: shared.notice_with("'failures'", "kind", "'sad'"))
    assert not shared.call("submit_job", srv.SubmitJob, job=msg.Job(id="stepless")).accepted
    assert shared.call("submit_task", srv.SubmitTask, task=task("after")).accepted
    shared.until(lambda: "after" in tasks_on(shared.routes))


def test_a_publisher_with_the_wrong_qos_gets_a_warning_that_names_the_topic(shared):
    publisher = shared.node.create_publisher(msg.Job, "jobs", qos.TELEMETRY)
    assert "reliable" in shared.until(lambda: shared.notice_with("'jobs'", "QoS")).text
    shared.node.destroy_publisher(publisher)


def test_the_operator_cancels_holds_and_resumes(shared):
    for id_ in ("kept", "dropped"):
        shared.call("submit_task", srv.SubmitTask, task=task(id_))
    shared.until(lambda: {"kept", "dropped"} <= set(tasks_on(shared.routes)))
    assert shared.call("cancel", srv.Cancel, id="dropped").accepted
    assert not shared.call("cancel", srv.Cancel, id="unheard-of").accepted
    shared.until(lambda: "dropped" not in tasks_on(shared.routes))
    for command, uav in (("hold", ""), ("recall", ""), ("stand_down", "hawk")):
        assert shared.call(command, srv.CommandFleet, uav=uav).accepted
        shared.until(lambda: not tasks_on(shared.routes))
        assert shared.call("resume", srv.CommandFleet, uav=uav).accepted
        shared.until(lambda: "kept" in tasks_on(shared.routes))
    assert not shared.call("hold", srv.CommandFleet, uav="nobody").accepted


def test_a_phone_in_range_gets_a_job_and_its_result_ends_it(shared):
    orders = shared.listen("pixel/assignments", msg.Assignments, qos.LATEST)
    statuses = shared.listen("job_status", msg.WorkStatus, qos.EVENTS)
    telemetry = shared.publisher("telemetry", msg.Telemetry, qos.TELEMETRY)
    phone = msg.Telemetry(node="pixel", kind="phone", battery=0.9, cpu_hz=1e9)
    job = msg.Job(id="photo", source="hawk", qos="image", steps=[msg.Step(cycles=[1e9] * 3)])
    assert shared.call("submit_job", srv.SubmitJob, job=job).accepted

    def report():
        phone.stamp_s = shared.until(lambda: shared.heartbeats)[-1].mission_time_s
        telemetry.publish(phone)
        shared.spin_for(0.1)

    (step,) = shared.until(lambda: report() or (orders and orders[-1].steps))
    phone.results = [
        msg.StepResult(
            job=step.job,
            start_s=step.start_s[0],
            received_s=step.start_s[0],
            finish_s=step.finish_s[0],
        )
    ]
    shared.until(lambda: report() or (statuses and statuses[-1].state == "done"))
    assert (statuses[-1].id, statuses[-1].node) == ("photo", "pixel")


def test_viewers_get_markers_paths_and_diagnostics(shared):
    shared.call("submit_task", srv.SubmitTask, task=task("shown", x=777.0))
    markers = shared.listen("markers", MarkerArray, qos.LATEST)
    paths = shared.listen("hawk/path", Path, qos.LATEST)
    health = shared.listen("diagnostics", DiagnosticArray, 10)

    def assigned():
        shown = (m for array in markers[-1:] for m in array.markers if m.ns == "tasks/assigned")
        return [point.x for marker in shown for point in marker.points]

    shared.until(lambda: 777.0 in assigned() and paths and health)
    assert {marker.header.frame_id for marker in markers[-1].markers} == {"map"}
    assert 777.0 in [pose.pose.position.x for pose in paths[-1].poses]
    levels = {status.hardware_id: status.level for status in health[-1].status}
    assert levels["hawk"] == DiagnosticStatus.OK


def test_the_config_file_sets_every_parameter_to_its_default(tmp_path):
    config = yaml.safe_load(share_path("config", "scheduler.yaml").read_text())
    expected = config["/**"]["ros__parameters"]
    with station(tmp_path) as probe:
        given = {"mission": str(tmp_path / "mission.yaml"), "journal": str(tmp_path / "other")}
        probe.supervisor.start(NodeSpec("scheduler", "bare", given))
        listed = probe.call("bare/list_parameters", ListParameters).result.names
        names = sorted(set(listed) - {"use_sim_time", "start_type_description_service"})
        values = probe.call("bare/get_parameters", GetParameters, names=names).values
        described = probe.call("bare/describe_parameters", DescribeParameters, names=names)
    assert dict(zip(names, map(parameter_value_to_python, values), strict=True)) == expected | given
    assert all(descriptor.description for descriptor in described.descriptors)


def test_a_lost_uavs_tasks_move_and_a_late_listener_gets_the_route(tmp_path):
    with station(tmp_path) as probe:
        assert probe.call("submit_task", srv.SubmitTask, task=task("parcel")).accepted
        probe.park("first")
        probe.until(lambda: probe.state_of("parcel") == ("assigned", "first"))
        routes = probe.park("second")
        probe.until(lambda: probe.notice_with("second joined"))
        lost = msg.Failure(node="first", id="1", kind="lost")
        probe.publisher("failures", msg.Failure, qos.EVENTS).publish(lost)
        probe.until(lambda: tasks_on(routes) == ["parcel"])
        late = probe.listen("second/route", msg.Route, qos.LATEST)
        assert tasks_on(probe.until(lambda: late)) == ["parcel"]


def test_a_receipt_survives_a_kill_and_revisions_go_on_rising(tmp_path):
    with station(tmp_path) as probe:
        routes = probe.park("hawk")
        probe.call("submit_task", srv.SubmitTask, task=task("early"))
        probe.until(lambda: tasks_on(routes))
        assert probe.call("submit_task", srv.SubmitTask, task=task("last")).accepted
        before_s = probe.until(lambda: probe.heartbeats)[-1].mission_time_s
        probe.kill_and_restart()
        probe.until(lambda: probe.notice_with("Resumed", "2 open tasks"))
        probe.until(lambda: sorted(tasks_on(routes)) == ["early", "last"])
        probe.publisher("tasks", msg.Task, qos.EVENTS)
        probe.until(
            lambda: (
                probe.publisher("tasks", msg.Task, qos.EVENTS).publish(task("new"))
                or "new" in tasks_on(routes)
            )
        )
        revisions = [route.revision for route in routes]
        assert revisions == sorted(revisions)
        probe.until(lambda: probe.heartbeats[-1].mission_time_s > before_s)
        times_s = [beat.mission_time_s for beat in probe.heartbeats]
        assert times_s == sorted(times_s)


def test_a_clock_that_starts_late_pauses_and_jumps_back_loses_no_uav(tmp_path):
    with station(tmp_path, use_sim_time=True, silent_after_s=2.5) as probe:
        routes = probe.park("hawk")
        assert probe.call("submit_task", srv.SubmitTask, task=task("parcel")).accepted
        clock = probe.publisher("clock", Clock, 10)
        for start_s in (5000, 100):
            for second in range(8):
                clock.publish(Clock(clock=Time(seconds=start_s + second).to_msg()))
                probe.spin_for(0.25)
            # A paused simulation sends nothing, for longer than a UAV may be silent.
            with probe.no_reports():
                probe.spin_for(3.0)
        times_s = [beat.mission_time_s for beat in probe.heartbeats]
        assert times_s == sorted(times_s)
        assert 12 <= times_s[-1] <= 14
        assert not probe.notice_with("silent")
        assert tasks_on(routes) == ["parcel"]


def test_telemetry_and_repairs_go_on_during_a_long_search(tmp_path):
    tasks = [{"id": f"t{n}", "position": {"x": n * 37 % 900, "y": n * 91 % 900}} for n in range(60)]
    mission = {"bases": [HOME], "tasks": tasks}
    with station(tmp_path, mission, time_limit_s=600.0, silent_after_s=2.0) as probe:
        routes = probe.park("hawk")
        probe.until(lambda: len(tasks_on(routes)) == 60)
        probe.spin_for(3.0)
        probe.call("submit_task", srv.SubmitTask, task=task("meanwhile"))
        probe.until(lambda: "meanwhile" in tasks_on(routes))
        assert probe.heartbeats[-1].busy
        assert not probe.notice_with("silent")
        scheduler = probe.supervisor.processes["scheduler"]
        scheduler.send_signal(signal.SIGINT)
        assert scheduler.wait(30) == 0
        assert "Traceback" not in probe.supervisor.log_of("scheduler").read_text()


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({}, "parameter mission: not set"),
        ({"mission": "missing.yaml"}, "missing.yaml"),
        ({"mission": "any.yaml", "grace_s": -1}, "parameter grace_s"),
        ({"mission": "any.yaml", "seed": "many"}, "parameter seed"),
    ],
)
def test_a_bad_parameter_ends_the_node_with_one_message(tmp_path, parameters, cause):
    journal = {"journal": str(tmp_path / "journal")}
    with Supervisor(tmp_path, "bad_parameter") as supervisor:
        node = supervisor.start(NodeSpec("scheduler", "scheduler", journal | parameters))
        assert node.wait(60) == 2
    said = supervisor.log_of("scheduler").read_text()
    assert cause in said
    assert "Traceback" not in said
