"""Puts the page together."""

import html
from collections.abc import Awaitable, Callable
from functools import partial
from pathlib import Path
from typing import Any

from nicegui import events, ui

from uav_scheduler.console.board import Board
from uav_scheduler.console.page import file_forms, orders, task_form, views, zone_form
from uav_scheduler.console.page.desk import Desk
from uav_scheduler.console.page.mishap_form import inject_failure
from uav_scheduler.console.tiles import Tiles
from uav_scheduler.ros.console_link.commands import Commands, NoAnswerError

_STYLE = Path(__file__).parents[1] / "static" / "console.css"
_DEEPEST_ZOOM = 21

# What the browser may ask for with `act`. Each takes the desk and the subject of the click.
_ACTIONS: dict[str, Callable[[Desk, Any], Awaitable[None]]] = {
    "add_task": partial(task_form.add_task, emergency=False),
    "add_emergency": partial(task_form.add_task, emergency=True),
    "add_zone": zone_form.add_zone,
    "load_tasks": file_forms.load_tasks,
    "load_zones": file_forms.load_zones,
    "remove_zone": orders.remove_zone,
    "cancel_task": partial(orders.cancel, kind="task"),
    "cancel_job": partial(orders.cancel, kind="job"),
    "hold": orders.hold,
    "recall": orders.recall,
    "resume": orders.resume,
    "stand_down": orders.stand_down,
    "go_ahead": orders.go_ahead,
    "inject": inject_failure,
}


def build_page(board: Board, commands: Commands, tiles: Tiles | None) -> None:
    desk = Desk(board, commands)

    async def act(click: events.GenericEventArguments) -> None:
        try:
            await _ACTIONS[click.args["action"]](desk, click.args.get("subject"))
        except NoAnswerError as error:
            desk.warn(str(error))

    ui.add_css(_STYLE)
    ui.colors(primary="#1d4ed8", negative="#c81e1e", positive="#15803d", warning="#f59e0b")
    views.Wire(board).on("act", act)
    views.TopBar()
    with ui.element().classes("workspace"):
        with ui.splitter(horizontal=True, reverse=True, limits=(8, 80), value=31) as split:
            with split.before:
                _map(tiles)
            with split.after:
                views.FleetPanel()
        with ui.element("aside"):
            views.WorkPanel()
            views.FeedPanel()


def _map(tiles: Tiles | None) -> None:
    options = {
        "attributionControl": False,
        "doubleClickZoom": False,
        "maxZoom": _DEEPEST_ZOOM,
        "zoomAnimation": False,
        "zoomControl": False,
        "zoomSnap": 0.1,
    }
    leaflet = ui.leaflet(options=options)
    # NiceGUI starts every map with OpenStreetMap's tiles, which are off this machine.
    leaflet.clear_layers()
    overlay = views.MapOverlay()
    layer = tiles and {
        "template": tiles.template,
        "options": {
            "minNativeZoom": tiles.zooms[0],
            "maxNativeZoom": tiles.zooms[1],
            # Farther out, filling the view would take thousands of the file's smallest tiles.
            "minZoom": max(0, tiles.zooms[0] - 2),
            "maxZoom": _DEEPEST_ZOOM,
            "attribution": html.escape(tiles.credit),
        },
    }
    leaflet.on("init", lambda: overlay.run_method("attach", leaflet.id, layer))
