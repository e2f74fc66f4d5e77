import html
import re
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import uav_scheduler
from support.exported_plans import SCRIPT, fleet_mission, fleet_plan
from support.hand_plans import at, stop
from support.live_missions import random_mission
from uav_scheduler.console.report import report_html, words
from uav_scheduler.console.report.fleet import fleet_of
from uav_scheduler.console.report.labels import Spot, labels_for
from uav_scheduler.model.plan import Plan


def section(plan, id_):
    return re.search(f'<section id="{id_}">(.*?)</section>', report_html(plan, "t"), re.DOTALL)[1]


def text_of(markup):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def test_the_figures_are_those_worked_out_by_hand():
    text = text_of(report_html(fleet_plan(), "t"))
    for expected in (
        "Tasks served 3 of 4",
        "Emergencies served 1 of 1",
        "Reward 6 of 7",
        "Deadlines met 2 of 3",
        "Energy used 0.7 full batteries over 7 km",
        "Last flight ends 0:06:50 3 sorties by 2 UAVs",
        "hawk 2 2 3 km 5 min 20 s 0.32 78% at home",
        "hawk 0:02:30 0:02:00 30 s",
        "mosaic laptop 0:01:30.00 0:01:00.00 30 s",
        "far needs 18 km",
        "a cost of 2 and a utility of 7",
    ):
        assert expected in text


@pytest.mark.parametrize("seed", range(5))
def test_the_energy_is_the_planner_s(seed):
    plan = uav_scheduler.plan(random_mission(seed, live=False), iterations=5)
    assert sum(flier.energy for flier in fleet_of(plan)) == pytest.approx(plan.metrics["energy"])


def test_a_weak_battery_is_not_counted_as_energy_used():
    events = [{"at_s": 10, "kind": "partial_charge", "uav": "hawk", "battery": 0.96}]
    route = fleet_plan().routes[0].model_copy(update={"measured": True})
    (flier,) = fleet_of(fleet_plan(mission=fleet_mission(events=events), routes=[route]))
    assert flier.energy == pytest.approx(0.22 + 0.06)


def test_a_task_in_a_route_can_still_miss_its_deadline():
    plan = fleet_plan(routes=[{"uav": "hawk", "stops": [stop("a", at(1000), 140, 160)]}])
    assert "Tasks: 0 of 2" in (text := text_of(section(plan, "deadlines")))
    assert "10 s late" in text


def test_a_cancelled_task_misses_no_deadline():
    plan = fleet_plan(unassigned=[{"task": "far", "reason": "cancelled"}])
    assert "Tasks: 1 of 1" in text_of(section(plan, "deadlines"))


def test_fuzzy_ranges_are_drawn_to_scale():
    markup = section(fleet_plan(), "computing")
    ranges = re.findall(r'd="M([\d.]+),[01] ([\d.]+),[01] ([\d.]+),[01]Z"', markup)
    drawn = [float(x) for corners in ranges for x in corners]
    assert [60 * x / drawn[-1] for x in drawn] == pytest.approx([0, 5, 10, 20, 35, 60], abs=0.01)


def test_north_is_up_and_both_directions_have_one_scale():
    markup = section(fleet_plan(), "map").split("</figure>")[0]
    pins = re.findall(r'translate\(([\d.]+), ([\d.]+)\)"[^>]*><title>([^:<]*)', markup)
    places = {name: complex(float(x), -float(y)) for x, y, name in pins}
    to_c, to_s1 = places["c"] - places["Base home"], places["s1"] - places["Base home"]
    assert 2000j * to_s1 / to_c == pytest.approx(40 + 80j, abs=3)


def test_a_far_task_brings_a_closer_map_of_the_routes():
    assert section(fleet_plan(), "map").count("<figure") == 2
    near = fleet_mission(tasks=fleet_mission()["tasks"][:3])
    assert section(fleet_plan(mission=near), "map").count("<figure") == 1


