"""The form for a no-fly zone that was drawn on the map."""

from nicegui import ui

from uav_scheduler.console.page.desk import Desk, Form, amount, free_id, number
from uav_scheduler.model.errors import validated
from uav_scheduler.model.orders import Reply
from uav_scheduler.model.zones import Zone


async def add_zone(desk: Desk, clicks: list[tuple[float, float]]) -> None:
    """One click is the centre of a circle, and more are the corners of a polygon."""
    points = [{"x": x, "y": y} for x, y in clicks]
    with Form(desk, "New no-fly zone") as form:
        ui.label("Every route is planned again, to keep out of it.").classes("form-note")
        name = ui.input("Name").props("outlined dense stack-label autofocus").classes("wide")
        radius, margin = number("Radius", 200, "m"), number("Margin", 0, "m")
        radius.visible = len(points) == 1

    async def send() -> Reply:
        circle = {"centre": points[0], "radius_m": amount(radius, least=1)}
        shape = circle if len(points) == 1 else {"polygon": points}
        id_ = free_id(name.value or "", "zone", desk.board.rows("zones"))
        zone = validated(Zone, id=id_, margin_m=amount(margin), **shape)
        return await desk.commands.add_zone(zone)

    await form.ask("Close the airspace", send)
