"""The console in real Chromium, against a live fake fleet. The tests share that fleet."""

import json
import math
import os
import signal
import subprocess
import time
from contextlib import closing
from dataclasses import replace
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest

pytest.importorskip("rclpy")

from support.command_line import COMMAND
from support.console import (
    Operator,
    address_in,
    chromium,
    live_fleet,
    other_site,
    png,
    write_mbtiles,
)
from uav_scheduler.model.mission import Mission
from uav_scheduler.model.position import Origin

ORIGIN = Origin(lat=37.043, lon=136.967)
SCRIPT = "<script>window.hacked=1</script><img src=x onerror=window.hacked=1>{{7*7}}"
TOKEN = "a-token-for-the-test"
UAV = {"position": {"x": 0, "y": 0}, "speed_mps": 15, "range_m": 20000, "payload_kg": 5}
MISSION = {
    "origin": ORIGIN.model_dump(),
    "bases": [{"id": "home", "position": {"x": 0, "y": 0}}],
    "uavs": [{"id": "hawk", "capabilities": ["winch"], **UAV}, {"id": "kite", **UAV}],
    "devices": [{"id": "laptop", "kind": "computer", "cpu_hz": 1e9}],
    "tasks": [
        {"id": "rescue", "position": {"x": 600, "y": 300}, "requires": ["winch"], "service_s": 30},
        {"id": "generator", "position": {"x": -900, "y": 900}, "payload_kg": 50},
        {"id": SCRIPT, "position": {"x": 900, "y": -900}, "payload_kg": 60},
    ],
    "jobs": [{"id": "generator", "steps": [{"cycles": [1e13, 2e13, 3e13]}]}],
}
SOCKET = "/_nicegui_ws/socket.io/?EIO=4&transport="


@pytest.fixture(scope="module")
def browser():
    with chromium() as started:
        yield started


@pytest.fixture(scope="module")
def expect(browser):
    return pytest.importorskip("playwright.sync_api").expect


@pytest.fixture(scope="module")
def fleet(browser, tmp_path_factory):
    mission = Mission.model_validate(MISSION)
    with live_fleet(tmp_path_factory.mktemp("fleet"), mission, 20) as started:
        yield started


@pytest.fixture(scope="module")
def address(fleet, tmp_path_factory):
    """Of a console with no token, and with an MBTiles file that covers the origin."""
    side = 2**12
    column = int((ORIGIN.lon + 180) / 360 * side)
    row = int((1 + math.asinh(math.tan(math.radians(ORIGIN.lat))) / math.pi) / 2 * side)
    path = tmp_path_factory.mktemp("tiles") / "town.mbtiles"
    write_mbtiles(path, {(12, column, row): png(230, 230, 200)}, attribution="Town <b>survey</b>")
    return fleet.open_console(tiles=str(path))


@pytest.fixture(scope="module")
def window(browser, address):
    return Operator(browser, address)


@pytest.fixture
def operator(window, fleet):
    yield window
    assert window.errors == []
    assert "Traceback" not in fleet.supervisor.log_of("console").read_text()


@pytest.fixture(scope="module")
def site():
    with other_site() as started:
        yield started


@pytest.fixture(scope="module")
def guarded(fleet, window, site):
    """The address of a late second console, which has a token and takes tiles from `site`."""
    tiles = site + "/{z}/{x}/{y}.png"
    command = [COMMAND, "console", "--namespace", fleet.namespace, "--tiles", tiles]
    environment = os.environ | {"UAV_SCHEDULER_TOKEN": TOKEN}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as console:
        try:
            yield address_in(console.stdout)
        finally:
            console.terminate()
    assert console.returncode == 0


def eventually(condition):
    give_up_s = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < give_up_s
        time.sleep(0.1)


def status_of(address, path="/", method="GET", **headers):
    with closing(HTTPConnection(urlsplit(address).netloc, timeout=60)) as connection:
        connection.request(method, path, headers=headers)
        return connection.getresponse().status


def upgrade(address, **headers):
    key = {"Sec-WebSocket-Version": "13", "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA=="}
    asking = {"Connection": "Upgrade", "Upgrade": "websocket", **key}
    return status_of(address, SOCKET + "websocket", **asking, **headers)


