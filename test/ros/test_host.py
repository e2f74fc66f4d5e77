"""Fake nodes on the real clock, with a real scheduler, over DDS."""

from support.live import at, uav
from support.ros_station import HOME, station, task
from uav_scheduler import msg, srv
from uav_scheduler.ros import qos
from uav_scheduler.ros.description import NodeSpec

PHOTO = {"id": "j", "after_task": "site", "qos": "image", "steps": [{"cycles": 1e9}]}
MISSION = {
    "bases": [HOME],
    "uavs": [uav(speed_mps=20)],
    "tasks": [{"id": "site", "position": at(20), "service_s": 10}],
    "devices": [{"id": "p", "kind": "phone", "position": at(10), "cpu_hz": 1e9}],
    "jobs": [PHOTO],
}


def test_a_uav_waits_for_its_go_ahead_works_on_cut_off_and_then_reports_it_all(tmp_path):
    (tmp_path / "vehicles.yaml").write_text("fake: {needs_go_ahead: true}")
    files = {name: str(tmp_path / f"{name}.yaml") for name in ("mission", "vehicles")}
    with station(tmp_path, MISSION) as probe:
        for name in ("a", "p"):
            probe.supervisor.start(NodeSpec("fake_nodes", name, files | {"nodes": name}))
        reports = probe.listen("telemetry", msg.Telemetry, qos.TELEMETRY)
        jobs = probe.listen("job_status", msg.WorkStatus, qos.EVENTS)
        mishaps = probe.publisher("mishaps", msg.Mishap, qos.EVENTS)
        probe.until(lambda: mishaps.get_subscription_count() == 2 and probe.heartbeats)
        probe.until(lambda: probe.heartbeats[-1].devices_in_contact)
        probe.until(lambda: sum(report.flight.awaits_go_ahead for report in reports) >= 2)
        assert not any(report.flight.logged for report in reports)

        assert probe.call("go_ahead", srv.CommandFleet, uav="a").accepted
        probe.until(lambda: any(report.flight.logged for report in reports))
        mishaps.publish(msg.Mishap(node="a", kind="battery_drain", factor=-1.0))
        mishaps.publish(msg.Mishap(node="a", kind="link_lost", for_s=14.0))
        probe.until(lambda: any(status.state == "done" for status in jobs))

        assert probe.until(lambda: probe.notice_with("a had given j to p while it was cut off"))
        assert [status.node for status in jobs if status.state == "done"] == ["p"]
        assert probe.until(lambda: probe.state_of("site") == ("done", "a"))
        assert "Ignored a message on 'mishaps'" in probe.supervisor.log_of("a").read_text()


def test_a_one_shot_clients_task_is_flown_by_a_uav_that_starts_after_the_muster(tmp_path):
    with station(tmp_path, {"bases": [HOME], "uavs": [uav(speed_mps=20)]}, muster_s=1.0) as probe:
        client = probe.node.create_client(srv.SubmitTask, "submit_task")
        probe.until(client.service_is_ready)
        receipt = client.call_async(srv.SubmitTask.Request(task=task("parcel", x=10.0)))
        probe.until(receipt.done)
        probe.node.destroy_client(client)
        assert receipt.result().accepted

        probe.until(lambda: probe.heartbeats and probe.heartbeats[-1].mission_time_s > 2)
        assert probe.state_of("parcel") == ("pending", "")
        hosted = {"mission": str(tmp_path / "mission.yaml")}
        probe.supervisor.start(NodeSpec("fake_nodes", "late", hosted))
        probe.until(lambda: probe.state_of("parcel") == ("done", "a"))
