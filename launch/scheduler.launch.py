"""The scheduler alone, for a fleet that is started elsewhere."""

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction

from uav_scheduler.resources import share_path
from uav_scheduler.ros.launching import scheduler_actions


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            DeclareLaunchArgument("mission", description="The mission file."),
            DeclareLaunchArgument(
                "journal",
                default_value="",
                description="The journal to begin or resume. Empty: as the parameter file says.",
            ),
            DeclareLaunchArgument(
                "params_file",
                default_value=str(share_path("config", "scheduler.yaml")),
                description="The scheduler's parameters.",
            ),
            DeclareLaunchArgument("namespace", default_value="", description="One for each fleet."),
            DeclareLaunchArgument(
                "use_sim_time",
                default_value="false",
                choices=["true", "false", "True", "False"],
                description="Follow /clock.",
            ),
            OpaqueFunction(function=scheduler_actions),
        ]
    )
