"""Files of tasks, in every format and as people really save them."""

import json

import pytest

from support.task_files import KML, geojson, point, unzipped, workbook, zipped
from uav_scheduler.files import load_mission
from uav_scheduler.model.errors import InputError

EXPECTED = [("007", 37.04, 136.97, 1250), ("b", 37.05, 136.96, 2.5)]
CLEAN = "id,lat,lon,reward\n007,37.04,136.97,1250\nb,37.05,136.96,2.5\n"


@pytest.fixture
def load(tmp_path):
    def write_and_load(content, name="tasks.csv", fleet="version: 1", **options):
        (tmp_path / "fleet.yaml").write_text(fleet)
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_mission(tmp_path / "fleet.yaml", [tmp_path / name], **options).tasks

    return write_and_load


HEADER = ["ID", "Lat", "Lon", "Reward"]
FEATURES = [
    {"id": name, "properties": {"reward": reward}, "geometry": point(lon, lat, 55)}
    for name, lat, lon, reward in EXPECTED
]
SAME_TASKS = {
    "clean.csv": CLEAN,
    "tabs.txt": CLEAN.replace(",", "\t").encode("utf-16"),
    "european.csv": "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
    "titled.csv": "Shelters, 9 January\n\n" + CLEAN.replace("\nb", "\n,,,\nb"),
    "thousands.csv": CLEAN.replace("1250", '"1,250"'),
    "long.csv": CLEAN.replace("id,lat,lon", "Record, LATITUDE (°), Lng"),
    "japanese.csv": CLEAN.replace("lat,lon,reward", "緯度,経度,人数_1月9日").encode("cp932"),
    "euc.csv": CLEAN.replace("lat,lon,reward", "緯度,経度,人数").encode("euc_jp"),
    "jis.csv": CLEAN.replace("lat,lon,reward", "緯度,経度,人数").encode("iso2022_jp"),
    "pasted.csv": f"```csv\n{CLEAN}```\n",
    "gps.csv": CLEAN.replace("lat,lon", "GPS Latitude,lon_dd"),
    "one-column.csv": "id;Coordinates;reward\n007;37.04, 136.97;1250\nb;(37.05 136.96);2.5\n",
    "wide-digits.csv": CLEAN.replace("1250", "１２５０"),
    "book.xlsx": workbook(notes=[["Read me"]], list=[["Shelters"], [], HEADER, *EXPECTED]),
    "map.geojson": json.dumps({"type": "FeatureCollection", "features": FEATURES}),
    "map.kml": KML,
    "map.kmz": zipped({"doc.kml": KML}),
}


@pytest.mark.parametrize("name", SAME_TASKS)
def test_every_form_gives_the_same_tasks(load, name):
    tasks = load(SAME_TASKS[name], name)
    assert [(t.id, t.position.lat, t.position.lon, t.reward) for t in tasks] == EXPECTED
    assert {task.position.z for task in tasks} == {0}


def test_any_field_can_be_a_column_or_a_default(load):
    table = "E,N,z,needs,Emergency,service_s,標高\n5,6,7,winch; camera,Yes,30 s,99\n50,6,,,no,,99\n"
    columns = {"x": "E", "y": "N", "requires": "need"}
    first, second = load(table, columns=columns, defaults={"service_s": "60", "z": "20"})
    assert (first.position.xyz, second.position.xyz) == ((5, 6, 7), (50, 6, 20))
    assert (first.requires, first.emergency, first.service_s) == (("winch", "camera"), True, 30)
    assert (second.requires, second.emergency, second.service_s) == ((), False, 60)


def test_a_script_may_give_one_file_and_defaults_that_are_not_text(tmp_path):
    (tmp_path / "fleet.yaml").write_text("version: 1")
    (tmp_path / "tasks.csv").write_text(CLEAN)
    defaults = {"requires": ["winch", "camera"], "emergency": True, "payload_kg": 1.125}
    task, _ = load_mission(
        tmp_path / "fleet.yaml", str(tmp_path / "tasks.csv"), defaults=defaults
    ).tasks
    assert (task.requires, task.emergency, task.payload_kg) == (("winch", "camera"), True, 1.125)


