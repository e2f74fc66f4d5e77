"""A node's id is part of its topics' names, so it has to be a valid ROS name."""

import re

from uav_scheduler.model.errors import InputError
from uav_scheduler.model.mission import Mission

_ROS_NAME = re.compile(r"(?!.*__)[A-Za-z_][A-Za-z0-9_]{0,99}")


def require_ros_name(name: str, what: str = "the id") -> None:
    if not _ROS_NAME.fullmatch(name):
        raise InputError(
            f"{what} {name!r} is not a valid ROS name; use up to 100 letters, digits and single "
            "underscores, and do not begin with a digit"
        )


def require_ros_names(mission: Mission, file: object) -> None:
    for section in ("uavs", "devices"):
        for index, node in enumerate(getattr(mission, section)):
            require_ros_name(node.id, f"{file}: {section}[{index}]: the id")
