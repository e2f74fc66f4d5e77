"""A process that hosts some of a mission's fake UAVs, phones and computers."""

from rclpy.executors import Executor
from std_msgs.msg import Header

from uav_scheduler import msg
from uav_scheduler.model.vehicles import FakeSettings
from uav_scheduler.ros import process, qos
from uav_scheduler.ros.convert.hails import answer_message, hail_from
from uav_scheduler.ros.host import Host
from uav_scheduler.ros.mishaps import obey_mishaps
from uav_scheduler.sim.nodes import FakeDevice, FakeUav, fake_fleet

_TICK_S = 0.25


class FakeNodes(Host):
    def __init__(self, _: Executor) -> None:
        super().__init__("fake_nodes", "fake", _TICK_S)
        seed = process.declare(self, "seed", 0, "Seeds the time that each step takes.")
        cautious = [
            uav.id for uav in self.uavs if self.roster.settings(uav.id, FakeSettings).needs_go_ahead
        ]
        fleet = fake_fleet(self.mission, seed, self.boot, cautious)
        fakes = [fake for fake in fleet.values() if fake.id in self.ids]
        for fake in fakes:
            self.host(fake, flies=isinstance(fake, FakeUav))
        self._devices = [fake for fake in fakes if isinstance(fake, FakeDevice)]
        if self._devices:
            self._answers = self.create_publisher(msg.HailAnswer, "hail_answers", qos.TELEMETRY)
            self.create_subscription(msg.Hail, "hails", self._answer, qos.TELEMETRY)
        obey_mishaps(self, fakes)
        self._progress = self.create_publisher(Header, "sim/progress", 10)
        process.wall_timer(self, _TICK_S, self._tell_progress)

    def tick(self) -> None:
        super().tick()
        self._tell_progress()

    def _answer(self, message: msg.Hail) -> None:
        if self.knows_the_time and (hail := self.read("hails", hail_from, message)):
            for device in self._devices:
                device.advance(self.now_s())
                if answer := device.answer(hail):
                    self._answers.publish(answer_message(answer))

    def _tell_progress(self) -> None:
        """Lets the scenario hold its clock until this process is connected, and has caught up."""
        if self.knows_the_time and self.telemetry.get_subscription_count():
            stamp = self.get_clock().now().to_msg()
            self._progress.publish(Header(stamp=stamp, frame_id=self.get_name()))


def main() -> int:
    return process.run(FakeNodes)


if __name__ == "__main__":
    raise SystemExit(main())
