"""Whatever comes in, the scheduler names what is wrong with it and goes on."""

import copy
import math
import os
import random

import pytest
from geometry_msgs.msg import Point
from rclpy.serialization import serialize_message

from support.ros_station import parked, station, task
from support.scheduler_in_process import scheduler
from uav_scheduler import msg, srv
from uav_scheduler.ros import limits, qos

ROUNDS = int(os.environ.get("UAV_SCHEDULER_FUZZ_ROUNDS", "100"))
FLOATS = (math.nan, math.inf, -math.inf, -1.0, -2.0, 0.0, 5e-324, 1e-9, 0.5, 1.0, 30.0)
FLOATS += (9e5, 1e9, 1e15, 1e300)
TEXTS = ("", " ", "a/b", "9", "\x07", "北", "%s{}", "x" * 300, "hawk", "phone", "computer", "uav")
TEXTS += ("t", "j", "home", "lost", "task", "base", "serving", "swapping", "flying", "capability")


def phone(id_="phone", **fields):
    return msg.Telemetry(node=id_, kind="phone", battery=1.0, cpu_hz=1e9, **fields)


def circle(id_, x=5000.0):
    return msg.Zone(id=id_, polygon=[Point(x=x, y=5000.0)], radius_m=50.0)


def job(id_):
    return msg.Job(id=id_, steps=[msg.Step(cycles=[1e6, 1e6, 1e6], data_bits=1e3)])


def changed(message, **fields):
    for name, value in fields.items():
        *path, last = name.split("__")
        part = message
        for step in path:
            part = getattr(part, step)
        setattr(part, last, value)
    return message


@pytest.fixture
def direct(tmp_path):
    with scheduler(tmp_path) as direct:
        direct.report("hawk")
        yield direct


def still_works(direct):
    direct.send("telemetry", parked("sound", direct.station.now_s()), b"sound")
    assert direct.call("submit_task", task=task("after", x=100.0, emergency=True)).accepted
    direct.until(lambda: direct.dispatcher.tasks.status["after"].node)


def test_each_kind_of_bad_value_is_named(direct):
    utm = Point(x=500_000.0, y=4_100_000.0)
    far = msg.Place(geographic=True, lat=-37.0, lon=-60.0)
    for topic, bad, words in (
        ("tasks", task("a", x=math.nan), "position.x: is NaN"),
        ("tasks", task("b", reward=math.inf), "reward: is infinite"),
        ("tasks", task("c", payload_kg=-2.0), "cannot be negative"),
        ("tasks", task("d", x=4e6), "4,000 km from the origin"),
        ("tasks", task("e", release_s=1.8e9), "release_s: should be at most"),
        ("tasks", task("f", name="x" * 20_000), "the limit is 16,000"),
        ("jobs", changed(job("g"), within_s=math.nan), "within_s: is NaN"),
        ("demands", msg.Demand(id="h", position=far), "km from the origin (lat 37"),
        ("telemetry", parked("no-dashes"), "not a valid ROS name"),
        ("telemetry", changed(parked("i"), position=utm), "4,130 km from the origin"),
        ("telemetry", changed(parked("j"), airframe__speed_mps=1e-300), "speed_mps: should be at"),
        ("telemetry", changed(parked("k"), battery=-math.inf), "battery: is infinite"),
        ("telemetry", parked("l", revision=2**64 - 1), "flight.revision: should be at most"),
        ("telemetry", b"\0\1\0\0\5", "cannot be decoded"),
        ("failures", msg.Failure(node="hawk", detail="x" * 5000), "the limit is 4,000"),
    ):
        direct.send(topic, bad)
        assert direct.told(words).level == "warning"
    assert "km from the origin" in direct.call("add_zone", zone=circle("z", 5e6)).detail
    assert "the limit is 2,000" in direct.call("cancel", id="x" * 3000).detail
    assert not direct.dispatcher.tasks.all
    assert list(direct.dispatcher.jobs.workers) == ["hawk"]
    still_works(direct)


def test_past_a_count_the_new_is_refused_and_the_known_goes_on(direct, monkeypatch):
    for name in ("TASKS", "JOBS", "DEMANDS", "ZONES"):
        monkeypatch.setattr(limits, name, (2, 3))
    monkeypatch.setattr(limits, "UAVS", 2)
    monkeypatch.setattr(limits, "DEVICES", 3)
    for service, end, make in (
        ("submit_task", "cancel", lambda id_: {"task": task(id_)}),
        ("submit_job", "cancel", lambda id_: {"job": job(id_)}),
        ("add_zone", "remove_zone", lambda id_: {"zone": circle(id_)}),
    ):
        replies = [direct.call(service, **make(f"{service}{n}")) for n in (0, 1, 2, 1)]
        assert [reply.accepted for reply in replies] == [True, True, False, True]
        assert "limit of 2 open" in replies[2].detail
        for n in (0, 1):
            assert direct.call(end, id=f"{service}{n}").accepted
        assert direct.call(service, **make(f"{service}2")).accepted
        assert "limit of 3" in direct.call(service, **make(f"{service}3")).detail
    publishers = len(list(direct.node.publishers))
    for n in range(50):
        direct.send("telemetry", parked(f"u{n}"))
        direct.send("telemetry", phone(f"p{n}"))
        direct.send("demands", msg.Demand(id=f"d{n}"))
    assert sorted(direct.dispatcher.jobs.workers) == ["hawk", "p0", "p1", "p2", "u0"]
    assert len(list(direct.node.publishers)) == publishers + 4 + 3
    assert sorted(direct.dispatcher.stations.demands) == ["d0", "d1"]
    for words in ("limit of 2 UAVs", "limit of 3 devices", "limit of 2 open demands"):
        direct.told(words)


