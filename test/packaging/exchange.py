"""Sends a generated message to another process over DDS, and calls a generated service there.

Run by the Python of the installation on trial; exits with 0 only if both come back right.
"""

import os
import subprocess
import sys
import time

import rclpy
from rclpy.node import Node

from uav_scheduler.msg import Task
from uav_scheduler.ros.network import dds_settings
from uav_scheduler.srv import SubmitTask

PATIENCE_S = 60


def answer(node: Node) -> None:
    echo = node.create_publisher(Task, "echo", 1)
    node.create_subscription(Task, "task", echo.publish, 1)
    node.create_service(SubmitTask, "submit", lambda _, response: response)
    deadline = time.monotonic() + PATIENCE_S
    while time.monotonic() < deadline:
        rclpy.spin_once(node, timeout_sec=0.1)


def ask(node: Node) -> None:
    task = Task(id="避難所-12", payload_kg=1.5)
    echoes: list[Task] = []
    node.create_subscription(Task, "echo", echoes.append, 1)
    publisher = node.create_publisher(Task, "task", 1)
    client = node.create_client(SubmitTask, "submit")
    calls = []

    def send() -> None:
        # Repeated, because whatever is sent before discovery ends is lost.
        publisher.publish(task)
        calls.append(client.call_async(SubmitTask.Request()))

    node.create_timer(0.1, send)
    deadline = time.monotonic() + PATIENCE_S
    while not (echoes and any(call.done() for call in calls)):
        if time.monotonic() > deadline:
            sys.exit(f"no {'service response' if echoes else 'echo'} in {PATIENCE_S} s")
        rclpy.spin_once(node, timeout_sec=0.1)
    if echoes[0] != task:
        sys.exit(f"sent {task}, but received {echoes[0]}")


def main() -> None:
    os.environ.update(dds_settings(os.environ))
    rclpy.init()
    if len(sys.argv) > 1:
        answer(Node("answer", namespace=sys.argv[1]))
        return
    namespace = f"exchange_{os.getpid()}"
    with subprocess.Popen([sys.executable, __file__, namespace]) as peer:
        try:
            ask(Node("ask", namespace=namespace))
        finally:
            peer.kill()


if __name__ == "__main__":
    main()
