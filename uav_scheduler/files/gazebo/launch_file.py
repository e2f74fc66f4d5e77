"""The launch file. It finds the other files beside itself, so it holds none of a user's text."""

LAUNCH_TEXT = '''\
"""Gazebo, the bridge, the scheduler and the UAVs' agents.

Written by `uav-scheduler gazebo`. Further arguments go to uav_scheduler's fleet.launch.py.
"""

import os
from pathlib import Path

from launch import LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    ExecuteProcess,
    IncludeLaunchDescription,
    OpaqueFunction,
    SetEnvironmentVariable,
    Shutdown,
)
from launch.launch_description_sources import PythonLaunchDescriptionSource
from launch_ros.actions import Node

from uav_scheduler.resources import share_path
from uav_scheduler.ros.network import dds_settings

HERE = Path(__file__).resolve().parent


def processes(context):
    arguments = context.launch_configurations
    headless = [] if arguments["gui"] == "true" else ["-s"]
    fleet = {"mission": str(HERE / "mission.json"), "backend": "gazebo"}
    # Left to itself, the bridge would take commands for the models from any host.
    network = {"GZ_IP": os.environ.get("GZ_IP", "127.0.0.1"), **dds_settings(os.environ)}
    return [
        *(SetEnvironmentVariable(name, value) for name, value in network.items()),
        ExecuteProcess(
            cmd=["gz", "sim", "-r", *headless, str(HERE / "world.sdf")],
            output="screen",
            on_exit=Shutdown(),
        ),
        Node(
            package="ros_gz_bridge",
            executable="parameter_bridge",
            namespace=arguments["namespace"],
            parameters=[{"config_file": str(HERE / "bridge.yaml")}],
            output="screen",
        ),
        IncludeLaunchDescription(
            PythonLaunchDescriptionSource(str(share_path("launch", "fleet.launch.py"))),
            launch_arguments=fleet.items(),
        ),
    ]


def generate_launch_description():
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "gui", default_value="true", choices=["true", "false"], description="Open a window."
            ),
            DeclareLaunchArgument("namespace", default_value="", description="The fleet's."),
            OpaqueFunction(function=processes),
        ]
    )
'''
