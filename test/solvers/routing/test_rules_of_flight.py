"""Missions small enough to check by hand. Unless said otherwise: 10 m/s, 10 km, no reserve."""

import pytest

from support.routing_missions import base, flying, ids, problem_of, solved, task, uav
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.routing import solve


def test_two_deliveries_with_a_reload_between_them():
    tasks = [
        task("east", 1000, payload_kg=4, service_s=50, deadline_s=200, reward=3),
        task("north", 0, 2000, payload_kg=4, service_s=100, release_s=700, reward=5),
    ]
    result = solved([uav(payload_kg=5, hover_endurance_s=1000)], tasks, [base(turnaround_s=60)])
    stops = result.routes[0].stops
    assert ids(result.routes[0]) == ["east", "home", "north", "home"]
    assert [stop.arrive_s for stop in stops] == pytest.approx([100, 250, 700, 1000])
    assert [stop.depart_s for stop in stops] == pytest.approx([150, 500, 800, 1000])
    assert [stop.battery for stop in stops] == pytest.approx([0.9, 0.75, 0.8, 0.5])
    assert (result.reward, result.energy, result.cost) == pytest.approx((8, 0.75, 0.75))
    assert stops[0].position is tasks[0].position


def test_take_off_is_delayed_only_as_far_as_an_earlier_deadline_allows():
    tasks = [task("first", 1000, deadline_s=300), task("second", 1100, release_s=330)]
    result = solved([uav(hover_endurance_s=1000)], tasks)
    assert result.routes[0].start_s == pytest.approx(200)
    assert result.energy == pytest.approx(0.22 + 0.02)


def test_an_exactly_tight_mission_is_served():
    craft = uav(
        range_m=3000, reserve=0.1, hover_endurance_s=70, payload_kg=0.3, available_until_s=247
    )
    tasks = [
        task("a", 1200, service_s=7, deadline_s=127, payload_kg=0.1),
        task("b", 0, payload_kg=0.2),
    ]
    assert solved([craft], tasks, [base(turnaround_s=60)]).reward == 2


def test_a_uav_hops_from_base_to_base_to_far_work():
    bases = [base(f"b{k}", 9000 * k) for k in range(4)]
    result = solved([uav()], [task("far", 31_000)], bases)
    assert ids(result.routes[0]) == ["b1", "b2", "b3", "far", "b3"]


def test_a_uav_below_its_reserve_first_swaps_where_it_stands():
    fleet = [uav(battery=0.1, reserve=0.2)]
    result = solved(fleet, [task("a", 1000)], [base(turnaround_s=60)])
    assert ids(result.routes[0]) == ["home", "a", "home"]
    assert result.routes[0].stops[1].arrive_s == pytest.approx(160)
    assert solved(fleet, []).routes[0].stops == ()


def test_availability_bounds_the_arrival_at_a_last_task_and_not_its_service():
    craft = uav(end="anywhere", available_until_s=100)
    assert ids(solved([craft], [task("a", 1000, service_s=500)], []).routes[0]) == ["a"]


def test_climbing_counts():
    result = solved([uav(cruise_height_m=60, climb_mps=3)], [task("a", 1000)])
    assert result.routes[0].stops[0].arrive_s == pytest.approx(20 + 100 + 20)


def test_an_airborne_uav_leaves_at_once_and_lands_even_with_nothing_to_do():
    route = solved([flying(uav(), 500, time_s=40)], []).routes[0]
    assert (route.start_s, ids(route), route.stops[0].arrive_s) == (40, ["home"], 90)


@pytest.mark.parametrize("trouble", [{"reserve": 0.95}, {"available_until_s": 10}])
def test_a_uav_that_cannot_get_home_in_order_flies_straight_to_the_nearest_base(trouble):
    bases = [base("far", -500), base()]
    problem = problem_of([flying(uav(**trouble), 1000)], [task("on the way", 500)], bases)
    assert ids(solve(problem, Effort(iterations=100)).routes[0]) == ["home"]


def test_an_emergency_outranks_any_reward():
    tasks = [task("rich", 1000, deadline_s=100, reward=1e9)]
    tasks.append(task("urgent", -1000, deadline_s=100, emergency=True))
    assert solved([uav()], tasks).routes[0].task_ids == ["urgent"]


def test_identical_uavs_share_the_sorties():
    tasks = [task(f"t{k}", 1000 + k, payload_kg=1) for k in range(90)]
    problem = problem_of([uav(f"u{k}", payload_kg=15) for k in range(3)], tasks)
    result = solve(problem, Effort(iterations=8000))
    assert [len(route.task_ids) for route in result.routes] == [30, 30, 30]


def test_hurry_buys_time_with_energy():
    fleet, tasks = [uav("a"), uav("b")], [task(f"t{k}", 1000, service_s=1600) for k in range(2)]
    assert solved(fleet, tasks).energy == pytest.approx(0.2)
    hurried = solved(fleet, tasks, hurry=2)
    assert (hurried.energy, hurried.cost) == pytest.approx((0.4, 0.4 + 2 * 2 * 0.5**2))


@pytest.mark.parametrize(("price", "server", "cost"), [(0.05, "near", 0.15), (0.5, "far", 0.4)])
def test_a_task_moves_only_if_that_saves_more_than_its_price(price, server, cost):
    fleet = [uav("near", end="anywhere"), uav("far", 5000, end="anywhere")]
    result = solved(fleet, [task("a", 1000)], owners={"a": "far"}, move_price=price)
    assert [route.uav for route in result.routes if route.stops] == [server]
    assert result.cost == pytest.approx(cost)


@pytest.mark.parametrize("reward", [0, 1])
def test_tasks_at_one_spot_at_a_base_with_no_deadline_are_all_served(reward):
    tasks = [task(f"t{k}", 0, reward=reward) for k in range(60)]
    assert solved([uav()], tasks).unassigned == ()
