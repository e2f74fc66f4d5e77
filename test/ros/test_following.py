"""Which of two schedulers the console follows, on a hand-turned clock."""

from uav_scheduler.ros.console_link.following import Following


class Console:
    def __init__(self):
        self.now_s = 0.0
        self.following = Following(lambda: self.now_s)

    def after(self, seconds, at_work, obeyed=()):
        """Returns the scheduler that it then follows, and whether it warns of another."""
        for _ in range(4 * seconds):
            self.now_s += 0.25
            for id_ in at_work:
                self.following.hear_heartbeat(id_)
            for number, id_ in enumerate(obeyed):
                self.following.hear_report(f"uav{number}", id_)
            self.following.choose()
        return self.following.scheduler, self.following.has_rival


def test_the_last_heartbeat_of_a_scheduler_that_has_gone_counts_for_nothing():
    console = Console()
    console.following.hear_heartbeat(2)
    assert console.after(1, at_work=[]) == (None, False)
    assert console.after(1, at_work=[1], obeyed=[0]) == (1, False)


def test_it_keeps_to_a_silent_scheduler_for_as_long_as_the_fleet_does():
    console = Console()
    console.after(1, at_work=[1], obeyed=[1])
    assert console.after(15, at_work=[2], obeyed=[1]) == (1, True)
    assert console.after(1, at_work=[2], obeyed=[2]) == (2, False)


def test_a_divided_fleet_decides_by_majority_and_a_tie_changes_nothing():
    console = Console()
    assert console.after(1, at_work=[1, 2], obeyed=[1, 2, 2]) == (2, True)
    assert console.after(9, at_work=[1, 2], obeyed=[1, 2]) == (2, True)


def test_with_no_fleet_it_keeps_to_the_first_until_that_is_silent():
    console = Console()
    console.after(1, at_work=[2])
    assert console.after(9, at_work=[1, 2]) == (2, True)
    assert console.after(6, at_work=[1]) == (1, False)
    assert console.after(60, at_work=[]) == (1, False)
