"""Mission time, taken from a ROS clock that may start late, pause, or jump back."""

from rclpy.clock import Clock
from rclpy.time import Time

from uav_scheduler import msg


def seconds(time: Time) -> float:
    return float(time.nanoseconds / 1e9)


def epoch_of(status: msg.FleetStatus) -> float:
    """The ROS time at which the mission began."""
    return seconds(Time.from_msg(status.header.stamp)) - float(status.mission_time_s)


class MissionClock:
    """Never runs backwards: where ROS time does, the epoch moves with it."""

    def __init__(self, clock: Clock, epoch_s: float | None, at_least_s: float = 0.0) -> None:
        self.epoch_s = epoch_s
        # The ROS time of the last reading. It is zero until a simulator publishes `/clock`.
        self.stamp = Time()
        self._clock, self._now_s = clock, at_least_s

    @property
    def started(self) -> bool:
        return bool(self.stamp.nanoseconds)

    def now_s(self) -> float:
        self.stamp = self._clock.now()
        if self.started:
            ros_s = seconds(self.stamp)
            if self.epoch_s is None or ros_s - self.epoch_s < self._now_s - 1e-3:
                self.epoch_s = ros_s - self._now_s
            self._now_s = max(self._now_s, ros_s - self.epoch_s)
        return self._now_s
