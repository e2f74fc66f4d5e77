"""A process that flies Gazebo's UAVs, through `<uav>/cmd_vel` and `<uav>/odom`."""

from functools import partial

from geometry_msgs.msg import Twist, Vector3
from nav_msgs.msg import Odometry
from rclpy.executors import Executor
from rclpy.qos import qos_profile_sensor_data
from rclpy.time import Time

from uav_scheduler.model.vehicles import FakeSettings
from uav_scheduler.ros import process
from uav_scheduler.ros.clock import seconds
from uav_scheduler.ros.host import Host, load_solvers
from uav_scheduler.ros.mishaps import obey_mishaps
from uav_scheduler.sim.velocity_uav import VelocityUav
from uav_scheduler.vehicle.velocity_tracker import PERIOD_S, Pose

# Odometry this far ahead of the clock was sent before the clock was reset.
_FUTURE_S = 1.0
_PATIENCE_S = 15.0


class VelocityVehicles(Host):
    def __init__(self, _: Executor) -> None:
        super().__init__("velocity_vehicles", "gazebo", PERIOD_S)
        load_solvers()  # A model keeps to its last command for as long as this process is busy.
        self._commands = {}
        for uav in self.uavs:
            waits = self.roster.settings(uav.id, FakeSettings).needs_go_ahead
            flier = VelocityUav(uav, self.mission, self.boot, waits)
            self.host(flier, flies=True)
            self._commands[flier] = self.create_publisher(Twist, f"{uav.id}/cmd_vel", 1)
            hear = partial(self._hear_odometry, flier)
            self.create_subscription(Odometry, f"{uav.id}/odom", hear, qos_profile_sensor_data)
        obey_mishaps(self, self._commands)
        process.wall_timer(self, _PATIENCE_S, self._say_what_is_missing)

    def tick(self) -> None:
        super().tick()
        now_s = self.now_s()
        for flier, publisher in self._commands.items():
            x, y, z = flier.command(now_s)
            publisher.publish(Twist(linear=Vector3(x=x, y=y, z=z)))

    def _hear_odometry(self, flier: VelocityUav, odometry: Odometry) -> None:
        now_s = self.now_s()
        age_s = seconds(self.get_clock().now()) - seconds(Time.from_msg(odometry.header.stamp))
        if age_s > -_FUTURE_S:
            at, turn = odometry.pose.pose.position, odometry.pose.pose.orientation
            pose = Pose((at.x, at.y, at.z), (turn.x, turn.y, turn.z, turn.w))
            flier.backend.hear(now_s - age_s, pose)

    def _say_what_is_missing(self) -> None:
        topics = [f"{flier.id}/odom" for flier in self._commands if flier.backend.read() is None]
        if not self.get_clock().now().nanoseconds:
            topics = ["/clock"]
        if topics:
            self.get_logger().warning(
                f"Nothing usable on {', '.join(topics)}; check that Gazebo and ros_gz_bridge are "
                "running this mission's world, and that use_sim_time is true"
            )


def main() -> int:
    return process.run(VelocityVehicles)


if __name__ == "__main__":
    raise SystemExit(main())
