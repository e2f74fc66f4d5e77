import math

import pytest
from pydantic import ValidationError

from support.hand_plans import at
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.zones import Zone

TRIANGLE = [at(0), at(10), at(0, 10)]


def test_repeated_corners_are_dropped():
    drawn = Zone(id="z", polygon=[at(0), at(10), at(10), at(0, 10), at(0)])
    assert drawn == Zone(id="z", polygon=TRIANGLE)


@pytest.mark.parametrize(
    ("fields", "complaint"),
    [
        ({}, "no whole shape"),
        ({"centre": at(0)}, "no whole shape"),
        ({"polygon": TRIANGLE, "radius_m": 5}, "both a polygon and a circle"),
        ({"polygon": [at(0), at(1), at(0)]}, "2 of the 3"),
        ({"polygon": [at(0), at(1, 1), at(5, 5)]}, "on one line"),
        ({"centre": at(0), "radius_m": 5, "margin_m": 5, "inclusion": True}, "nowhere to fly"),
    ],
)
def test_a_zone_needs_one_shape_with_an_inside(fields, complaint):
    with pytest.raises(ValidationError, match=complaint):
        Zone(id="z", **fields)


def test_a_circle_in_degrees_is_located_drawn_and_saved():
    mission = Mission(no_fly=[{"id": "z", "centre": {"lat": 37, "lon": 137}, "radius_m": 100}])
    (rim,) = mission.no_fly[0].outline()
    assert rim[0] == rim[-1]
    for corner in rim:
        assert math.hypot(corner.x, corner.y) == pytest.approx(100)
    assert Mission.model_validate_json(mission.model_dump_json()).no_fly[0].radius_m == 100
