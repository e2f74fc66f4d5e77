"""The lists of requirements that live in different files must agree."""

import tomllib

import pytest
from packaging.requirements import Requirement

from support.shared_data import REPOSITORY

PROJECT = tomllib.loads((REPOSITORY / "pyproject.toml").read_text())["project"]
ROS = [Requirement(line) for line in PROJECT["optional-dependencies"]["ros"]]


def test_messages_are_generated_against_the_versions_that_load_them():
    lines = (REPOSITORY / "cmake/requirements.txt").read_text().splitlines()
    generators = [Requirement(line) for line in lines if not line.startswith("#")]
    at_build = {each.name: each.specifier for each in generators}
    at_run = {each.name: each.specifier for each in ROS if each.name in at_build}

    assert "ros-rosidl-generator-py" in at_run
    assert at_run == {name: at_build[name] for name in at_run}


@pytest.mark.parametrize(
    ("system", "machine", "python", "has_wheels"),
    [
        ("linux", "x86_64", "3.11", True),
        ("linux", "x86_64", "3.13", True),
        ("linux", "x86_64", "3.14", False),
        ("linux", "aarch64", "3.12", False),
        ("darwin", "x86_64", "3.12", False),
        ("win32", "AMD64", "3.12", False),
    ],
)
def test_ros_wheels_are_asked_for_only_where_they_exist(system, machine, python, has_wheels):
    platform = {"sys_platform": system, "platform_machine": machine, "python_version": python}
    assert {each.marker.evaluate(platform) for each in ROS} == {has_wheels}
