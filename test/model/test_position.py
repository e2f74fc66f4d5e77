"""Positions, and the frame between degrees and metres."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from uav_scheduler.model.position import Origin, Position, locate

EQUATOR = Origin(lat=0, lon=0)
METRES = st.floats(-200_000, 200_000)


def test_x_is_east_and_y_is_north():
    assert EQUATOR.to_local(0, 0.01) == pytest.approx((1113.195, 0), abs=0.001)
    assert EQUATOR.to_local(0.01, 0) == pytest.approx((0, 1105.743), abs=0.001)


def test_the_date_line_is_no_barrier():
    assert Origin(lat=0, lon=179.995).to_local(0, -179.995)[0] == pytest.approx(1113.195, abs=0.001)


@given(st.floats(-89, 89), st.floats(-180, 180), METRES, METRES)
def test_metres_survive_a_trip_through_degrees(lat, lon, x, y):
    origin = Origin(lat=lat, lon=lon)
    assert origin.to_local(*origin.to_geographic(x, y)) == pytest.approx((x, y), abs=1e-4)


@pytest.mark.parametrize("given_keys", [{}, {"x": 1}, {"lat": 1}, {"z": 5}, {"x": 1, "lon": 1}])
def test_half_a_pair_is_refused(given_keys):
    with pytest.raises(ValidationError, match="incomplete"):
        Position(**given_keys)


@pytest.mark.parametrize(
    ("position", "origin", "message"),
    [
        (Position(lat=13, lon=42), Origin(lat=42, lon=13), "swapped"),
        (Position(lat=1, lon=1), None, "no origin"),
        (Position(x=0, y=0, lat=0.01, lon=0), EQUATOR, "1,106 m apart"),
    ],
)
def test_a_position_that_does_not_fit_the_frame_is_refused(position, origin, message):
    with pytest.raises(ValueError, match=message):
        locate(position, origin)
