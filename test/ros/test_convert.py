"""What goes into a message comes out the same, after real serialisation."""

import pytest

pytest.importorskip("rclpy")

from rclpy.serialization import deserialize_message, serialize_message
from std_msgs.msg import Header

from uav_scheduler import load_mission
from uav_scheduler.model.orders import AssignmentsOrder, Notice, RouteOrder, WorkStatus
from uav_scheduler.model.reports import Failure, Telemetry
from uav_scheduler.model.work import Job, Task
from uav_scheduler.resources import share_path
from uav_scheduler.ros.convert import orders, reports, work
from uav_scheduler.sim.simulation import Simulation
from uav_scheduler.solvers.effort import Effort


def sent(message):
    return deserialize_message(serialize_message(message), type(message))


@pytest.fixture(scope="module")
def traffic():
    """Everything that is said in the flood example."""
    said = []
    mission = load_mission(share_path("examples", "flood.yaml"))

    def radio(message):
        said.append(message)
        return (0.0,)

    Simulation(mission, Effort(iterations=50), radio=radio, watch=said.append).run()
    return lambda kind: (
        [message for message in said if isinstance(message, kind)] or pytest.fail(kind)
    )


def test_routes(traffic):
    for order in traffic(RouteOrder):
        heard = orders.route_from(sent(orders.route_message(order, Header())))
        assert (heard.route, heard.bases, heard.revision) == (
            order.route,
            order.bases,
            order.revision,
        )
        # A UAV needs neither to know when a task came in nor to test its own equipment.
        unsent = {"announce_s": 0.0, "requires": ()}
        assert heard.tasks == {id_: t.model_copy(update=unsent) for id_, t in order.tasks.items()}


def test_assignments(traffic):
    for order in traffic(AssignmentsOrder):
        assert orders.assignments_from(sent(orders.assignments_message(order))) == order


def test_telemetry(traffic):
    for report in traffic(Telemetry)[::7]:
        heard = reports.telemetry_from(sent(reports.telemetry_message(report)))
        # On the wire a UAV's profile has its present state, not that at the mission's start.
        state = {"profile": {"position", "battery"}} if report.flight else {}
        assert heard.model_dump(exclude=state) == report.model_dump(exclude=state)


def test_failures_statuses_and_notices(traffic):
    for failure in traffic(Failure):
        assert reports.failure_from(sent(reports.failure_message(failure))) == failure
    for status in traffic(WorkStatus):
        assert work.status_from(sent(work.status_message(status)), status.kind) == status
    for notice in traffic(Notice):
        assert work.notice_from(sent(work.notice_message(notice))) == notice


@pytest.mark.parametrize("position", [{"x": 1, "y": -2, "z": 3}, {"lat": 37.5, "lon": 136.9}])
def test_tasks(position):
    task = Task(
        id="t", name="山", position=position, deadline_s=0, reward=0, requires=["a"], emergency=True
    )
    assert work.task_from(sent(work.task_message(task))) == task


def test_jobs():
    steps = [{"cycles": [1, 2, 3], "data_bits": 4}, {"duration_s": {"a": [1, 2, 4], "b": 5}}]
    job = Job(id="j", steps=steps, source="a", qos="video", within_s=3, after_task="t")
    assert work.job_from(sent(work.job_message(job))) == job
