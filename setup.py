"""Builds the ROS messages into the wheel, and lays the wheel out as an ament prefix.

The metadata is in pyproject.toml. colcon does not run this file: it uses CMakeLists.txt.
"""

import os
import platform
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from importlib import metadata
from pathlib import Path
from xml.etree import ElementTree

from setuptools import Distribution, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CompileError

NAME = "uav_scheduler"
SOURCE = Path(__file__).resolve().parent
INDEX = "share/ament_index/resource_index"

# The same condition as the markers of the `ros` extra.
HAS_ROS_WHEELS = (
    sys.platform == "linux" and platform.machine() == "x86_64" and sys.version_info < (3, 14)
)
WITH_MESSAGES = HAS_ROS_WHEELS and os.environ.get("UAV_SCHEDULER_MESSAGES") != "0"
REMEDY = "To install the planner alone, without ROS messages, set UAV_SCHEDULER_MESSAGES=0."


def generator_requirements() -> list[str]:
    lines = (SOURCE / "cmake/requirements.txt").read_text().splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def generate_messages(build: Path, prefix: Path) -> None:
    """Run rosidl and the compiler in `build`, and install the result under `prefix`."""
    # Both arrive through setup_requires, after this file has been read once.
    import cmake
    import ninja

    if not Path(sysconfig.get_path("include"), "Python.h").is_file():
        raise CompileError(
            f"The ROS messages need Python's headers (apt install python3-dev). {REMEDY}"
        )
    # pip's isolated build keeps the generators in a prefix of its own, which is not sys.prefix.
    ros = str(Path(metadata.distribution("ros-ament-cmake").locate_file("../../..")).resolve())
    environment = os.environ | {"AMENT_PREFIX_PATH": ros, "CMAKE_PREFIX_PATH": ros}
    settings = {
        "CMAKE_BUILD_TYPE": "Release",
        "CMAKE_MAKE_PROGRAM": Path(ninja.BIN_DIR, "ninja"),
        "CMAKE_SKIP_RPATH": "ON",
        "BUILD_TESTING": "OFF",
        "Python3_EXECUTABLE": sys.executable,
        "UAV_SCHEDULER_FOR_PIP": "ON",
    }
    definitions = [f"-D{name}={value}" for name, value in settings.items()]
    for arguments in (
        ["-S", SOURCE, "-B", build, "-GNinja", "-Wno-dev", *definitions],
        ["--build", build],
        ["--install", build, "--prefix", prefix, "--strip"],
    ):
        command = [Path(cmake.CMAKE_BIN_DIR, "cmake"), *arguments]
        if subprocess.run(command, env=environment, check=False).returncode:
            raise CompileError(f"Building the ROS messages failed; the cause is above. {REMEDY}")


def data_files(root: Path, pattern: str, destination: str = "") -> list[tuple[str, list[str]]]:
    """List the matching files for setuptools, keeping their folders relative to `root`."""
    return [
        (str(destination / path.parent.relative_to(root)), [str(path)])
        for path in sorted(root.glob(pattern))
        if path.is_file() and "__pycache__" not in path.parts
    ]


class BuildMessages(build_ext):
    def run(self) -> None:
        prefix = SCRATCH / "prefix"
        # make names a lasting folder, so that unchanged messages are not compiled again.
        generate_messages(Path(os.environ.get("UAV_SCHEDULER_BUILD", SCRATCH / "cmake")), prefix)

        generated = next(prefix.glob(f"**/*-packages/{NAME}"))
        package = (SOURCE if self.editable_mode else Path(self.build_lib)) / NAME
        for folder in ("msg", "srv"):
            shutil.rmtree(package / folder, ignore_errors=True)
        for path in [*generated.glob("*/*.py"), *generated.glob("*.so")]:
            target = package / path.relative_to(generated)
            target.parent.mkdir(parents=True, exist_ok=True)
            target.unlink(missing_ok=True)  # overwriting a loaded library crashes its process
            shutil.copy(path, target)

        # The ROS wheels put the environment's lib/ on the library path. The rest of the prefix
        # is left behind, as it records the paths of this build.
        for pattern in ("lib/*.so", f"share/{NAME}/msg/*", f"share/{NAME}/srv/*"):
            self.distribution.data_files += data_files(prefix, pattern)
        self.distribution.data_files += data_files(prefix, f"{INDEX}/rosidl_interfaces/*")


class AmentDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return WITH_MESSAGES

    def has_data(self) -> bool:
        """An editable install asks by this name whether there are data files."""
        return True


def ament_files() -> list[tuple[str, list[str]]]:
    """What `ros2 launch` and `ros2 run` look for, where colcon would put it."""
    files = [(f"{INDEX}/packages", [f"cmake/ament_index/{NAME}"])]
    for pattern in ("package.xml", "config/**/*", "examples/**/*", "launch/**/*"):
        files += data_files(Path(), pattern, f"share/{NAME}")
    return files + data_files(Path("scripts"), "*", f"lib/{NAME}")


# A new folder each time, or modules deleted since the last build would end up in the wheel.
with tempfile.TemporaryDirectory() as scratch:
    SCRATCH = Path(scratch)
    setup(
        version=ElementTree.parse(SOURCE / "package.xml").findtext("version"),
        setup_requires=generator_requirements() if WITH_MESSAGES else [],
        data_files=ament_files(),
        distclass=AmentDistribution,
        cmdclass={"build_ext": BuildMessages},
        options={"build": {"build_base": str(SCRATCH / "build")}},
    )