def test_made_ids_differ_and_survive_sorting_and_new_rows(load):
    before = [task.id for task in load("x,y\n1,2\n30,4\n30,4\n")]
    after = [task.id for task in load("x,y\n9,9\n30,4\n1,2\n")]
    assert len(set(before)) == 3
    assert after[1:] == [before[1], before[0]]


def test_a_projected_geojson_is_transformed(load):
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32633"}}
    [task] = load(geojson(point(500_000, 0), crs=crs), "utm.geojson")
    assert (task.position.lat, task.position.lon) == pytest.approx((0, 15))


def test_a_job_may_follow_a_task_from_a_file(load):
    assert len(load(CLEAN, fleet="jobs: [{id: j, after_task: b, steps: [{cycles: 1}]}]")) == 2


@pytest.mark.parametrize(
    ("content", "options", "warning"),
    [
        ("name,x,y\na,1,2\nb,30,4\nSum,31,6\n", {}, "line 4: looks like a row of totals"),
        ("x,y,Service\n1,2,15\n", {}, "'Service' is not used"),
        (workbook(a=[HEADER, *EXPECTED], b=[["to"], ["do"]]), {}, "no positions on the sheets 'b'"),
        (CLEAN.replace("2.5", ""), {}, "line 3, column 'reward': is blank"),
        ("x,y\n1,2\n", {"columns": {"reward": "人数"}}, "has no column '人数'"),
        ("x,y,name\n1,2,Café\n".encode("cp1252"), {}, "read as cp1252"),
        (CLEAN, {"fleet": "bases: [{id: b, position: {x: 0, y: 0}}]"}, "no origin"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_doubt_is_logged(load, caplog, content, options, warning):
    load(content, **options)
    assert warning in caplog.text


BAD_FILES = {
    "blank.csv": (CLEAN.replace("37.05", ""), "line 3, column 'lat': is blank"),
    "nowhere.csv": (CLEAN + "c,,,1252\n", "line 4.*no position"),
    "total.csv": (CLEAN + "Total,74,273,1252\n", 'line 4: .*totals.*--skip "id=Total"'),
    "serial.csv": ("x,y,due\n1,2,45306.75\n", "format the column as dates"),
    "words.csv": (CLEAN.replace("2.5", "約30"), "line 3, column 'reward': '約30' is not a number"),
    "weight.csv": ("x,y,service_s\n1,2,5 kg\n", "'5 kg' is not a number"),
    "negative.csv": (CLEAN.replace("2.5", "-1"), "line 3, column 'reward'.*greater"),
    "swapped.csv": (CLEAN.replace("lat,lon", "lon,lat"), "line 2, column 'lat'.*swapped"),
    "far.csv": (CLEAN.replace("37.05", "3.705"), "line 3: .*km from the origin"),
    "twice.csv": (CLEAN.replace("b,", "007,"), "line 3: the id '007' is repeated from .*line 2"),
    "shifted.csv": (CLEAN.replace("2.5", "2,5"), "line 3: has 5 cells under 4 headers"),
    "quote.csv": (CLEAN.replace("007", '"007'), "line 2: a quoted value"),
    "ambiguous.csv": ('x,y,reward\n1,2,"1,250"\n', "could be 1.25 or 1250"),
    "rivals.csv": ("x,y,人数_男,人数_女\n1,2,3,4\n", "--column reward=HEADER"),
    "degrees.csv": (CLEAN.replace("lat,lon", "Y,X"), "--column lon=x"),
    "unknown.csv": ("id,nord,est\na,1,2\n", "'nord', 'est'.*--column lat=HEADER"),
    "header.csv": ("lat,lon\n", "holds no tasks"),
    "empty.csv": ("", "is empty"),
    "formula.xlsx": (workbook(a=[HEADER, ["a", 1, 2, "=1+1"]]), "sheet 'a', row 2.*'=1\\+1'"),
    "boolean.xlsx": (workbook(a=[HEADER, ["a", 1, 2, True]]), "no reward for 'True'"),
    "sheets.xlsx": (workbook(a=[HEADER], b=[HEADER]), "sheets 'a', 'b'.*--sheet"),
    "cut.xlsx": (SAME_TASKS["book.xlsx"][:900], "cannot be unzipped"),
    "area.geojson": (geojson(point(1, 2), {"type": "Polygon"}), "feature 2: is a Polygon"),
    "null.geojson": (geojson(None), "feature 1: there is no position"),
    "metres.geojson": (geojson(point(500_000, 0)), "feature 1: .*--crs"),
    "crs.geojson": (geojson(point(1, 2), crs="EPSG:0"), "not a known system"),
    "line.kml": (KML.replace("Point", "LineString"), "placemark 1: is a LineString"),
    "cut.kml": (KML[:200], "line 4: is not valid XML"),
    "entity.kml": ('<!DOCTYPE k [<!ENTITY e "x">]><kml>&e;</kml>', "entities"),
    "cut.kmz": (zipped({"doc.kml": KML})[:100], "cannot be unzipped"),
}


@pytest.mark.parametrize("name", BAD_FILES)
def test_a_bad_file_names_the_place_and_the_cause(load, name):
    content, message = BAD_FILES[name]
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        load(content, name)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": {"rewrd": "reward"}}, "did you mean 'reward'"),
        ({"columns": {"reward": "heads"}}, "has no column 'heads'.*'id', 'lat'"),
        ({"colums": {}}, "colums: unknown key; did you mean 'columns'"),
        ({"past_clock": "yesterday"}, "past_clock: should be 'today' or 'tomorrow'"),
        ({"defaults": {"service_s": "soon"}}, "--default service_s=soon: 'soon' is not a number"),
        ({"defaults": {"service_s": "-1"}}, "^--default service_s: [^\n]*$"),
    ],
)
def test_a_bad_option_is_named(load, options, message):
    with pytest.raises(InputError, match=message):
        load(CLEAN, **options)


@pytest.mark.parametrize("columns", [{}, {"reward": "人数"}])
@pytest.mark.parametrize(
    ("pattern", "count", "reward"),
    [
        ("nanao-2024/*01-09-1800.csv", 29, 1886),
        ("nanao-2024/*01-11-1800.csv", 28, 1888),
        ("nanao-2024/*01-13-0600.csv", 28, 1933),
        ("nanao-2024/*01-13.geojson", 28, 1933),
        ("nanao-2024/*01-15-1800.csv", 28, 1767),
        ("nanao-2024/reference_data.csv", 112, 112),
        ("amatrice-2016/buildings.csv", 1867, 1867),
    ],
)
def test_published_data_loads_as_it_is(load, shared_data, columns, pattern, count, reward):
    [path] = shared_data.glob(pattern)
    tasks = load(path.read_bytes(), path.name, columns=columns)
    assert (len(tasks), sum(task.reward for task in tasks)) == (count, reward)
    assert {task.position.z for task in tasks} == {0}


def test_options_settle_the_sheet_the_code_page_and_the_decimal_mark(load):
    book = workbook(a=[HEADER, EXPECTED[0]], b=[HEADER, EXPECTED[1]])
    assert [task.id for task in load(book, sheet="B")] == ["b"]
    russian = "x,y,name\n1,2,Школа номер\n".encode("cp1251")
    with pytest.raises(InputError, match="--encoding"):
        load(russian)
    assert load(russian, encoding="cp1251")[0].name == "Школа номер"
    table = "x;y;reward\n1;2;1,250\n"
    with pytest.raises(InputError, match="--decimal-mark"):
        load(table)
    assert [load(table, decimal_mark=mark)[0].reward for mark in ".,"] == [1250, 1.25]


def test_a_merged_cell_counts_for_each_of_its_rows(load):
    parts = unzipped(workbook(a=[HEADER, EXPECTED[0], EXPECTED[1][:3]]))
    merged = b'</sheetData><mergeCells><mergeCell ref="D2:D3"/></mergeCells>'
    parts = {name: part.replace(b"</sheetData>", merged) for name, part in parts.items()}
    assert [task.reward for task in load(zipped(parts))] == [1250, 1250]
