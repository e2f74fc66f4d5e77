"""The generated world, under SDFormat's own parser, and the command that writes it."""

import json
import math
import os
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
import yaml

from support.live import at, mission, task, uav
from uav_scheduler import load_mission
from uav_scheduler.cli.main import main
from uav_scheduler.files.gazebo import gazebo_files
from uav_scheduler.resources import share_path

SMALL = share_path("examples", "small.yaml")
AWKWARD_IDS = [
    "world",
    "__root__",
    "a::b",
    "a%3A%3Ab",
    "x",
    "x ",
    "<b a='1'>&\"",
    "避難所 1",
    "\uffff",
]


def awkward():
    square = [at(100, 100), at(300, 100), at(300, 300), at(100, 300)]
    return mission(
        [task(id_, 10 * index, -40) for index, id_ in enumerate(AWKWARD_IDS)],
        [uav("world"), uav("no", 12.5), uav("x")],
        bases=[{"id": "x", "position": at(0)}],
        origin={"lat": 37.0431234, "lon": 136.9671234, "amsl_m": 42.5},
        no_fly=[
            {"id": "x", "polygon": square, "holes": [[at(150, 150), at(200, 150), at(150, 200)]]},
            {"id": "fence", "centre": at(0), "radius_m": 2000, "inclusion": True},
        ],
    )


@pytest.fixture
def sdformat(tmp_path):
    if not shutil.which("ign"):
        why = "SDFormat's checker is absent: apt-get install ignition-tools libsdformat-dev"
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(why)

    def run(option, world):
        path = tmp_path / "world.sdf"
        path.write_text(world, encoding="utf-8")
        command, home = ["ign", "sdf", option, path], os.environ | {"HOME": str(tmp_path)}
        return subprocess.run(command, capture_output=True, encoding="utf-8", env=home, check=False)

    return run


@pytest.mark.parametrize("planned", [awkward(), load_mission(share_path("examples", "flood.yaml"))])
def test_sdformat_finds_the_world_valid(sdformat, planned):
    checked = sdformat("-k", gazebo_files(planned)["world.sdf"])
    assert (checked.returncode, checked.stdout.strip()) == (0, "Valid."), checked.stderr
    assert "Warning" not in checked.stderr


def test_sdformat_would_refuse_a_broken_world(sdformat):
    world = gazebo_files(awkward())["world.sdf"]
    assert sdformat("-k", world.replace("base-x", "zone-x")).returncode != 0


def test_everything_is_at_its_place_and_nothing_is_downloaded():
    world = ElementTree.fromstring(gazebo_files(awkward(), speed=4)["world.sdf"]).find("world")
    models = {model.get("name"): model for model in world.iterfind("model")}
    assert len(models) == 1 + len(AWKWARD_IDS) + 3 + 1 + 2
    assert models["uav-no"].findtext("pose") == "12.5 0 0 0 0 0"
    assert models["task-<b a='1'>&\""].findtext("pose") == "60 -40 0 0 0 0"
    assert "task-避難所 1" in models
    walls = [
        [float(n) for n in pose.text.split()] for pose in models["zone-x"].iterfind("*/*/pose")
    ]
    assert len(walls) == 7
    assert walls[1] == pytest.approx([300, 200, 60, 0, 0, math.pi / 2])
    assert world.findtext("spherical_coordinates/latitude_deg") == "37.0431234"
    assert world.findtext("spherical_coordinates/longitude_deg") == "136.9671234"
    assert world.findtext("spherical_coordinates/elevation") == "42.5"
    assert world.findtext("physics/real_time_factor") == "4"
    assert not [element for element in world.iter() if element.tag in ("uri", "include")]


def test_the_bridge_carries_the_clock_and_each_uavs_topics_the_right_way():
    files = gazebo_files(mission(uavs=[uav("no")]))
    world = ElementTree.fromstring(files["world.sdf"]).find("world")
    clock = f"/world/{world.get('name')}/clock"
    commands, odometry = (world.findtext(f"model/plugin/{tag}") for tag in ("topic", "odom_topic"))
    assert [list(entry.values()) for entry in yaml.safe_load(files["bridge.yaml"])] == [
        ["/clock", clock, "rosgraph_msgs/msg/Clock", "gz.msgs.Clock", "GZ_TO_ROS"],
        ["no/cmd_vel", commands, "geometry_msgs/msg/Twist", "gz.msgs.Twist", "ROS_TO_GZ"],
        ["no/odom", odometry, "nav_msgs/msg/Odometry", "gz.msgs.Odometry", "GZ_TO_ROS"],
    ]


def test_the_copy_of_the_mission_differs_only_in_its_heights(tmp_path):
    flood = share_path("examples", "flood.yaml")
    assert main(["gazebo", str(flood), "--out", str(tmp_path / "new" / "sim")]) == 0
    original, copy = load_mission(flood), load_mission(tmp_path / "new" / "sim" / "mission.json")
    assert [u.cruise_height_m for u in copy.uavs] == [30, 40, 50, 60]
    assert {t.position.z for t in copy.tasks} == {20}
    heights = {"uavs": {"__all__": {"cruise_height_m"}}, "tasks": {"__all__": {"position": {"z"}}}}
    assert copy.model_dump(exclude=heights) == original.model_dump(exclude=heights)


def test_the_launch_file_is_python_and_the_same_for_every_mission():
    text = gazebo_files(awkward())["gazebo.launch.py"]
    compile(text, "gazebo.launch.py", "exec")
    assert text == gazebo_files(mission())["gazebo.launch.py"]


def test_an_edited_file_is_replaced_only_by_force_and_the_input_never(tmp_path, capsys):
    command, world = ["gazebo", str(SMALL), "--out", str(tmp_path)], tmp_path / "world.sdf"
    assert (main(command), main(command)) == (0, 0)
    world.write_text("mine")
    assert (main(command), world.read_text()) == (2, "mine")
    assert "--force" in capsys.readouterr().err
    assert main([*command, "--force"]) == 0
    assert "uav-hawk" in world.read_text()
    own = tmp_path / "mission.json"
    own.write_text(text := mission().model_dump_json(exclude_none=True))
    assert main(["gazebo", str(own), "--out", str(tmp_path), "--force"]) == 2
    assert own.read_text() == text


@pytest.mark.parametrize(
    ("uavs", "out", "words"),
    [
        ([], "sim", "nothing to fly"),
        ([uav("hawk 1")], "sim", "not a valid ROS name"),
        ([uav()], "mission.yaml", "give --out a folder"),
    ],
)
def test_bad_input_is_explained_and_nothing_is_written(tmp_path, capsys, uavs, out, words):
    path = tmp_path / "mission.yaml"
    path.write_text(yaml.safe_dump({"uavs": uavs}))
    assert main(["gazebo", str(path), "--out", str(tmp_path / out)]) == 2
    assert words in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == [path]


def test_a_file_of_zones_is_not_replaced_either(tmp_path):
    path, zones = tmp_path / "own.yaml", tmp_path / "mission.json"
    path.write_text(yaml.safe_dump({"origin": {"lat": 0, "lon": 0}, "uavs": [uav()]}))
    ring = [[0.01, 0.01], [0.02, 0.01], [0.02, 0.02], [0.01, 0.01]]
    zones.write_text(text := json.dumps({"type": "Polygon", "coordinates": [ring]}))
    main(["gazebo", str(path), "--no-fly", str(zones), "--out", str(tmp_path), "--force"])
    assert zones.read_text() == text
