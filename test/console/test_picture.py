"""What the console makes of what it hears."""

import pytest

from uav_scheduler.console.board import Board
from uav_scheduler.console.picture.picture import Picture
from uav_scheduler.model.edge import Station, UnservedDemand
from uav_scheduler.model.fleet import Device, Uav
from uav_scheduler.model.orders import AssignmentsOrder, Notice, RouteOrder, StepOrder, WorkStatus
from uav_scheduler.model.plan import Assignment, Route, Stop
from uav_scheduler.model.position import Origin, Position
from uav_scheduler.model.reports import Flight, Telemetry
from uav_scheduler.model.work import Step, Task
from uav_scheduler.ros.console_link.watcher import Heartbeat, Standing

HERE = Position(x=0, y=0)
HAWK = Uav(id="hawk", position=HERE, speed_mps=10, range_m=1e4)


class Console:
    def __init__(self):
        self.board, self.wall_s = Board(), 0.0
        self.picture = Picture(self.board, "/fleet", lambda: self.wall_s)

    def beat(self, time_s, origin=None, **uavs):
        self.picture.hear_heartbeat(Heartbeat(time_s, origin, uavs))

    def fly(self, stamp_s, phase, **fields):
        flight = Flight(phase=phase, position=HERE, battery=0.5, cargo_kg=0, **fields)
        self.picture.hear_telemetry(Telemetry(profile=HAWK, boot=1, stamp_s=stamp_s, flight=flight))
        self.picture.tick()

    def rows(self, table):
        self.picture.tick()
        return self.board.rows(table)

    def feed(self):
        lines = sorted(self.rows("feed").values(), key=lambda line: line["number"])
        return [line["text"] for line in lines]


@pytest.fixture
def console():
    return Console()


def status(id_, state, kind="task", **fields):
    return WorkStatus(kind=kind, id=id_, state=state, time_s=1, **fields)


def test_a_task_may_come_before_or_after_its_state(console):
    console.picture.hear_task(Task(id="a", position=Position(x=1, y=2)))
    for id_ in "ab":
        console.picture.hear_status(status(id_, "pending", reason="uav_silent"))
    console.picture.hear_task(Task(id="b", position=Position(x=3, y=4)))
    shown = [(row["at"], row["state"], row["reason"]) for row in console.rows("tasks").values()]
    assert shown == [((1, 2), "unserved", "UAV silent"), ((3, 4), "unserved", "UAV silent")]


def test_new_work_and_a_job_before_its_task_are_not_unserved(console):
    console.picture.hear_status(status("new", "pending"))
    console.picture.hear_status(status("photo", "pending", "job", reason="awaits_task"))
    assert (
        console.rows("tasks")["new"]["state"] == console.rows("jobs")["photo"]["state"] == "pending"
    )
    assert console.feed() == []


def test_the_whole_list_replaces_all_but_what_is_newer(console):
    for id_ in ("gone", "stale", "fresh"):
        console.picture.hear_status(status(id_, "active", node="hawk"))
    listed = [status("stale", "done", node="hawk"), status("fresh", "assigned", node="hawk")]
    console.picture.catch_up([], listed, newer={("task", "fresh")})
    states = {id_: row["state"] for id_, row in console.rows("tasks").items()}
    assert states == {"stale": "done", "fresh": "active"}


def test_a_big_replan_does_not_bury_its_cause(console):
    console.picture.catch_up([], [status(f"t{n}", "assigned", node="hawk") for n in range(500)], ())
    console.picture.hear_notice(Notice(1, "hawk is lost", "warning"))
    for number in range(499):
        console.picture.hear_status(status(f"t{number}", "assigned", node="kite"))
    console.picture.hear_status(status("t499", "pending", reason="too_far", detail="needs 9 km"))
    assert console.feed() == [
        "hawk is lost",
        "499 tasks moved from hawk to kite: t0, t1, t2, t3 and 495 more",
        "t499 left unserved: needs 9 km",
    ]


