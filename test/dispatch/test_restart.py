"""How soon routes flow again after a restart, when the plan in force still stands."""

import pytest

from support.live import REAL_LINKS, Live, event, mission, task, uav
from uav_scheduler.dispatch.settings import DispatchSettings


@pytest.mark.parametrize(
    "mishaps", [[], [event(1, "uav_lost", uav="b")], [event(1, "link_lost", node="b", for_s=90)]]
)
def test_a_new_revision_goes_out_with_no_wait_for_a_uav_that_was_gone_before(mishaps):
    uavs = [uav("a"), uav("b", range_m=100)]
    live = Live(mission([task("far", 1000)], uavs, mishaps), settings=REAL_LINKS)
    live.run(20)
    before = live.routes("a")[-1]
    live.restart_scheduler()
    live.run(22)
    assert live.routes("a")[-1].revision > before.revision
    assert live.routes("a")[-1].route.task_ids == before.route.task_ids


def test_a_uav_that_fell_silent_with_the_scheduler_holds_up_nobody_and_keeps_its_task():
    tasks = [task("east", 1900), task("west", -1900)]
    uavs = [uav("a", 1000, range_m=4000), uav("b", -1000, range_m=4000)]
    silence = [event(20, "link_lost", node="b", for_s=30)]
    live = Live(mission(tasks, uavs, silence), settings=DispatchSettings(muster_s=30))
    live.run(20)
    before = live.routes("a")[-1]
    live.restart_scheduler()
    live.run(23)
    assert live.routes("a")[-1].revision > before.revision
    assert live.outcome("west") == ("assigned", "b")
