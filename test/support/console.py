"""A real Chromium, and a live fake fleet with its console."""

import os
import secrets
import shutil
import sqlite3
import struct
import threading
import zlib
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib.util import find_spec

import pytest

from uav_scheduler.ros.console_link.description import ADDRESS_CUE, console_node
from uav_scheduler.ros.description import NodeSpec, fake_fleet_nodes, scheduler_node
from uav_scheduler.ros.supervisor import Supervisor
from uav_scheduler.solvers.choice import DEFAULT_CHOICE
from uav_scheduler.solvers.warming import warm_up

PATIENCE_MS = 90_000


def require(found, what):
    """A developer may lack a browser. In CI, that must not pass for a green run."""
    if not found:
        message = f"the console's browser tests need {what}"
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(message)


@contextmanager
def chromium():
    for module in ("nicegui", "playwright"):
        require(find_spec(module), module)
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    require(path, "chromium on the PATH")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])
        with closing(browser):
            yield browser


class Operator:
    """One window on a console, and all that it has requested or complained of."""

    def __init__(self, browser, address):
        self.page = page = browser.new_context(viewport={"width": 1366, "height": 768}).new_page()
        self.requests, self.errors = [], []
        page.set_default_timeout(PATIENCE_MS)
        page.on("request", lambda request: self.requests.append(request.url))
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("console", lambda said: said.type == "error" and self.errors.append(said.text))
        page.goto(address)
        page.get_by_role("button", name="Commands for").first.wait_for()
        page.wait_for_function("document.querySelector('.overlay > canvas').width > 300")

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def confirm(self, name):
        dialog = self.page.get_by_role("dialog")
        dialog.get_by_role("button", name=name, exact=True).click()
        dialog.wait_for(state="detached")

    def command(self, node, label):
        self.press(f"Commands for {node}")
        self.page.locator(".q-menu").get_by_text(label, exact=True).click()

    def lane(self, node):
        return self.page.get_by_role("row").filter(has=self.page.get_by_title(node, exact=True))

    def listed(self, tab, text):
        self.page.get_by_role("tab", name=tab).click()
        return self.page.locator(".work .item", has_text=text)

    def pixel(self, lat, lon):
        """Where Leaflet itself puts that place."""
        script = "(map, at) => getElement(map).map.latLngToContainerPoint(at)"
        return self.page.locator(".nicegui-leaflet").evaluate(script, [lat, lon])

    def click_map(self, lat, lon):
        self.page.locator(".nicegui-leaflet").click(position=self.pixel(lat, lon))

    def colours(self, canvas):
        """Every opaque colour on a canvas, as `#rrggbb`."""
        script = """(canvas) => {
            const image = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
            const all = [...new Set(new Uint32Array(image.data.buffer))];
            const opaque = all.filter((c) => c >>> 24 === 255);
            return opaque.map((c) => [c & 255, (c >> 8) & 255, (c >> 16) & 255]);
        }"""
        found = self.page.get_by_role("img", name=canvas, exact=True).evaluate(script)
        return {f"#{bytes(colour).hex()}" for colour in found}


def address_in(lines):
    return next(line for line in lines if line.startswith(ADDRESS_CUE)).split()[-1]


@dataclass
class LiveFleet:
    namespace: str
    supervisor: Supervisor
    scheduler: NodeSpec

    def open_console(self, **settings):
        process = self.supervisor.start(console_node(**settings), read_output=True)
        line = process.stdout.readline()
        assert line, self.supervisor.log_of("console").read_text()
        return address_in([line])


@contextmanager
def live_fleet(folder, mission, speed):
    """The fleet stays ready for more work until the block ends. Each take-off needs a go-ahead."""
    warm_up(DEFAULT_CHOICE, None)
    path, namespace = folder / "mission.json", f"test_{secrets.token_hex(4)}"
    path.write_text(mission.model_dump_json(exclude_none=True), encoding="utf-8")
    (vehicles := folder / "vehicles.yaml").write_text("fake: {needs_go_ahead: true}")
    spec = scheduler_node({"journal": str(folder / "journal"), "vehicles": str(vehicles)})
    scheduler, *fakes, scenario = fake_fleet_nodes(mission, path, speed, spec)
    with Supervisor(folder, namespace) as supervisor:
        for node in (scheduler, *fakes):
            supervisor.start(node)
        supervisor.start(replace(scenario, parameters={**scenario.parameters, "keep_open": True}))
        yield LiveFleet(namespace, supervisor, scheduler)


def png(red, green, blue):
    """One pixel."""

    def chunk(kind, body):
        return (
            struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))
        )

    header = chunk(b"IHDR", struct.pack(">IIBBBBB", 1, 1, 8, 2, 0, 0, 0))
    pixels = chunk(b"IDAT", zlib.compress(bytes([0, red, green, blue])))
    return b"\x89PNG\r\n\x1a\n" + header + pixels + chunk(b"IEND", b"")


def write_mbtiles(path, tiles, **metadata):
    """`tiles` maps zoom, column and row, as the file counts them, to the data."""
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("CREATE TABLE metadata (name, value)")
        database.execute("CREATE TABLE tiles (zoom_level, tile_column, tile_row, tile_data)")
        database.executemany("INSERT INTO metadata VALUES (?, ?)", metadata.items())
        rows = [(*place, data) for place, data in tiles.items()]
        database.executemany("INSERT INTO tiles VALUES (?, ?, ?, ?)", rows)
    return path


@contextmanager
def other_site():
    """The address of a second server on loopback, with an empty page and green tiles."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            is_tile = self.path.endswith(".png")
            self.send_response(200)
            self.send_header("content-type", "image/png" if is_tile else "text/html")
            self.end_headers()
            self.wfile.write(png(200, 230, 200) if is_tile else b"<!doctype html><body>")

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()
