"""Radio, working time, battery and rank, each with a plan that breaks that rule and no other."""

import pytest

from support.hand_plans import BACK, THERE, at, broken, mission, route, stop

# 1,000 bit/s at the edge of range, 2,322 at 50 m, and 13,288 at 1 m.
RADIO = {
    "range_m": 100,
    "bandwidth_hz": 1000,
    "transmit_power_w": 1,
    "gain_at_1m": 1,
    "noise_w": 1e-4,
}
# In range of home until 10 s, and again from 210 s. It leaves 78 % of the battery.
FLIGHT = route(THERE, BACK)


def world(*steps, uav=None, pc=None, job=None, **sections):
    computer = {"id": "pc", "kind": "computer", "position": at(0), "cpu_hz": 1} | (pc or {})
    shed = {"id": "shed", "kind": "computer", "position": at(0, 50), "cpu_hz": 1}
    jobs = [{"id": "j", "steps": steps} | (job or {})]
    return mission(
        {"cpu_hz": 1} | (uav or {}), devices=[computer, shed], jobs=jobs, radio=RADIO, **sections
    )


def rules(checked, *runs, flight=FLIGHT, measured=None):
    assignments = [
        {
            "job": "j",
            "step": n,
            "node": node,
            "start_s": start,
            "finish_s": end,
            "measured": measured,
        }
        for n, (node, start, end) in enumerate(runs)
    ]
    return broken(checked, flight | {"measured": measured}, assignments=assignments)


def sent(bits):
    return {"cycles": 1, "data_bits": bits}


@pytest.mark.parametrize(
    ("expected", "bits", "pc", "start_s"),
    [
        ([], 23_000, {}, 10),
        (["transfer"], 23_000, {}, 9.5),
        ([], 0, {"position": at(0, 151)}, 0),
        (["radio_range"], 1, {"position": at(0, 151)}, 500),
        ([], 5000, {"position": None}, 5),
        (["transfer"], 5000, {"position": None}, 4),
        ([], 2000, {"leaves_s": 1}, 50),
        (["node_leaves"], 5000, {"leaves_s": 1}, 50),
    ],
)
def test_between_computers(expected, bits, pc, start_s):
    checked = world(sent(bits), pc=pc, job={"source": "pc"})
    assert rules(checked, ("shed", start_s, start_s + 1)) == expected


@pytest.mark.parametrize(
    ("expected", "bits", "release_s", "start_s"),
    [
        ([], 15_000, 0, 2),  # At the true distance; the rate at the edge would need 15 s.
        (["transfer"], 30_000, 0, 2),
        (["radio_range"], 1000, 50, 150),
        ([], 1000, 50, 211),
        (["radio_range"], 6000, 7, 213),  # Neither contact would do alone.
    ],
)
def test_from_a_uav_in_flight(expected, bits, release_s, start_s):
    checked = world(sent(bits), job={"source": "hawk", "release_s": release_s})
    assert rules(checked, ("pc", start_s, start_s + 1)) == expected


def test_data_comes_from_the_step_before_in_every_case():
    checked = world({"cycles": [1, 2, 20]}, sent(1000))
    first = ("hawk", 0, [1, 2, 20])
    assert rules(checked, first, ("hawk", [1, 2, 20], [2, 3, 21])) == []
    assert rules(checked, first, ("pc", [2, 3, 211], [3, 4, 212])) == []
    assert rules(checked, first, ("pc", [2, 3, 21], [3, 4, 22])) == ["radio_range"]


def test_a_uav_is_in_range_while_it_climbs():
    job = {"source": "hawk", "release_s": 25}
    checked = world(sent(1000), uav={"cruise_height_m": 90}, job=job)
    flight = route(stop("a", at(1000), 160, 180), stop("home", at(0), 340))
    assert rules(checked, ("pc", 25.1, 26.1), flight=flight) == []


@pytest.mark.parametrize(
    ("expected", "limit_s", "measured"),
    [([], 8, None), (["work_limit"], 7.9, None), ([], 2, True), (["work_limit"], 1.9, True)],
)
def test_working_time(expected, limit_s, measured):
    checked = world(*[{"cycles": [1, 2, 4]}] * 2, pc={"work_limit_s": limit_s})
    assert rules(checked, ("pc", 0, 4), ("pc", 4, 8), measured=measured) == expected


TWO_SORTIES = route(THERE, stop("home", at(0), 220, 250), stop("home", at(0), 250))


@pytest.mark.parametrize(
    ("expected", "seconds", "start_s", "flight"),
    [
        ([], 58, 0, FLIGHT),
        (["compute_battery"], 59, 0, FLIGHT),
        (["compute_battery"], 59, 300, FLIGHT),
        ([], 80, 300, TWO_SORTIES),
        (["compute_battery"], 81, 300, TWO_SORTIES),
        ([], 130, 170, TWO_SORTIES),
        (["compute_battery"], 130, 150, TWO_SORTIES),
    ],
)
def test_computing_drains_the_battery_in_use(expected, seconds, start_s, flight):
    checked = world({"cycles": [1, 2, seconds]}, uav={"compute_endurance_s": 100})
    assert rules(checked, ("hawk", start_s, start_s + seconds), flight=flight) == expected


@pytest.mark.parametrize(
    ("expected", "maximum", "start_s"),
    [([], "rank", 4), (["step_order"], "component", 4), (["step_order"], "rank", 3.5)],
)
def test_the_later_time_by_rank(expected, maximum, start_s):
    checked = world({"cycles": [1, 3, 9]}, {"cycles": 1}, job_scheduling={"maximum": maximum})
    assert rules(checked, ("pc", 0, [1, 3, 9]), ("shed", start_s, start_s + 1)) == expected


@pytest.mark.parametrize(
    ("expected", "bits", "release_s", "measured"),
    [
        (["radio_range"], 1000, 18, None),
        ([], 1000, 18, True),
        (["radio_range"], 1000, 50, True),
        (["transfer"], 50_000, 0, True),
    ],
)
def test_a_real_run_knew_positions_late(expected, bits, release_s, measured):
    checked = world(sent(bits), job={"source": "hawk", "release_s": release_s})
    assert rules(checked, ("pc", release_s + 1, release_s + 2), measured=measured) == expected


@pytest.mark.parametrize(("expected", "lost_s"), [([], 10), (["step_order"], 30)])
def test_a_step_may_have_run_again_after_a_loss(expected, lost_s):
    events = [{"at_s": lost_s, "kind": "node_lost", "node": "shed"}]
    checked = world({"cycles": 1}, sent(1000), events=events)
    assert rules(checked, ("hawk", 20, 21), ("pc", 5, 6), measured=True) == expected