def test_the_feed_keeps_the_newest_lines(console):
    for number in range(1000):
        console.picture.hear_notice(Notice(number, str(number)))
    assert console.feed() == [str(number) for number in range(700, 1000)]


@pytest.mark.parametrize(
    ("standing", "flight", "doing"),
    [
        (("active", True), {"phase": "flying", "revision": 2}, "Flying to clinic"),
        (("active", True), {"phase": "flying", "revision": 1}, "Flying"),
        (("active", True), {"phase": "flying", "off_route": True}, "On a route of its own"),
        (("active", True), {"phase": "grounded", "awaits_go_ahead": True}, "Awaits the go-ahead"),
        (("stood_down", True), {"phase": "serving", "task": "a"}, "Stood down, serving a"),
        (("active", False), {"phase": "hovering"}, "Silent, last in the air"),
        (("lost", True), {"phase": "flying"}, "Lost"),
    ],
)
def test_it_says_what_a_uav_is_doing(console, standing, flight, doing):
    stop = Stop(kind="task", id="clinic", position=HERE, arrive_s=5, depart_s=6)
    console.picture.hear_route(RouteOrder(2, Route(uav="hawk", stops=(stop,)), {}, {}))
    console.beat(1, hawk=Standing(*standing))
    console.fly(1, **flight)
    assert console.rows("nodes")["hawk"]["doing"] == doing


def test_a_silent_scheduler_cannot_vouch_for_a_link(console):
    assert console.rows("status")[""]["scheduler"] == "unheard"
    console.beat(1, hawk=Standing("active", True))
    console.fly(1, "flying")
    assert console.rows("nodes")["hawk"]["linked"]
    console.wall_s = 6
    assert console.rows("status")[""]["scheduler"] == "silent"
    assert not console.rows("nodes")["hawk"]["linked"]


def test_a_fast_clock_alone_makes_no_device_silent(console):
    laptop = Device(id="laptop", kind="computer")
    console.picture.hear_telemetry(Telemetry(profile=laptop, boot=1, stamp_s=1))
    console.beat(50)
    assert console.rows("nodes")["laptop"]["linked"]
    console.wall_s = 2
    assert not console.rows("nodes")["laptop"]["linked"]


def test_timelines_keep_what_was_flown_and_run_until_a_new_mission(console):
    for stamp_s, phase in ((10, "flying"), (20, "serving"), (30, "swapping"), (40, "flying")):
        console.fly(stamp_s, phase)
    steps = tuple(
        StepOrder(
            assignment=Assignment(job=job, node="hawk", start_s=10, finish_s=99),
            step=Step(cycles=1),
            ready=job == "begun",
        )
        for job in ("begun", "only planned")
    )
    console.picture.hear_assignments(AssignmentsOrder("hawk", 1, steps))
    console.beat(60)
    console.picture.hear_assignments(AssignmentsOrder("hawk", 2, ()))
    assert console.rows("flown")["hawk"]["sorties"] == [(10, 30), (40, None)]
    assert console.rows("steps")["hawk"] == {"ran": [("begun", 10, 60)], "planned": []}
    console.beat(0)
    assert console.rows("flown") == console.rows("steps") == console.rows("nodes") == {}


def test_stations_and_their_people_come_and_go(console):
    console.beat(1, Origin(lat=37, lon=137))
    console.picture.hear_demand("a", Position(lat=37.001, lon=137))
    station = Station(id="s1", position=HERE, uav="hawk", demands=("a",))
    console.picture.hear_stations([station], [UnservedDemand(demand="b", reason="no_uav")], 100)
    assert console.rows("demands")["a"]["at"] == pytest.approx((0, 111), abs=0.5)
    assert console.rows("stations")["s1"]["node"] == "hawk"
    assert console.rows("unserved_demands")["b"]["reason"] == "No UAV"
    console.picture.hear_demand("a", None)
    console.picture.hear_stations([], [], 100)
    assert console.rows("demands") == console.rows("stations") == {}