def test_a_flood_of_failures_is_cut_off_but_not_the_loss_that_follows(direct, monkeypatch):
    monkeypatch.setattr(limits, "FAILURES_PER_NODE", 20)
    for n in range(60):
        direct.send("failures", msg.Failure(node="hawk", id=str(n), kind="warning"))
    direct.send("failures", msg.Failure(node="hawk", id="end", kind="lost"))
    direct.told("limit of 20 failures")
    direct.catch_up()
    assert direct.dispatcher.fleet.track("hawk").record.duty == "lost"
    assert sum("hawk reports: warning" in notice.text for notice in direct.notices) == 20


def test_a_flood_uses_up_only_its_own_senders_share(direct, monkeypatch):
    now_s = direct.station.steady_s()
    monkeypatch.setattr("uav_scheduler.ros.station.monotonic", lambda: now_s)
    for n in range(1, 1000):
        direct.send("telemetry", parked("hawk", stamp_s=float(n)), b"flood")
        direct.send("tasks", task(f"bad{n}", x=math.nan), b"flood")
    assert direct.dispatcher.fleet.track("hawk").stamp_s == 200
    direct.send("telemetry", parked("hawk", stamp_s=5000.0), b"real")
    assert direct.dispatcher.fleet.track("hawk").stamp_s == 5000
    direct.send("failures", msg.Failure(node="nobody", id="1", kind="lost"))
    direct.told("'hawk'", "over the limit of 50 a second")
    direct.told("no UAV or device 'nobody'")
    direct.told("left out", "899 for 'tasks'")
    assert sum("Refused task" in notice.text for notice in direct.notices) == 100


def test_a_crowd_of_phones_costs_publishers_only_as_they_get_work(direct):
    for n in range(150):
        direct.send("telemetry", phone(f"p{n}"))

    def topics():
        return {one.topic_name.split("/", 2)[-1] for one in direct.node.publishers}

    assert "p0/assignments" in topics()
    assert "p149/assignments" not in topics()
    only_there = msg.Step(durations=[msg.NodeDuration(node="last", duration_s=[9.0, 9.0, 9.0])])
    direct.send("telemetry", msg.Telemetry(node="last", kind="computer", position_known=False))
    assert "last/assignments" not in topics()
    assert direct.call("submit_job", job=msg.Job(id="j", steps=[only_there])).accepted
    direct.until(lambda: "last/assignments" in topics())


def test_a_bug_in_a_handler_does_not_end_the_node(direct, monkeypatch):
    with monkeypatch.context() as broken:
        for name in ("hear", "cancel", "tick", "finish"):
            broken.setattr(direct.dispatcher, name, lambda *_: 1 / 0)
        direct.report("hawk")
        assert "ZeroDivisionError" in direct.call("cancel", id="t").detail
        direct.send("tasks", task("t"))
        for where in ("on 'telemetry'", "call of 'cancel'", "regular round", "A search failed"):
            assert direct.told(where, "ZeroDivisionError").level == "error"
    still_works(direct)


