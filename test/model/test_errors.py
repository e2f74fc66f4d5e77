"""Pydantic's findings in plain words."""

import pytest
from pydantic import ValidationError

from support.live import at, event, task, uav
from uav_scheduler.model.errors import explain
from uav_scheduler.model.mission import Mission


@pytest.mark.parametrize(
    ("data", "advice"),
    [
        ({"tasks": [task("t", 0, rewrd=1)]}, "did you mean 'reward'?"),
        ({"tasks": [task("t", 0, cpu_hz=1)]}, "remove it"),
        ({"uavs": [uav(deadline_s=1)]}, "remove it"),
        ({"uavs": [uav(position=at(0) | {"lonn": 1})]}, "did you mean 'lon'?"),
        ({"events": [event(0, "link_lost", node="a", fors=1)]}, "did you mean 'for_s'?"),
        ({"events": [event(0, "scheduler_crash", node="a")]}, "remove it"),
        ({"uavs": [uav(speed_mps="10 m/s")]}, "with no unit, such as 12.5"),
        ({"uavs": [uav(capabilities="winch")]}, "[first, second, ...]"),
        ({"tasks": [task("t", 0, emergency="very")]}, "true or false"),
        ({"events": [{"at_s": 1}]}, "the key `kind` is required; add it"),
        ({"hurry": None}, "is blank; give it a value, or remove it"),
        ({"tasks": ["t"]}, "{key: value, ...}"),
    ],
)
def test_the_advice_fits_the_place(data, advice):
    with pytest.raises(ValidationError) as caught:
        Mission.model_validate(data)
    assert explain(caught.value, Mission).splitlines()[0].endswith(advice)
