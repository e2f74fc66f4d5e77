"""Where the nodes keep their files unless they are told otherwise."""

from collections.abc import Mapping
from pathlib import Path


def home_folder(environment: Mapping[str, str]) -> Path:
    return Path(environment.get("ROS_HOME") or Path.home() / ".ros", "uav_scheduler").absolute()
