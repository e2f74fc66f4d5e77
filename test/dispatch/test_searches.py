"""The world moves on while a search is out."""

from dataclasses import replace

import pytest

from support.live import Live, at, event, mission, task, two_uavs, uav
from uav_scheduler.dispatch import scope
from uav_scheduler.dispatch.computing.search import JobSearch
from uav_scheduler.dispatch.search import Improvement, Repair
from uav_scheduler.dispatch.stations.search import Placing
from uav_scheduler.model.check import check_route
from uav_scheduler.model.orders import RouteOrder
from uav_scheduler.model.reports import Failure
from uav_scheduler.model.work import Task
from uav_scheduler.solvers import routing


def search_for(live, new_task):
    live.dispatcher.submit_task(Task(**new_task), live.now_s)
    return live.dispatcher.next_search(live.now_s)


def adopt(live, repair):
    """The routes that the answer leads to."""
    live.dispatcher.finish(repair, repair.run(), live.now_s)
    return [sent.route for sent in live.dispatcher.flush() if isinstance(sent, RouteOrder)]


def test_an_event_is_answered_with_a_safe_route_before_any_long_search():
    live = Live(mission())
    repair = search_for(live, task("t", 500))
    assert isinstance(repair, Repair)
    (route,) = adopt(live, repair)
    order = live.dispatcher.fleet.track("a").order
    assert [stop.id for stop in route.stops] == ["t", "home"]
    assert check_route(route, repair.snapshot.seats[0].start, order.tasks, order.bases) == []
    assert isinstance(live.dispatcher.next_search(0), Improvement)


def test_a_route_that_fails_its_check_is_never_sent(monkeypatch):
    def reckless(problem, effort, stop=None, solve=routing.solve):
        starts = [start.model_copy(update={"battery": 2.0}) for start in problem.starts]
        return solve(replace(problem, starts=starts), effort, stop)

    live = Live(mission())
    monkeypatch.setattr(routing, "solve", reckless)
    routes = adopt(live, search_for(live, task("too far", 3000)))
    assert [route.stops for route in routes] == [()]
    assert live.status("too far").reason == "unsafe_route"


def test_a_long_search_holds_up_no_event_and_its_stale_answer_is_rebased():
    live = Live(mission())
    adopt(live, search_for(live, task("old", 500)))
    improvement = live.dispatcher.next_search(0)
    live.dispatcher.cancel("old", 0)
    (route,) = adopt(live, search_for(live, task("new", -500)))
    assert route.task_ids == ["new"]
    live.dispatcher.finish(improvement, improvement.run(), 0)
    assert adopt(live, live.dispatcher.next_search(0)) == []


def test_200_tasks_that_arrive_during_a_solve_each_get_a_state():
    live = Live(two_uavs([]))
    repair = search_for(live, task("first", 500))
    ids = [f"t{n}" for n in range(200)]
    for n, id_ in enumerate(ids):
        assert live.dispatcher.submit_task(Task(**task(id_, 12 * n)), 0).accepted
    assert live.dispatcher.next_search(0) is None
    adopt(live, repair)
    adopt(live, live.dispatcher.next_search(0))
    outcomes = [live.status(id_).reason or live.status(id_).state for id_ in ids]
    assert outcomes == ["assigned"] * 167 + ["out_of_range"] * 33


def failure(kind, subject=None):
    report = Failure(node="a", id="f", kind=kind, subject=subject)
    return lambda dispatcher: dispatcher.hear_failure(report, 0)


@pytest.mark.parametrize(
    "overtake",
    [
        lambda dispatcher: dispatcher.cancel("t", 0),
        lambda dispatcher: dispatcher.command("recalled", "a", 0),
        failure("lost"),
        failure("capability", "winch"),
        failure("task", "t"),
    ],
    ids=["cancel", "recall", "loss", "capability", "failed task"],
)
def test_an_answer_that_an_event_has_overtaken_is_not_sent(overtake):
    live = Live(mission(uavs=[uav(capabilities=["winch"])]))
    repair = search_for(live, task("t", 500, requires=["winch"]))
    overtake(live.dispatcher)
    assert adopt(live, repair) == []
    live.run()
    assert live.served() == []


def test_a_task_finished_while_a_search_is_out_is_not_flown_again():
    live = Live(mission([task("first", 100)]))
    live.run(8)
    repair = search_for(live, task("second", 500, release_s=50))
    live.run(15)
    live.dispatcher.finish(repair, repair.run(), 15)
    live.run()
    assert live.served() == ["first", "second"]


def test_a_search_that_fails_is_reported_and_blocks_no_later_one():
    live = Live(mission())
    live.dispatcher.abandon(search_for(live, task("first", 100)), "out of memory")
    live.dispatcher.submit_task(Task(**task("second", 200)), 0)
    live.run()
    assert sorted(live.served()) == ["first", "second"]
    assert "out of memory" in live.notices("error")[0]


class FailsOnce(Live):
    """The first search of this kind from 10 s on ends in an error."""

    def __init__(self, kind, flown):
        self._kind = kind
        super().__init__(flown)

    def _search(self):
        while search := self.dispatcher.next_search(self.now_s):
            if type(search) is self._kind and self.now_s >= 10:
                self._kind = None
                self.dispatcher.abandon(search, "out of memory")
            else:
                self.dispatcher.finish(search, search.run(), self.now_s)


@pytest.mark.parametrize("large", [False, True])
def test_a_lost_uavs_task_moves_with_no_new_event_after_a_failed_repair(large, monkeypatch):
    if large:
        monkeypatch.setattr(scope, "SIZES", scope.Sizes(large_fleet=0, large_work=0))
    live = FailsOnce(Repair, two_uavs([task("t", 500)], [event(10, "uav_lost", uav="a")]))
    live.advance(200)
    assert len(live.notices("error")) == 1
    assert live.outcome("t") == ("done", "b")


def test_a_job_runs_with_no_new_event_after_a_failed_search():
    job = {"id": "j", "steps": [{"cycles": 1e9}], "announce_s": 10}
    computer = {"id": "pc", "kind": "computer", "cpu_hz": 1e9}
    live = FailsOnce(JobSearch, mission(jobs=[job], devices=[computer]))
    live.advance(30)
    assert len(live.notices("error")) == 1
    assert live.outcome("j") == ("done", "pc")


def test_a_station_opens_with_no_new_event_after_a_failed_search():
    demand = {"id": "d", "position": at(400), "cycles": 1.2e9, "announce_s": 10}
    server = uav(range_m=20_000, hover_endurance_s=600, capabilities=["edge_server"])
    live = FailsOnce(Placing, mission(uavs=[server], demands=[demand]))
    live.advance(120)
    assert len(live.notices("error")) == 1
    assert [station.uav for station in live.dispatcher.stations.cover.stations] == ["a"]


def test_a_cancelled_task_takes_its_battery_swap_with_it():
    live = Live(
        mission(
            [
                task("east", 1500, deadline_s=150),
                task("west", -1500),
                task("by", -50, release_s=290),
            ]
        )
    )
    live.run(10)
    live.dispatcher.cancel("west", 10)
    live.finish()
    assert len(live.visits("a", "base")) == 1


def test_with_no_event_nothing_is_revised():
    live = Live(two_uavs([task(f"t{n}", 400 * n - 1400, 300 * (n % 3)) for n in range(8)]))
    live.finish()
    assert all(len(live.routes(id_)) <= 1 for id_ in "ab")
    assert len(live.served()) == 8
