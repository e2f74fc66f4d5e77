"""How long a volunteer stays."""

import pytest

from support.hand_plans import at
from uav_scheduler.model.fleet import Device
from uav_scheduler.model.offloading import Offloading

QUEUE = {"arrivals_per_s": 0.05, "served_per_s": 0.1}


@pytest.mark.parametrize(
    ("queue", "changes", "leaves_s"),
    [
        (None, {"arrived_s": -5}, None),
        (None, {"leaves_s": 7}, 7),
        (QUEUE, {}, 20),
        (QUEUE, {"arrived_s": -25}, -5),
        (QUEUE, {"arrived_s": 3, "leaves_s": 100}, 100),
        (QUEUE, {"leaves_s": 0}, 0),
        (QUEUE, {"kind": "computer"}, None),
    ],
)
def test_a_phone_leaves_when_it_says_or_else_after_the_mean_stay(queue, changes, leaves_s):
    device = Device(**{"id": "p", "kind": "phone", "position": at(0), "cpu_hz": 6e8} | changes)
    assert Offloading(relief_queue=queue).leaves_s(device) == leaves_s


@pytest.mark.parametrize("arrivals_per_s", [0.1, 0.2])
def test_a_queue_that_never_settles_is_refused(arrivals_per_s):
    with pytest.raises(ValueError, match=r"is not below served_per_s \(0.1\)"):
        Offloading(relief_queue=QUEUE | {"arrivals_per_s": arrivals_per_s})