def upload(operator, kind, name, text):
    operator.press("Load a file")
    operator.page.locator(".q-menu").get_by_text(kind).click()
    file = {"name": name, "mimeType": "text/plain", "buffer": text.encode()}
    operator.page.locator("input[type=file]").set_input_files(file)
    return operator.page.get_by_role("dialog")


def test_unserved_tasks_stand_out_with_their_reasons(operator, expect):
    entry = operator.listed("Unserved", "generator")
    expect(entry).to_contain_text("Too heavy")
    expect(entry).to_contain_text("50 kg")
    expect(operator.page.locator(".count.bad", has_text="unserved")).to_have_text("2unserved")
    eventually(lambda: "#dc2626" in operator.colours("Map"))
    operator.click_map(*ORIGIN.to_geographic(-900, 900))
    expect(operator.page.get_by_label("Selected")).to_contain_text("generator")
    operator.press("Close")


def test_a_task_named_script_is_only_text(operator, expect):
    operator.listed("Unserved", "<script>").click()
    expect(operator.page.get_by_label("Selected").get_by_role("heading")).to_have_text(SCRIPT)
    operator.press("Cancel the task")
    expect(operator.page.get_by_role("dialog")).to_contain_text(SCRIPT)
    operator.confirm("Cancel it")
    expect(operator.page.locator(".q-notification", has_text=SCRIPT)).to_be_attached()
    expect(operator.page.get_by_label("What changed")).to_contain_text(f"{SCRIPT} cancelled")
    assert operator.page.evaluate("window.hacked") is None
    operator.press("Close")


def test_a_uav_waits_for_the_go_ahead_and_then_flies(operator, expect):
    expect(operator.page.get_by_role("alert").filter(has_text="go-ahead: hawk")).to_be_visible()
    expect(operator.lane("laptop")).to_contain_text("Running generator")
    assert "#16a34a" not in operator.colours("Timelines")
    operator.press("Go ahead: hawk")
    operator.confirm("Take off")
    expect(operator.page.get_by_label("What changed")).to_contain_text("rescue done by hawk")
    # The task that was done, and the step that is running.
    eventually(lambda: {"#16a34a", "#475569"} <= operator.colours("Timelines"))
    expect(operator.page.get_by_label("What changed")).to_contain_text("hawk landed at home")


def test_a_job_is_cancelled_and_not_the_task_with_its_id(operator, expect):
    operator.listed("Jobs", "generator").click()
    operator.press("Cancel the job")
    operator.confirm("Cancel it")
    expect(operator.listed("Jobs", "generator")).to_contain_text("Cancelled")
    expect(operator.listed("Tasks", "generator")).to_contain_text("Too heavy")
    operator.press("Close")


def test_a_click_adds_an_emergency_at_that_place(operator, expect):
    page, (lat, lon) = operator.page, ORIGIN.to_geographic(300, -500)
    operator.press("Emergency")
    operator.click_map(lat, lon)
    assert float(page.get_by_label("Latitude").input_value()) == pytest.approx(lat, abs=2e-4)
    assert float(page.get_by_label("Longitude").input_value()) == pytest.approx(lon, abs=2e-4)
    page.get_by_label("Name").fill("Roof by the bridge")
    page.get_by_label("Cargo").fill("-1")
    operator.press("Add the emergency")
    expect(page.get_by_role("dialog")).to_contain_text("Cargo: should be 0 or more")
    page.get_by_label("Cargo").fill("2")
    operator.confirm("Add the emergency")
    entry = operator.listed("Tasks", "Roof by the bridge")
    expect(entry).to_contain_text("Emergency")
    expect(entry).to_contain_text("Planned")
    expect(page.get_by_label("What changed")).to_contain_text("emergency Roof by the bridge")


