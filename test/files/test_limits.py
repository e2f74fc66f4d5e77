"""Files past the limits are refused by name, in a process that has little memory to spare."""

import os
import re
import subprocess
import sys
import zipfile

import pytest

from support.shared_data import REPOSITORY
from support.task_files import KML, geojson, point, unzipped, workbook, zipped
from uav_scheduler.files import limits, load_mission

CAP_BYTES = 1_000_000_000
UNDER_A_CAP = f"""
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, ({CAP_BYTES}, {CAP_BYTES}))
from uav_scheduler import InputError, load_mission, load_plan
for path in sys.argv[2:]:
    try:
        if path.endswith("plan.json"):
            load_plan(path)
        elif path.endswith("zones.kmz"):
            load_mission(sys.argv[1], no_fly=[path])
        elif path.endswith((".yaml", ".json")):
            load_mission(path)
        else:
            load_mission(sys.argv[1], [path])
        print("accepted")
    except InputError as error:
        print(ascii(str(error)))
"""
SHEET = "xl/worksheets/sheet2.xml"
LAUGHS = '<!DOCTYPE k [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;&a;&a;">]>'
MANY = limits.MOST_ITEMS + 1


def altered_workbook(old, new, name=SHEET):
    parts = unzipped(workbook(a=[["lat", "lon"], [1, 2]]))
    assert old in parts[name]
    return zipped(parts | {name: parts[name].replace(old, new, 1)})


def understated(data):
    """An archive whose directory says that its one member is small."""
    at = data.rindex(b"PK\x01\x02") + 24
    return data[:at] + (1000).to_bytes(4, "little") + data[at + 4 :]


def zipped_line(coordinates):
    line = f"<LineString><coordinates>{coordinates}</coordinates></LineString>"
    return zipped({"doc.kml": f"<kml><Placemark>{line}</Placemark></kml>"})


def hostile_files():
    spaces = zipped({"doc.kml": b" " * (limits.MOST_BYTES + 1)})
    far_cells = b"".join(b'<row r="%d"><c r="XFD%d"/></row>' % (n, n) for n in range(3, 999))
    aliases = [f"k{n}: &k{n} [*k{n - 1}, *k{n - 1}]" for n in range(1, 60)]
    keys = ",".join(f'"k{n}":0' for n in range(limits.MOST_KEYS + 1))
    sparse = ",".join(f'{{"properties":{{"k{n % 999}":1}}}}' for n in range(6000))
    return {
        "aliases.yaml": ("\n".join(["k0: &k0 [a]", *aliases]), "aliases stand for over"),
        "texts.yaml": (f"a: &a {'x' * 10**6}\nb: [{'*a, ' * 999}]", "aliases stand for over"),
        "deep.yaml": ("a: " + "[" * 10**6, "nested too deeply"),
        "long.yaml": ("tasks:\n" + "- 1\n" * MANY, "150,000 items"),
        "faults.yaml": (
            f"a: &a {{{','.join(f'k{n}: 0' for n in range(999))}}}\ntasks: [{'*a, ' * 4000}]",
            r"tasks\[0\].id: this key is required",
        ),
        "accents.yaml": ("a: a" + "\u0301\u0323" * 10**6, "unknown key"),
        "values.json": ("[" + "{}," * 3_000_000, "5,000,000 values"),
        "deep.json": ('{"a":' * 51 + "1" + "}" * 51, "limit of 50 levels"),
        "keys.json": (f"{{{keys}}}", "20,000 keys"),
        "tasks.json": (f'{{"tasks": [{"0," * MANY}0]}}', "150,000 tasks"),
        "uavs.json": (f'{{"uavs": [{"0," * limits.MOST_UAVS}0]}}', "10,000 uavs"),
        "plan.json": (
            f'{{"routes": [{{"uav": "a", "stops": [{"{}," * 10**6}{{}}]}}]}}',
            r"routes\[0\].stops\[0\].kind",
        ),
        "rows.csv": ("x,y\n" + "1,2\n" * MANY, "150,000 rows"),
        "wide.csv": ("x,y" + ",a" * 999 + "\n1,2\n", "1,000 columns"),
        "commas.csv": ("x,y\n" + "," * 6_000_000, "5,000,000 values"),
        "sparse.geojson": (f'{{"features": [{sparse}]}}', "5,000,000 cells"),
        "deep.geojson": (geojson(point("@")).replace('"@"', "[" * 99 + "]" * 99), "too deeply"),
        "laughs.kml": (LAUGHS + "<kml>&b;</kml>", "entities"),
        "outside.kml": ('<!DOCTYPE kml SYSTEM "absent.dtd"><kml/>', "entities"),
        "deep.kml": ("<a>" * 10**6, "too deeply"),
        "namespace.kml": (f'<kml xmlns="{"n" * 10**5}"/>', "namespace"),
        "large.kmz": (spaces, "100,000,000 bytes once unzipped"),
        "line.kmz": (zipped_line("1,2 " * 12_000_000), "5,000,000 values"),
        "corners-zones.kmz": (zipped_line("1,2 " * MANY), "150,000 corners"),
        "gap-zones.kmz": (zipped_line("1,2" + " " * 10**6 + "3,4"), "open line"),
        "lying.kmz": (understated(spaces), "cannot be unzipped"),
        "bzip.kmz": (zipped({"doc.kml": KML}, zipfile.ZIP_BZIP2), "unusual method"),
        "crowded.kmz": (zipped(dict.fromkeys(map(str, range(10_001)), "")), "10,000 zipped files"),
        "laughs.xlsx": (altered_workbook(b"<worksheet", LAUGHS.encode() + b"<worksheet"), "entit"),
        "far.xlsx": (altered_workbook(b"</sheetData>", far_cells + b"</sheetData>"), "0 cells"),
        "styles.xlsx": (
            altered_workbook(b"</fonts>", b"<font/>" * 2_000_000 + b"</fonts>", "xl/styles.xml"),
            "bytes of styles",
        ),
    }


@pytest.mark.skipif(sys.platform != "linux", reason="needs RLIMIT_AS and /dev/zero")
def test_each_hostile_file_is_refused_by_name_under_a_cap_on_memory(tmp_path):
    (tmp_path / "fleet.yaml").write_text("version: 1")
    expected = {"/dev/zero": "100,000,000 bytes"}
    for name, (content, message) in hostile_files().items():
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        expected[str(tmp_path / name)] = message
    command = [sys.executable, "-c", UNDER_A_CAP, tmp_path / "fleet.yaml", *expected]
    # Each thread of the linear algebra library would reserve addresses of its own.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    result = subprocess.run(command, capture_output=True, text=True, env=environment, check=False)
    assert result.returncode == 0, result.stderr
    for (path, message), said in zip(expected.items(), result.stdout.splitlines(), strict=True):
        assert re.search(f"{path}.*{message}", said)
        assert len(said) < 3000


def test_a_hundred_thousand_tasks_load(tmp_path):
    (tmp_path / "fleet.yaml").write_text("version: 1")
    rows = (f"{n},{n % 1000},{n // 1000}\n" for n in range(100_000))
    (tmp_path / "tasks.csv").write_text("id,x,y\n" + "".join(rows))
    tasks = load_mission(tmp_path / "fleet.yaml", [tmp_path / "tasks.csv"]).tasks
    assert (len(tasks), tasks[-1].position.xyz) == (100_000, (999, 99, 0))


def test_the_manual_states_every_limit():
    manual = (REPOSITORY / "docs" / "limits.md").read_text()
    for name, value in vars(limits).items():
        if name.startswith("MOST_"):
            assert f"| {value:,} |" in manual, name