def test_a_zone_closed_in_flight_is_on_a_record_s_map_but_not_on_a_plan_s():
    zone = {"id": "fire", "centre": at(500), "radius_m": 50}
    mission = fleet_mission(events=[{"at_s": 90, "kind": "zone_added", "zone": zone}])
    assert "fire" not in section(fleet_plan(mission=mission), "map")
    record = fleet_plan(mission=mission, routes=[{"uav": "hawk", "measured": True}])
    assert "fire, from 0:01:30" in section(record, "map")


def test_names_on_the_map_keep_apart():
    spots = [Spot(500, 300 + 3 * n, "shelter") for n in range(12)]
    labels = labels_for(spots, 1000, first=0, from_zoom=1)
    assert len(labels) == len(spots)
    shown = [
        (label.dx, spots[i].y + label.dy) for i, label in labels.items() if label.from_zoom == 1
    ]
    assert 1 < len(shown) < len(spots)
    assert all(dx != other or abs(y - y2) >= 12 for (dx, y), (other, y2) in combinations(shown, 2))


def test_long_lists_are_folded_but_whole_and_emergencies_lead():
    tasks = [{"id": f"t{n}", "position": at(n % 40, n // 40)} for n in range(1000)]
    tasks[-1]["emergency"] = True
    left = [{"task": task["id"], "reason": "crowded_out"} for task in tasks]
    markup = section(Plan(mission={"tasks": tasks}, unassigned=left), "unserved")
    shown, folded = (re.findall(r"<th>(t\d+)", part) for part in markup.split("<details>"))
    assert (shown[0], len(shown), len(folded)) == ("t999", 12, 988)


def test_an_empty_plan_says_so():
    assert "This plan is empty" in report_html(Plan(), "t")


def test_a_clock_agrees_with_the_terminal_and_never_shows_sixty_seconds():
    assert [words.clock(59.6), words.clock(3599.96, 1)] == ["0:00:59", "1:00:00.0"]


NAMES = st.sampled_from(["a", "hawk", "home", "mosaic", SCRIPT])
TIMES = st.sampled_from([0, 1e-9, 0.3, 100, 1e15])
PLACES = st.builds(at, *[st.sampled_from([0, 1, -3000, 1e9])] * 2)
TRIANGLES = st.lists(TIMES, min_size=3, max_size=3).map(sorted)
NUMBERS = st.sampled_from([0, -1, 5, 1e-300, 1e308, None, SCRIPT])


def some(**fields):
    return st.lists(st.fixed_dictionaries(fields), max_size=3)


@settings(max_examples=40)
@given(
    mission=st.sampled_from([None, {}, fleet_mission(origin=None)]),
    routes=some(
        uav=NAMES,
        lost=st.booleans(),
        measured=st.booleans(),
        stops=some(
            kind=st.sampled_from(["task", "base", "waypoint"]),
            id=st.none() | NAMES,
            position=PLACES,
            arrive_s=TIMES,
            depart_s=TIMES,
            battery=st.sampled_from([None, -1, 0, 0.5, 1]),
        ),
    ),
    unassigned=some(task=NAMES, reason=NAMES, detail=NAMES),
    unassigned_jobs=some(job=NAMES, reason=NAMES),
    unserved_demands=some(demand=NAMES, reason=NAMES),
    assignments=some(job=NAMES, node=NAMES, start_s=TRIANGLES, finish_s=TRIANGLES),
    stations=some(id=st.none() | NAMES, uav=st.none() | NAMES, position=PLACES),
    metrics=st.dictionaries(
        st.sampled_from(["front", "uav_cost", "phone_utility", "reward_bound", "earnings"]),
        NUMBERS | st.lists(st.lists(NUMBERS, max_size=3)) | st.dictionaries(NAMES, NUMBERS),
    ),
)
def test_any_plan_that_loads_has_a_report_in_which_names_are_text(**plan):
    page = report_html(Plan.model_validate(plan), SCRIPT)
    assert page.endswith("</html>")
    assert "<script" not in page
    assert "<img" not in page