def test_an_ambiguous_file_is_settled_in_the_dialog(operator, expect):
    dialog = upload(
        operator, "Tasks", "a.csv", "name;lat;lon\nschool;136,97;37,045\nhall;136,96;37,04"
    )
    expect(dialog.get_by_role("alert")).to_contain_text("--swap-lat-lon")
    expect(dialog.get_by_role("button", name="Add the tasks")).to_be_disabled()
    dialog.get_by_role("button", name="--swap-lat-lon").click()
    expect(dialog).to_contain_text("New tasks in a.csv: 2 (school, hall)")
    operator.confirm("Add the tasks")
    for id_ in ("school", "hall"):
        expect(operator.listed("Tasks", id_)).to_contain_text("Planned")
    # By its name, and not by the id that was made for it.
    expect(operator.page.get_by_label("What changed")).to_contain_text("new task school")


def test_a_drawn_zone_closes_the_airspace_until_it_is_removed(operator, expect):
    operator.press("No-fly zone")
    for corner in ((150, -350), (500, -350), (500, -700), (-100, -700)):
        operator.click_map(*ORIGIN.to_geographic(*corner))
    operator.press("Finish")
    operator.confirm("Close the airspace")
    expect(operator.listed("Unserved", "Roof by the bridge")).to_contain_text("zone-1")
    operator.click_map(*ORIGIN.to_geographic(440, -640))
    operator.press("Remove the zone")
    operator.confirm("Remove it")
    expect(operator.listed("Unserved", "Roof by the bridge")).to_have_count(0)


def test_zones_load_from_a_file(operator, expect):
    point = {"type": "Point", "coordinates": [136.97, 37.045]}
    circle = {"type": "Feature", "geometry": point, "properties": {"id": "fire", "radius_m": 80}}
    dialog = upload(operator, "No-fly zones", "zones.geojson", json.dumps(circle))
    expect(dialog).to_contain_text("Zones in zones.geojson: 1 (fire)")
    operator.confirm("Add the zones")
    expect(operator.listed("Unserved", "school")).to_contain_text("fire")


def test_a_command_to_all_needs_a_confirmation(operator, expect):
    operator.press("Recall all")
    operator.confirm("Back")
    operator.press("Hold all")
    operator.confirm("Hold all")
    # A hold does not override a recall, so this shows that none was sent.
    expect(operator.page.get_by_role("status")).to_contain_text("2 of 2 UAVs held")
    operator.press("Recall all")
    operator.confirm("Recall all")
    expect(operator.lane("kite")).to_contain_text("Recalled")
    operator.press("Resume all")
    operator.confirm("Resume")
    expect(operator.lane("kite")).not_to_contain_text("Recalled")


def test_a_uav_is_stood_down_and_then_loses_its_link(operator, expect):
    operator.command("kite", "Stand down")
    operator.confirm("Stand down")
    expect(operator.lane("kite")).to_contain_text("Stood down")
    operator.command("kite", "Inject a failure")
    operator.page.get_by_label("For", exact=True).fill("")
    operator.confirm("Inject it")
    expect(operator.lane("kite").get_by_title("Out of contact")).to_be_visible()
    expect(operator.lane("hawk").get_by_title("In contact")).to_be_visible()
    expect(operator.page.get_by_label("What changed")).to_contain_text("kite is silent")
    operator.page.get_by_role("button", name="out of contact").click()
    expect(operator.page.get_by_label("Selected").get_by_role("heading")).to_have_text("kite")


def test_the_map_shows_the_file_of_tiles_and_asks_nothing_of_any_other_site(
    operator, address, expect
):
    expect(operator.page.locator(".leaflet-tile-loaded").first).to_be_attached()
    expect(operator.page.locator(".leaflet-control-attribution")).to_have_text("Town survey")
    assert [url for url in operator.requests if not url.startswith((address, "data:"))] == []


def test_the_browser_places_points_as_the_scheduler_does(operator):
    script = """async ([at, origin]) => {
        const { toLatLng, toMetres } = await import("uav-console/frame.js");
        const [lat, lng] = toLatLng(at, origin);
        return [lat, lng, ...toMetres({ lat, lng }, origin)];
    }"""
    for origin in (ORIGIN, Origin(lat=-62, lon=179.9)):
        for at in ((20_000, 0), (-14_000, 14_000), (300, -20_000)):
            lat, lon, *back = operator.page.evaluate(script, [at, origin.model_dump()])
            assert math.dist(origin.to_local(lat, lon), at) < 0.2
            assert math.dist(back, at) < 0.01


