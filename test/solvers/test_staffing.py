"""Who keeps each station of a plan, and why some demands get none."""

import pytest

from support.routing_missions import at, base, box, task, uav
from uav_scheduler import check, plan
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.work import Demand
from uav_scheduler.solvers import routing


def server(name, **fields):
    return uav(name, capabilities=["edge_server"], **fields)


def person(name, x, y=0, cycles=1.2e9):
    """With work too heavy for their own device."""
    return Demand(id=name, position=at(x, y), cycles=cycles)


def planned(fleet, demands, **sections):
    mission = Mission(bases=[base()], uavs=fleet, demands=demands, **sections)
    made = plan(mission, iterations=50)
    assert check(mission, made) == []
    return made


def reasons(made):
    return {entry.demand: entry.reason for entry in made.unserved_demands}


@pytest.mark.parametrize("uavs", [1, 3])
def test_a_demand_beyond_every_uav_is_out_of_range_even_with_uavs_to_spare(uavs):
    demands = [person("near", 400), person("far", 50_000), person("huge", 50_000, cycles=1e14)]
    made = planned([server(f"u{n}") for n in range(uavs)], demands)
    assert reasons(made) == {"far": "out_of_range", "huge": "too_slow"}


def test_so_is_one_that_only_the_way_round_a_zone_puts_beyond_them():
    demands, wall = [person("near", -400), person("far", 2000)], box("z", 900, -9000, 1000, 9000)
    made = planned([server("a"), server("b")], demands, no_fly=[wall])
    assert reasons(made) == {"far": "out_of_range"}


def test_a_demand_lacks_a_uav_if_the_one_that_could_get_there_keeps_another_station():
    fleet = [server("short", range_m=1000), server("long")]
    made = planned(fleet, [person("nearer", 2000), person("farther", -3000)])
    assert [station.uav for station in made.stations] == ["long"]
    assert reasons(made) == {"farther": "no_uav"}


def test_a_grounded_fleet_is_not_tried_uav_by_station(monkeypatch):
    solves, solve = [], routing.solve
    monkeypatch.setattr(routing, "solve", lambda *given: solves.append(1) or solve(*given))
    fleet = [server(f"u{n}") for n in range(10)]
    demands = [person(f"p{n}", 400 * n) for n in range(1, 11)]
    made = planned(fleet, demands, no_fly=[box("z", -50, -50, 50, 50)])
    assert set(reasons(made).values()) == {"out_of_range"}
    assert len(solves) < len(fleet) * len(demands)


def test_a_task_that_only_a_keeper_could_serve_is_not_called_impossible():
    fleet = [uav("plain"), server("keeper", payload_kg=5)]
    made = planned(fleet, [person("p", 400)], tasks=[task("t", -900, payload_kg=1, reward=0.01)])
    assert [(entry.task, entry.reason) for entry in made.unassigned] == [("t", "crowded_out")]
    assert made.metrics["reward_bound"] == 0.01
