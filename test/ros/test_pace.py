from uav_scheduler.ros.pace import Pace


def after(pace, steps, busy=False, scheduler_keeps_up=True, uavs=0):
    now_s = 0.0
    for _ in range(steps):
        if scheduler_keeps_up:
            pace.hear_scheduler(now_s, uavs)
        now_s = pace.advance(now_s, 1 / 64, busy)
    return now_s


def test_it_runs_at_the_speed_asked_for_while_all_keep_up():
    assert after(Pace(32), 64) == 32


def test_it_waits_for_a_process_that_falls_behind():
    pace = Pace(32)
    pace.hosts_s["slow"] = 10.0
    assert after(pace, 64) == 12


def test_it_slows_down_while_the_scheduler_is_busy():
    assert after(Pace(32), 64, busy=True) == 5


def test_it_goes_on_in_real_time_while_the_scheduler_is_down():
    assert after(Pace(32), 4 * 64, scheduler_keeps_up=False) == 2 + 3.5


def test_it_stays_in_real_time_until_a_restarted_scheduler_has_found_the_fleet():
    pace = Pace(32)
    after(pace, 1, uavs=2)
    after(pace, 64, scheduler_keeps_up=False)
    assert after(pace, 3 * 64, uavs=1) == 3
    assert after(pace, 2 * 64, uavs=2) == 1 + 32
