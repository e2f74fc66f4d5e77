"""The console's node."""

from rclpy.executors import Executor
from rclpy.node import Node

from uav_scheduler.ros import process
from uav_scheduler.ros.console_link.commands import Commands
from uav_scheduler.ros.console_link.receiver import Receiver
from uav_scheduler.ros.console_link.watcher import Watcher

_TICK_S = 0.2


class ConsoleNode(Node):
    def __init__(self, executor: Executor, namespace: str) -> None:
        super().__init__("console", namespace=namespace)
        self.commands = Commands(self, executor)

    def report_to(self, watcher: Watcher) -> None:
        receiver = Receiver(self, watcher)

        def tick() -> None:
            receiver.drain()
            watcher.tick(self.commands.can_inject, receiver.hears_rival)

        process.wall_timer(self, _TICK_S, tick)