def test_another_site_in_the_same_browser_cannot_reach_it(operator, address, site):
    script = """(address) => new Promise((done) => {
        const socket = new WebSocket(address.replace("http", "ws"));
        socket.onopen = () => done("open");
        socket.onerror = () => done("refused");
    })"""
    socket, polling = (address.rstrip("/") + SOCKET + way for way in ("websocket", "polling"))
    assert operator.page.evaluate(script, socket) == "open"
    with closing(operator.page.context.new_page()) as other:
        other.goto(site)
        assert other.evaluate(script, socket) == "refused"
        # NiceGUI alone would let any site read this, and so send events.
        assert other.evaluate("(url) => fetch(url).then(() => 'read', () => 'no')", polling) == "no"
        other.set_content(f'<iframe src="{address}"></iframe>')
        assert "Fleet console" not in other.frames[1].content()


def test_a_name_that_was_pointed_at_this_machine_is_refused(address):
    own = urlsplit(address)
    assert upgrade(address, Origin=f"http://{own.netloc}") == 101
    rebound = {"Host": f"rebound.test:{own.port}", "Origin": f"http://rebound.test:{own.port}"}
    assert upgrade(address, **rebound) == 403
    for path in ("/", SOCKET + "polling", "/tiles/0/0/0"):
        assert status_of(address, path, Host=rebound["Host"]) == 403


def test_the_token_covers_every_route_and_the_websocket(browser, guarded, site, expect):
    late = Operator(browser, guarded)
    assert TOKEN in guarded
    assert TOKEN not in late.page.url
    expect(late.listed("Unserved", "generator")).to_contain_text("Too heavy")
    expect(late.page.locator(f".leaflet-tile-loaded[src^='{site}']").first).to_be_attached()
    (cookie,) = late.page.context.cookies()
    late.page.context.close()
    assert late.errors == []
    own = f"http://{urlsplit(guarded).netloc}"
    paths = {urlsplit(url).path for url in late.requests if url.startswith(own)}
    for path in (*paths, SOCKET + "polling", "/tiles/0/0/0", "/?token=wrong", "/nothing"):
        assert status_of(guarded, path) == 401
    assert status_of(guarded, "/_nicegui/client/1/upload/1", "POST", Origin=own) == 401
    known = f"{cookie['name']}={cookie['value']}"
    assert upgrade(guarded, Origin=own) == 403
    assert upgrade(guarded, Origin=site, Cookie=known) == 403
    assert upgrade(guarded, Origin=own, Cookie=known) == 101


def test_it_warns_of_a_second_scheduler_and_keeps_to_the_first(operator, fleet, expect, tmp_path):
    afresh = {**fleet.scheduler.parameters, "journal": str(tmp_path / "journal")}
    fleet.supervisor.start(replace(fleet.scheduler, name="second", parameters=afresh))
    try:
        expect(operator.page.locator(".banner", has_text="Two schedulers")).to_be_visible()
        expect(operator.listed("Tasks", "rescue")).to_contain_text("Done")
        expect(operator.lane("kite")).to_contain_text("Silent")
    finally:
        fleet.supervisor.kill("second")


def test_it_tells_when_it_is_not_live_and_follows_a_new_scheduler(
    operator, fleet, expect, tmp_path
):
    page, console = operator.page, fleet.supervisor.processes["console"]
    expect(operator.listed("Tasks", "generator")).to_be_visible()
    fleet.supervisor.kill("scheduler")
    expect(page.get_by_text("The scheduler has been silent")).to_be_visible()
    console.send_signal(signal.SIGSTOP)
    try:
        afresh = {**fleet.scheduler.parameters, "journal": str(tmp_path / "journal")}
        fleet.supervisor.start(replace(fleet.scheduler, parameters=afresh))
        expect(page.get_by_text("This page has lost the console")).to_be_visible()
    finally:
        console.send_signal(signal.SIGCONT)
    expect(page.locator(".link")).to_have_text("Live")
    expect(page.get_by_role("tab", name="Tasks")).to_have_text("Tasks 0")
    operator.press("Add a task")
    operator.click_map(ORIGIN.lat, ORIGIN.lon)
    operator.confirm("Add the task")
    expect(operator.listed("Tasks", "task-1")).to_be_visible()
