"""The scheduler with fake UAVs and phones, which fly a mission to its end."""

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction

from uav_scheduler.resources import share_path
from uav_scheduler.ros.launching import fake_fleet_actions


def generate_launch_description() -> LaunchDescription:
    arguments = {
        "mission": (share_path("examples", "flood.yaml"), "The mission file."),
        "speed": (30, "Simulated seconds in a real one, at most."),
        "journal": ("", "A new file to keep the journal in. Empty: a temporary one."),
        "params_file": (share_path("config", "scheduler.yaml"), "The scheduler's parameters."),
        "namespace": ("", "One for each fleet."),
    }
    return LaunchDescription(
        [
            *(
                DeclareLaunchArgument(name, default_value=str(default), description=description)
                for name, (default, description) in arguments.items()
            ),
            OpaqueFunction(function=fake_fleet_actions),
        ]
    )
