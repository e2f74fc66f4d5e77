"""Circles, fences, margins, outlines as people draw them, and the ways out."""

import math
import random
from dataclasses import replace
from itertools import pairwise

import pytest

from support.routing_missions import (
    base,
    box,
    flying,
    ids,
    problem_of,
    random_problem,
    solved,
    task,
    uav,
    violations,
)
from support.zone_shapes import any_fence, any_zone, circle, deepest_m, depth_m, ring
from uav_scheduler.model.zones import Zone
from uav_scheduler.solvers.effort import Effort
from uav_scheduler.solvers.routing import solve

FAR = [task("a", 1000)]


def changed(zone, **fields):
    return zone.model_copy(update=fields)


def planned(craft, tasks, zones, bases=None):
    return solved([craft], tasks, bases, iterations=20, zones=zones)


def path_of(route, *start):
    return [start or (0, 0), *(stop.position.xyz[:2] for stop in route.stops)]


def metres_to_task(zones):
    (route,) = planned(uav(), FAR, zones).routes
    assert deepest_m(zones, path_of(route)) <= 0
    return 10 * next(stop.arrive_s for stop in route.stops if stop.kind == "task")


def round_disc_m(radius_m):
    return 2 * math.sqrt(500**2 - radius_m**2) + 2 * radius_m * math.asin(radius_m / 500)


@pytest.mark.parametrize(("radius_m", "margin_m"), [(300, 0), (200, 100), (5, 0), (450, 40)])
def test_the_way_round_a_circle_is_two_tangents_and_an_arc(radius_m, margin_m):
    flown_m = metres_to_task([circle("z", 500, 0, radius_m, margin_m=margin_m)])
    assert 0 <= flown_m - round_disc_m(radius_m + margin_m) < 1.5


def test_a_margin_is_round_at_a_corner():
    spike = Zone(id="z", polygon=ring((500, 0), (499, -4000), (501, -4000)), margin_m=200)
    assert 0 <= metres_to_task([spike]) - round_disc_m(200) < 1


def test_thousands_of_corners_cost_little_distance():
    dice, angles = random.Random(0), (math.tau * k / 5000 for k in range(5000))
    spokes = [(angle, 300 - dice.random()) for angle in angles]
    coast = ring(*((500 + r * math.cos(a), r * math.sin(a)) for a, r in spokes))
    (route,) = planned(uav(), FAR, [Zone(id="z", polygon=coast, margin_m=20)]).routes
    assert route.stops[-1].arrive_s * 5 == pytest.approx(round_disc_m(320), rel=0.005)


@pytest.mark.parametrize("winding", [1, -1])
def test_a_route_keeps_inside_a_concave_fence(winding):
    corners = [(-50, -50), (400, -50), (500, 300), (600, -50), (1050, -50), (500, 2000)]
    fence = Zone(id="z", polygon=ring(*corners[::winding]), inclusion=True)
    assert metres_to_task([fence]) == pytest.approx(2 * math.hypot(500, 300), abs=0.3)


def test_of_several_fences_only_what_all_share_is_open():
    fences = [circle(name, x, 0, 500, inclusion=True) for name, x in (("w", -300), ("e", 300))]
    tasks = [task("both", 0, 300), task("west", -600), task("east", 600), task("far", 9e4)]
    details = {entry.task: entry.detail for entry in planned(uav(), tasks, fences).unassigned}
    assert details.keys() == {"west", "east", "far"}
    assert "outside the fence 'e'" in details["west"]


def test_a_hole_is_open_to_a_fleet_that_is_based_in_it():
    hole = box("hole", -200, -200, 200, 200).polygon
    zone = changed(box("z", -900, -900, 900, 900), holes=(hole,))
    result = planned(uav(), [task("in", 150), task("on", 500), task("out", 1000)], [zone])
    assert result.routes[0].task_ids == ["in"]
    assert {entry.reason for entry in result.unassigned} == {"no_fly_zone"}


def test_the_middle_of_a_pentagram_is_closed_as_a_zone_and_as_a_fence():
    tips = ring(
        *(
            (500 * math.cos(k * 0.4 * math.tau), 500 * math.sin(k * 0.4 * math.tau))
            for k in range(5)
        )
    )
    for inclusion in (False, True):
        zone = Zone(id="z", polygon=tips, inclusion=inclusion)
        assert planned(uav(), [task("a", 10)], [zone]).reward == 0


@pytest.mark.parametrize(
    ("craft", "zone", "detail"),
    [
        (uav(), circle("z", 1100, 0, 80, margin_m=30), "lies 20.0 m from no-fly zone 'z', within"),
        (uav(), circle("z", -100, 0, 80, margin_m=30), "no base is open: 'home' lies 20.0 m"),
        (uav(y=300), circle("z", 0, 400, 80, margin_m=30), "hawk cannot take off 20.0 m from"),
        (uav(), circle("z", 1100, 0, 99.8), "0.2 m from no-fly zone 'z', closer than routes go"),
        (uav(), circle("z", 0, 0, 1020, inclusion=True, margin_m=30), "20.0 m from the fence 'z'"),
        (uav(), changed(box("z", -9, -9, 9, 9), inclusion=True, margin_m=50), "outside the fence"),
    ],
)
def test_a_margin_is_closed_and_the_reason_says_by_how_much(craft, zone, detail):
    result = planned(craft, FAR, [zone])
    assert result.routes[0].stops == ()
    assert result.unassigned[0].reason == "no_fly_zone"
    assert detail in result.unassigned[0].detail


