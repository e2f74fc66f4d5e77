"""Mission files as people write and save them."""

import json

import pytest

from uav_scheduler.files import load_mission
from uav_scheduler.model.errors import InputError

FLEET = """\
uavs:
  - &usual
    id: no
    position: {x: 0, y: 012}
    speed_mps: 15
    range_m: 12_000
    cpu_hz: 6e8
    capabilities: [on, 1.10]
    end: anywhere
  - {<<: *usual, id: 007}
tasks:
  - {id: a, name: NAME, position: {x: 1, y: 2}, emergency: no, deadline_s: ~}
"""


@pytest.fixture
def load(tmp_path):
    def write_and_load(content, name="mission.yaml"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_mission(path)

    return write_and_load


def test_the_field_decides_what_a_value_means(load):
    mission = load(FLEET)
    first, second = mission.uavs
    assert (first.id, second.id, first.capabilities) == ("no", "007", ("on", "1.10"))
    assert (second.cpu_hz, second.range_m, second.position.y) == (6e8, 12_000, 12)
    assert (mission.tasks[0].emergency, mission.tasks[0].deadline_s) == (False, None)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("utf-8-sig", "山王小学校"),
        ("utf-16", "山王小学校"),
        ("utf-16-be", "Città"),
        ("utf-32", "Città"),
        ("cp932", "山王小学校"),
        ("cp1252", "Città d’Aosta"),
    ],
)
def test_encodings_and_line_ends(load, encoding, name, line_end):
    text = FLEET.replace("NAME", name).replace("\n", line_end)
    assert load(text.encode(encoding)).tasks[0].name == name


def test_text_from_a_mac_or_a_web_page_equals_typed_text(load):
    assert load(FLEET.replace(" NAME", "\xa0Cafe\u0301")).tasks[0].name == "Caf\xe9"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("# nothing yet\n", "is empty"),
        ("- id: a\n", "line 1: holds a list"),
        ("hurry: 1\nhurry: 2\n", "line 2: the key 'hurry' is repeated from line 1"),
        ("hurry: 1:30\n", r"line 1: hurry: .*'1:30'"),
        ("hurry: true\n", "line 1: hurry: should be a valid number"),
        ("hurry: .inf\n", "line 1: hurry"),
        ("hurry: 1\n---\nhurry: 2\n", "line 2: a second document"),
        ("uavs:\n\t- id: a\n", "line 2.*not tabs"),
        ("uavs: [\n", "not valid YAML"),
        ("uavs: &loop [*loop]\n", "line 1: nothing above is marked &loop"),
        ("uavs: " + "[" * 500 + "]" * 500, "nested too deeply"),
        ("hurry: 1\nuavs: \x07\n", "line 2: has a control character"),
        (FLEET.replace("speed_mps", "sped_mps"), r"line 5: uavs\[0\].sped_mps: .*'speed_mps'"),
        (FLEET.replace("007", "no"), r"line 10: uavs\[1\]: the id 'no' is repeated"),
        (FLEET.replace("NAME", "Школа номер").encode("cp1251"), "line 12: .*save it as UTF-8"),
        (b"\x00\x00\x01\x02" * 9, "NUL"),
    ],
    ids=lambda value: repr(value[:20]),
)
def test_bad_yaml_names_the_file_the_place_and_the_cause(load, content, message):
    with pytest.raises(InputError, match=f"mission.yaml.*{message}"):
        load(content)


@pytest.mark.parametrize(
    ("levels", "message"), [(25, "unknown key"), (26, "line 2: is nested too")]
)
def test_an_alias_counts_as_deep_as_what_it_stands_for(load, levels, message):
    with pytest.raises(InputError, match=message):
        load(f"a: &a {'[' * 25}{']' * 25}\nb: {'[' * levels}*a{']' * levels}")


