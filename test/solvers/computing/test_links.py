"""When two nodes can talk, and how fast."""

import math

import pytest

from uav_scheduler.model.radio import Radio
from uav_scheduler.solvers.computing import Itinerary, Links

# The signal is as strong as the noise at 100 m, so the edge of range carries 1,000 bit/s.
RADIO = Radio(range_m=100, bandwidth_hz=1000, transmit_power_w=1, gain_at_1m=1, noise_w=1e-4)
PLACES = {
    "home": Itinerary([(0, 0, 0)]),
    "near": Itinerary([(0, 30, 40), (9, 30, 40)]),
    "far": Itinerary([(0, 500, 60)]),
    "hawk": Itinerary([(10, 0, 0), (15, 50, 0), (110, 1000, 0), (210, 0, 0)]),
    "kite": Itinerary([(10, 1000, 0), (110, 0, 0)]),
}
LINKS = Links(RADIO, PLACES)


def test_a_pair_that_stands_still_gets_its_true_rate_and_any_other_the_slowest():
    assert LINKS.rate_bps("home", "near") == pytest.approx(1000 * math.log2(5))
    assert LINKS.rate_bps("home", "far") is None
    assert LINKS.rate_bps("home", "hawk") == pytest.approx(1000)
    assert LINKS.rate_bps("far", "nowhere") == pytest.approx(1000)


def test_the_slower_node_sets_the_slowdown():
    links = Links(RADIO, PLACES, {"home": 4, "hawk": 2})
    assert links.rate_bps("hawk", "home") == pytest.approx(250)


@pytest.mark.parametrize(
    ("other", "from_s", "seconds", "arrival_s"),
    [
        ("home", 0, 19, 19),  # Across the take-off and a turn.
        ("home", 5, 19, 219),  # Too long for what is left of the first contact.
        ("far", 0, 15, 67),  # In range from x = 420 to 580.
        ("far", 60, 15, 167),
        ("far", 0, 17, None),
        ("kite", 0, 10 - 1e-6, 65),  # Head on, at twice the speed.
        ("nowhere", 100, 500, 600),
    ],
)
def test_data_arrives_after_the_first_contact_that_is_long_enough(
    other, from_s, seconds, arrival_s
):
    assert LINKS.arrival_s("hawk", other, from_s, seconds) == pytest.approx(arrival_s)