@pytest.mark.parametrize(
    ("zone", "out_m"),
    [
        (circle("z", 500, 0, 300, margin_m=50), 250),
        (circle("z", 500, 0, 80, margin_m=50), 30),
        (circle("z", 0, 0, 200, inclusion=True, margin_m=50), 450),
    ],
    ids=["in a circle", "in its margin", "outside a fence"],
)
def test_a_caught_uav_takes_the_shortest_way_out(zone, out_m):
    (route,) = planned(flying(uav(), 600), [], [zone]).routes
    assert route.stops[0].arrive_s * 10 == pytest.approx(out_m, abs=0.6)
    assert deepest_m([zone], path_of(route)[1:]) <= 0


def test_the_way_back_into_a_fence_goes_round_other_zones():
    between = circle("fire", 600, 0, 100, margin_m=20)
    zones = [circle("fence", 0, 0, 200, inclusion=True), between]
    (route,) = planned(flying(uav(), 1000), [], zones).routes
    assert deepest_m([between], path_of(route, 1000, 0)) <= 0
    assert route.stops[-1].arrive_s * 10 < 1040


def test_the_way_out_is_not_into_a_hole_with_no_base():
    zone = changed(box("z", 400, -900, 2000, 900), holes=(box("hole", 710, -50, 800, 50).polygon,))
    result = planned(flying(uav(), 700), [task("a", 100)], [zone])
    assert result.routes[0].stops[0].position.xyz == pytest.approx((400, 0, 0), abs=0.1)
    assert ids(result.routes[0]) == [None, "a", "home"]


def test_a_forced_landing_enters_where_the_zone_is_thinnest_and_goes_round_the_rest():
    over_base, between = box("z", -50, -500, 500, 500), circle("fire", 750, 0, 100)
    (route,) = planned(flying(uav(), 1000), [], [over_base, between]).routes
    path = path_of(route, 1000, 0)
    assert path[-2] == pytest.approx((-50, 0), abs=0.1)
    assert deepest_m([over_base, between], path[:-1]) <= 0


def test_a_uav_over_its_only_base_lands_at_once():
    (route,) = planned(flying(uav(), 30), [], [circle("z", 0, 0, 500)]).routes
    assert ids(route) == ["home"]


def test_an_open_base_is_preferred_to_a_near_one():
    bases = [base(), base("far", 3000)]
    (route,) = planned(flying(uav(), 200), [], [circle("z", 0, 0, 100)], bases).routes
    assert ids(route) == ["far"]


def test_a_uav_that_would_fall_on_the_way_round_cuts_across_and_is_reported():
    wall = box("wall", 400, -5000, 600, 5000)
    problem = problem_of([flying(uav(reserve=0.2), 1000, battery=0.5)], [], zones=[wall])
    result = solve(problem, Effort(iterations=0))
    assert ids(result.routes[0]) == ["home"]
    assert [violation.rule for violation in violations(problem, result)] == ["no_fly"]


@pytest.mark.parametrize("seed", range(20))
def test_uavs_caught_among_overlapping_zones_get_routes_that_pass(seed):
    dice = random.Random(seed)

    def spot():
        return dice.uniform(-600, 600), dice.uniform(-600, 600)

    zones = [any_zone(dice, f"z{n}", *spot(), 350, dice.choice((0, 20, 60))) for n in range(5)]
    zones += [any_fence(dice, 700, 20)] * (seed % 2)
    fleet = [flying(uav(f"u{n}", end="base" if n else "anywhere"), *spot()) for n in range(4)]
    tasks = [task(f"t{n}", *spot()) for n in range(6)]
    problem = problem_of(fleet, tasks, [base("home", *spot())], zones=zones)
    assert violations(problem, solve(problem, Effort(iterations=0))) == []


@pytest.mark.parametrize("seed", range(30))
def test_random_zones_are_kept_out_of(seed):
    dice = random.Random(seed)
    spots = [(dice.uniform(-2000, 2000), dice.uniform(-2000, 2000)) for _ in range(6)]
    zones = [
        any_zone(dice, f"z{n}", *s, 600, dice.choice((0, 0.3, 60))) for n, s in enumerate(spots)
    ]
    zones += [any_fence(dice, 2300, dice.choice((0, 50)))] * (seed % 2)
    problem = replace(random_problem(seed, 15, 3), zones=zones)
    result = solve(problem, Effort(iterations=20))
    assert violations(problem, result) == []
    for route, start in zip(result.routes, problem.starts, strict=True):
        path = path_of(route, *start.position.xyz[:2])
        flown = [leg for leg in pairwise(path) if leg[0] != leg[1]]
        assert all(deepest_m(zones, leg) < 1e-6 for leg in flown)
    places = {work.id: work.position.xyz for work in problem.tasks}
    for entry in result.unassigned:
        depth = max(depth_m(zone, [places[entry.task]])[0] for zone in zones)
        assert entry.detail.startswith("lies") == (depth > 0) or -2 < depth <= 0
