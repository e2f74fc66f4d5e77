"""What every node's process does: start, spin, and leave quietly."""

import os
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import rclpy
from rcl_interfaces.msg import ParameterDescriptor
from rclpy.clock import Clock, ClockType
from rclpy.exceptions import InvalidParameterTypeException
from rclpy.executors import Executor, ExternalShutdownException, SingleThreadedExecutor
from rclpy.node import Node

from uav_scheduler.interrupts import lost_interrupts_repeated
from uav_scheduler.model.errors import InputError
from uav_scheduler.ros.garbage import Collector
from uav_scheduler.ros.network import dds_settings

_SHUTDOWN_S = 0.2


def declare(node: Node, name: str, default: Any, description: str) -> Any:
    """Declare a parameter that is read once. A whole number serves where a float is expected."""
    is_float = isinstance(default, float)
    descriptor = ParameterDescriptor(
        description=description, read_only=True, dynamic_typing=is_float
    )
    try:
        value = node.declare_parameter(name, default, descriptor).value
        return float(value) if is_float else value
    except (InvalidParameterTypeException, TypeError, ValueError):
        raise InputError(f"parameter {name}: should be like {default!r}") from None


def wall_timer(node: Node, period_s: float, callback: Callable[[], None]) -> None:
    """A timer that runs on while simulated time stands still."""
    node.create_timer(period_s, callback, clock=Clock(clock_type=ClockType.STEADY_TIME))


def new_executor() -> Executor:
    try:
        from rclpy.experimental import EventsExecutor  # Several times cheaper for each message.
    except ImportError:  # Early Jazzy releases lack it.
        return SingleThreadedExecutor()
    return EventsExecutor()


def run(build: Callable[[Executor], Node]) -> int:
    """Spin the node until a signal or its own shutdown, and return the exit status."""
    node = None
    try:
        os.environ.update(dds_settings(os.environ))
        rclpy.init()
        executor = new_executor()
        with lost_interrupts_repeated():
            node = build(executor)
        collector = Collector()
        executor.add_node(node)
        # With no timeout, the events executor of rclpy 9.1.2 spins a core and runs nothing.
        while rclpy.ok():
            executor.spin_once(timeout_sec=0.2)
            collector.collect_if_due()
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except (KeyboardInterrupt, ExternalShutdownException):
        pass
    except Exception:
        # A signal shuts ROS down under whichever callback is running. Inside rclpy's C++ it may
        # surface as another error, a moment before rclpy's own thread has shut down.
        with suppress(KeyboardInterrupt):
            time.sleep(_SHUTDOWN_S)
        if rclpy.ok():
            raise
    finally:
        # Launch files pass on the Ctrl-C that the terminal has already sent.
        with suppress(KeyboardInterrupt):
            if node is not None:
                node.destroy_node()
            rclpy.try_shutdown()
    return 0
