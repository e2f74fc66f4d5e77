"""The queue at a relief centre, as the checker sees it."""

import pytest

from support.hand_plans import BACK, THERE, at, broken, mission, route


@pytest.mark.parametrize(
    ("expected", "phone", "measured"),
    [
        ([], {"arrived_s": -19}, False),
        (["node_leaves"], {"arrived_s": -19.5}, False),
        ([], {"arrived_s": -19.5}, True),
        ([], {"arrived_s": -19.5, "leaves_s": 5}, False),
    ],
)
def test_a_plan_may_not_count_on_a_phone_beyond_its_expected_stay(expected, phone, measured):
    world = mission(
        devices=[{"id": "p", "kind": "phone", "position": at(0, 20), "cpu_hz": 1e9} | phone],
        jobs=[{"id": "j", "steps": [{"cycles": 1e9}]}],
        offloading={"relief_queue": {"arrivals_per_s": 0.05, "served_per_s": 0.1}},
    )
    step = {"job": "j", "node": "p", "start_s": 0, "finish_s": 1, "measured": measured}
    assert broken(world, route(THERE, BACK), assignments=[step]) == expected