def test_json_gives_the_same_mission(load):
    mission = load(FLEET)
    assert load(json.dumps(mission.model_dump(), indent="\t"), "mission.json") == mission


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{\n"hurry": true}', "line 2: hurry: should be a valid number"),
        ('{"hurry": 1,\n"hurry": 2}', "line 2: the key 'hurry' is repeated"),
        ('{"hurry": 1,\n', "line 2, column 1: is not valid JSON"),
        ('{"hurry": NaN}', "finite"),
        ("[" * 100_000, "nested too deeply"),
    ],
    ids=lambda value: repr(value[:20]),
)
def test_bad_json_names_the_file_the_place_and_the_cause(load, content, message):
    with pytest.raises(InputError, match=f"mission.json.*{message}"):
        load(content, "mission.json")


def test_a_missing_file_or_a_folder_is_bad_input(tmp_path):
    for path in (tmp_path, tmp_path / "absent.yaml"):
        with pytest.raises(InputError, match="cannot be read"):
            load_mission(path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("hurry: .nan", "hurry: is NaN"),
        ("hurry: nan", "hurry: is NaN"),
        ("hurry: -.inf", "hurry: is infinite"),
        ("hurry: 1e999", "hurry: is infinite"),
        ("hurry: -1", "hurry: .*cannot be negative"),
        ("routes: []", "is a plan, not a mission"),
        ("events: [{at_s: 1, kind: boom}]", "no kind 'boom'; use one of 'uav_lost'"),
        (
            "origin: {lat: 37, lon: 137}\ntasks: [{id: a, position: {x: 675000, y: 4100000}}]",
            r"line 2: tasks\[0\].*4,155 km from the origin",
        ),
        ("origin: {lat: 136.9, lon: 37}", "origin.lat: .*swapped"),
        (
            "origin: {lat: 42, lon: 13}\nbases: [{id: b, position: {lat: 13, lon: 42}}]",
            r"line 2: .*km from the origin.*look swapped",
        ),
        ("start: 0800", "line 1: start: '0800' is not a date and time"),
        ("start: 08:00", "line 1: start: '08:00' is not a date and time"),
        ("start: 01/02/2024 08:00", "line 1: start: .*--date-order"),
    ],
)
def test_an_impossible_value_is_called_what_it_is(load, content, message):
    with pytest.raises(InputError, match=message):
        load(content)


def test_the_start_is_the_missions_unless_one_is_given(tmp_path):
    mission, tasks = tmp_path / "mission.yaml", tmp_path / "tasks.csv"
    mission.write_text("start: 2024-01-09 08:00")
    tasks.write_text("x,y,deadline\n1,2,09:00\n")
    assert load_mission(mission, [tasks]).tasks[0].deadline_s == 3600
    later = load_mission(mission, [tasks], start="2024-01-10 08:45-05:00")
    assert (later.start.isoformat(), later.tasks[0].deadline_s) == (
        "2024-01-10T08:45:00-05:00",
        900,
    )


def test_zones_join_the_missions_own_and_all_get_the_margin(tmp_path):
    mission, zones = tmp_path / "mission.yaml", tmp_path / "zones.geojson"
    mission.write_text(
        "origin: {lat: 0, lon: 0}\n"
        "no_fly: [{id: own, centre: {x: 0, y: 0}, radius_m: 9, margin_m: 5}]"
    )
    properties = {"id": "mast", "radius_m": 50, "margin_m": 80}
    geometry = {"type": "Point", "coordinates": [0.01, 0]}
    zones.write_text(json.dumps({"features": [{"properties": properties, "geometry": geometry}]}))
    own, mast = load_mission(mission, no_fly=[zones], no_fly_margin_m=30).no_fly
    assert (own.margin_m, mast.margin_m, round(mast.centre.x)) == (30, 80, 1113)
    with pytest.raises(InputError, match=r"zones\.geojson, zone 1: the id 'mast' is repeated"):
        load_mission(mission, no_fly=[zones, zones])


def test_a_zone_that_an_event_adds_gets_the_margin_too(tmp_path, caplog):
    zone = "{id: z, centre: {x: 0, y: 0}, radius_m: 9}"
    (tmp_path / "m.yaml").write_text(f"events: [{{at_s: 1, kind: zone_added, zone: {zone}}}]")
    assert load_mission(tmp_path / "m.yaml", no_fly_margin_m=30).events[0].zone.margin_m == 30
    assert not caplog.text