def damage(message, dice):
    """Change one field, at any depth."""
    name, kind = dice.choice(sorted(message.get_fields_and_field_types().items()))
    value = getattr(message, name)
    if hasattr(value, "get_fields_and_field_types"):
        damage(value, dice)
    elif kind == "sequence<string>":
        setattr(message, name, dice.sample(TEXTS, 2))
    elif kind.startswith("sequence"):
        if value and dice.random() < 0.8:
            damage(dice.choice(value), dice)
        else:
            setattr(message, name, list(value) * dice.choice((0, 2)))
    elif kind.endswith("]"):
        value[dice.randrange(len(value))] = dice.choice(FLOATS)
    elif kind.startswith(("uint", "int")):
        top = 2 ** (int(kind.rpartition("t")[2]) - kind.startswith("int")) - 1
        setattr(message, name, dice.choice((0, 1, 2, 100, top // 8, top)))
    else:
        options = {"string": TEXTS, "boolean": (True, False), "double": FLOATS}[kind]
        setattr(message, name, dice.choice(options))


def samples(number, now_s):
    result = msg.StepResult(job="j", start_s=1.0, received_s=1.0, finish_s=2.0)
    flying = changed(
        parked(f"u{number % 20}", now_s),
        position=Point(x=50.0, z=30.0),
        cpu_hz=1e9,
        airframe__hover_endurance_s=900.0,
        flight__phase="flying",
        flight__logged=number,
        flight__visits=[msg.Visit(number=number, kind="task", id=f"t{number - 1}")],
        results=[result],
        handovers=[msg.Handover(job="j", phone="phone", work=job("j").steps[0], result=[result])],
    )
    square = [Point(x=x, y=y) for x, y in ((9e2, 9e2), (1e3, 9e2), (1e3, 1e3), (9e2, 1e3))]
    on_topics = {
        "tasks": task(f"t{number}", deadline_s=9000.0),
        "jobs": job(f"j{number}"),
        "demands": msg.Demand(id=f"d{number % 9}", cycles=1e9),
        "telemetry": (flying, flying, phone(f"p{number % 9}", stamp_s=now_s))[number % 3],
        "failures": msg.Failure(node=f"u{number % 20}", id=str(number), kind="warning"),
        "fleet_status": msg.FleetStatus(),
    }
    requests = {
        "submit_task": srv.SubmitTask.Request(task=task(f"s{number}")),
        "submit_job": srv.SubmitJob.Request(job=changed(job(f"k{number}"), qos="image")),
        "cancel": srv.Cancel.Request(id=f"s{number - 2}"),
        "add_zone": srv.AddZone.Request(
            zone=(circle("z"), msg.Zone(id="z", polygon=square))[number % 2]
        ),
        "remove_zone": srv.RemoveZone.Request(id="z"),
    }
    for name in ("hold", "recall", "stand_down", "go_ahead", "resume"):
        requests[name] = srv.CommandFleet.Request(uav=f"u{number % 20}")
    return copy.deepcopy(on_topics), requests


def test_damaged_messages_and_requests_raise_nothing(direct, monkeypatch):
    # Every error is to be seen, and a damaged heartbeat is no reason to stand by.
    monkeypatch.setattr(direct.station.outlet, "may_complain", lambda about: about == "errors")
    monkeypatch.setattr(type(direct.station.rivalry), "stands_by", False)
    dice, answers = random.Random(ROUNDS), set()
    for number in range(1, ROUNDS + 1):
        on_topics, requests = samples(number, direct.station.now_s())
        for name, message in (*on_topics.items(), *requests.items()):
            for _ in range(dice.choice((0, 1, 1, 2))):
                damage(message, dice)
            if name in requests:
                fields = {
                    key: getattr(message, key) for key in message.get_fields_and_field_types()
                }
                reply = direct.call(name, **fields)
                assert reply.detail
                assert "failed on" not in reply.detail, message
                answers.add((name, reply.accepted))
            elif dice.random() < 0.1:
                data = serialize_message(message)
                direct.send(name, data[: dice.randrange(len(data))], str(number).encode())
            else:
                direct.send(name, message, str(number).encode())
        if number % 3 == 0:
            direct.until(lambda: not direct.dispatcher._replanner._repairing)
    monkeypatch.undo()
    direct.station.rivalry.commands(direct.station.rivalry.id)
    direct.catch_up()
    assert len(direct.call("get_plan").requests) == len(direct.dispatcher.tasks.all) > ROUNDS / 4
    errors = [n.text for n in direct.notices if n.level == "error" and "Two sched" not in n.text]
    assert errors == []
    assert {(name, ok) for name in ("submit_task", "add_zone") for ok in (True, False)} <= answers


def test_a_real_flood_starves_nobody(tmp_path):
    with station(tmp_path, silent_after_s=2.5) as probe:
        routes = probe.park("hawk")
        probe.until(lambda: probe.notice_with("hawk joined"))
        flood = probe.node.create_publisher(msg.Telemetry, "telemetry", qos.TELEMETRY)
        junk = probe.node.create_publisher(msg.Task, "tasks", qos.EVENTS)
        good = probe.publisher("tasks", msg.Task, qos.EVENTS)
        probe.until(lambda: flood.get_subscription_count() and junk.get_subscription_count())
        sent, stale = [0], serialize_message(parked("hawk"))

        def pour():
            for _ in range(100):
                flood.publish(stale)
            sent[0] += 1
            flood.publish(parked(f"bad-{sent[0]}"))
            junk.publish(task(f"junk{sent[0]}", x=math.nan))

        timer = probe.node.create_timer(0.02, pour)
        probe.until(lambda: probe.notice_with("'hawk'", "over the limit of 50 a second"))
        probe.until(lambda: probe.notice_with("left out"))
        # Its own reports still get through, though the flood goes by its name.
        good.publish(task("good"))
        probe.until(lambda: routes and routes[-1].stops)
        probe.until(lambda: probe.state_of("good") == ("assigned", "hawk"))
        probe.park("late")
        probe.until(lambda: probe.notice_with("late joined"))
        probe.spin_for(3)
        timer.cancel()
        assert not probe.notice_with("silent")
        assert [uav.id for uav in probe.heartbeats[-1].uavs] == ["hawk", "late"]
