"""What a mission accepts, and how it puts all positions in one frame."""

import re

import pytest
from pydantic import ValidationError

from support.hand_plans import at, hawk, mission
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.work import Job

STEP = {"cycles": 1}


@pytest.mark.parametrize(
    ("sections", "message"),
    [
        ({"uavs": [hawk(), hawk()]}, "uavs[1]: the id 'hawk' is repeated from uavs[0]"),
        ({"devices": [{"id": "hawk", "kind": "computer"}]}, "repeated from uavs[0]"),
        ({"devices": [{"id": "p", "kind": "phone"}]}, "needs a position and cpu_hz"),
        ({"jobs": [{"id": "j", "steps": [STEP], "source": "owl"}]}, "no UAV or device 'owl'"),
        ({"jobs": [{"id": "j", "steps": [STEP], "after_task": "b"}]}, "no task 'b'"),
        ({"jobs": [{"id": "j", "steps": [{"duration_s": {"pc": 1}}]}]}, "device 'pc'"),
        ({"jobs": [{"id": "j", "steps": [{}]}]}, "either cycles or duration_s"),
        ({"jobs": [{"id": "j", "steps": [{"cycles": [3, 2, 1]}]}]}, "out of order"),
        ({"events": [{"at_s": 1, "kind": "uav_lost", "uav": "owl"}]}, "no UAV 'owl'"),
        ({"bases": []}, "must end at a base, but the mission has none"),
        ({"version": 2}, "reads mission format 1, not 2"),
        ({"uavs": [hawk(speed_mps=float("nan"))]}, "finite"),
        ({"uavs": [hawk(id=" ")]}, "is empty"),
    ],
)
def test_a_contradiction_is_refused_by_name(sections, message):
    with pytest.raises(ValidationError, match=re.escape(message)):
        mission(**sections)


def test_every_section_is_optional_and_may_be_blank():
    assert Mission.model_validate({"uavs": None, "jobs": None}) == Mission()


def test_the_first_geographic_position_serves_as_origin():
    placed = mission(task={"position": {"lat": 37, "lon": 137}})
    assert (placed.origin.lat, placed.origin.lon) == (37, 137)
    assert placed.tasks[0].position.xyz == (0, 0, 0)
    assert placed.bases[0].position.lat == pytest.approx(37)


def test_a_mission_survives_being_written_and_read():
    placed = mission(
        origin={"lat": 37, "lon": 137}, no_fly=[{"id": "z", "polygon": [at(1), at(2), at(2, 2)]}]
    )
    assert Mission.model_validate(placed.model_dump()) == placed


def test_a_job_is_due_at_the_earlier_of_its_two_limits():
    job = Job(id="j", steps=[STEP], deadline_s=10, within_s=4)
    assert (job.due_s(1), job.due_s(8)) == (5, 10)
    assert Job(id="j", steps=[STEP]).due_s(1) is None
