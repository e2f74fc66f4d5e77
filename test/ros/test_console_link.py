"""What the console asks of a scheduler, over real DDS. The scheduler is a stand-in that counts."""

import asyncio
import secrets
import time

import pytest

pytest.importorskip("rclpy")

import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.serialization import serialize_message
from std_msgs.msg import UInt64

from uav_scheduler import msg, srv
from uav_scheduler.console.board import Board
from uav_scheduler.console.picture.picture import Picture
from uav_scheduler.ros import qos
from uav_scheduler.ros.console_link import catch_up
from uav_scheduler.ros.console_link.commands import Commands, NoAnswerError
from uav_scheduler.ros.console_link.receiver import Receiver


class Link:
    def __init__(self, node, executor):
        self.node, self.executor, self.board = node, executor, Board()
        self.tasks, self.asked = ["old"], 0
        # The mission time of each scheduler that is at work.
        self.clocks_s = {1: 0.0}
        self.uavs = []
        self._picture = Picture(self.board, "/")
        self._receiver = Receiver(node, self._picture)
        self._heartbeats = node.create_publisher(msg.FleetStatus, "fleet_status", qos.FEED)
        self.statuses = node.create_publisher(msg.WorkStatus, "task_status", qos.EVENTS)
        node.create_service(srv.GetPlan, "get_plan", self._get_plan)

    def _get_plan(self, _, response):
        self.asked += 1
        response.requests = [msg.Task(id=id_) for id_ in self.tasks]
        response.tasks = [msg.WorkStatus(id=id_, state="pending") for id_ in self.tasks]
        return response

    def until(self, condition):
        give_up_s = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < give_up_s
            for id_ in self.clocks_s:
                self.clocks_s[id_] += 0.01
                beat = msg.FleetStatus(scheduler=id_, mission_time_s=self.clocks_s[id_])
                beat.tasks_open = len(self.tasks)
                beat.uavs = [msg.UavStatus(id=uav, duty="active") for uav in self.uavs]
                self._heartbeats.publish(beat)
            for _ in range(10):
                self.executor.spin_once(timeout_sec=0.002)
            self._receiver.drain()
            self._picture.tick(rival=self._receiver.hears_rival)

    @property
    def status(self):
        return self.board.get("status", "")


@pytest.fixture
def link():
    context = rclpy.Context()
    rclpy.init(context=context)
    node = rclpy.create_node("link", namespace=f"test_{secrets.token_hex(4)}", context=context)
    executor = SingleThreadedExecutor(context=context)
    executor.add_node(node)
    yield Link(node, executor)
    executor.shutdown()
    node.destroy_node()
    rclpy.shutdown(context=context)


def test_it_asks_for_the_plan_once_and_again_only_after_a_gap(link, monkeypatch):
    link.until(lambda: "old" in link.board.rows("tasks"))
    monkeypatch.setattr(catch_up, "_PATIENCE_S", 0.1)
    end_s = time.monotonic() + 0.5
    link.until(lambda: time.monotonic() > end_s)
    assert link.asked == 1
    link.tasks.append("never announced")
    link.until(lambda: "never announced" in link.board.rows("tasks"))


def test_bad_telemetry_hides_nobody_else(link):
    publisher = link.node.create_publisher(msg.Telemetry, "telemetry", qos.TELEMETRY)

    def heard():
        for node, kind in (("no/name", "computer"), ("", "uav"), ("a", "boat"), ("ab", "computer")):
            publisher.publish(msg.Telemetry(node=node, kind=kind))
        return link.board.rows("nodes")

    link.until(heard)
    assert list(link.board.rows("nodes")) == ["ab"]


def test_a_message_that_cannot_be_decoded_is_passed_over(link):
    reports = link.node.create_publisher(msg.Telemetry, "telemetry", qos.TELEMETRY)
    demands = link.node.create_publisher(msg.Demand, "demands", qos.EVENTS)

    def heard():
        reports.publish(serialize_message(msg.Telemetry(node="cut"))[:20])
        reports.publish(msg.Telemetry(node="laptop", kind="computer"))
        demands.publish(serialize_message(msg.Demand(id="cafe")).replace(b"cafe", b"caf\xe9"))
        demands.publish(serialize_message(msg.Demand(id="cut"))[:12])
        demands.publish(msg.Demand(id="hall"))
        return link.board.rows("nodes") and "hall" in link.board.rows("demands")

    link.until(heard)
    assert list(link.board.rows("nodes")) == ["laptop"]


def test_of_two_schedulers_it_shows_the_one_that_the_fleet_obeys(link):
    link.uavs, link.clocks_s = ["hawk"], {1: 0.0, 2: 5000.0}
    reports = link.node.create_publisher(msg.Telemetry, "telemetry", qos.TELEMETRY)
    for id_ in link.clocks_s:
        for topic, profile, message in (
            ("hawk/route", qos.LATEST, msg.Route(uav="hawk", revision=1, start_s=float(id_))),
            ("site", qos.LATEST, msg.Site(bases=[msg.Base(id=f"base {id_}")])),
            ("notices", qos.FEED, msg.Notice(text=f"from {id_}", level="info")),
        ):
            message.scheduler = id_
            link.node.create_publisher(type(message), topic, profile).publish(message)

    def shows(id_):
        reports.publish(msg.Telemetry(node="laptop", kind="computer", obeys=id_))
        route = link.board.get("routes", "hawk")
        feed = [line["text"] for line in link.board.rows("feed").values()]
        shown = (route and route["start_s"], list(link.board.rows("bases")), feed)
        on_time = link.status["now_s"] == link.clocks_s[id_]
        return on_time and shown == (id_, [f"base {id_}"], [f"from {id_}"])

    for id_ in (1, 2, 1):
        link.until(lambda id_=id_: shows(id_))
        assert link.status["rival"]
    for id_, task in ((2, "theirs"), (1, "ours")):
        link.statuses.publish(msg.WorkStatus(id=task, state="pending", scheduler=id_))
    link.until(lambda: "ours" in link.board.rows("tasks"))
    assert "theirs" not in link.board.rows("tasks")


def test_it_warns_of_a_scheduler_that_stands_by(link):
    link.until(lambda: link.status["scheduler"] == "live")
    assert not link.status["rival"]
    standbys = link.node.create_publisher(UInt64, "standbys", qos.TELEMETRY)
    link.until(lambda: standbys.publish(UInt64(data=2)) or link.status["rival"])


def test_a_command_is_not_kept_for_a_scheduler_that_is_away(link):
    commands = Commands(link.node, link.executor)

    async def recall():
        sent = asyncio.create_task(commands.command("recall", None))
        while not sent.done():
            await asyncio.sleep(0)
            link.executor.spin_once(timeout_sec=0.01)
        return await sent

    with pytest.raises(NoAnswerError, match="Nothing was sent"):
        asyncio.run(recall())
    assert not commands.can_inject
