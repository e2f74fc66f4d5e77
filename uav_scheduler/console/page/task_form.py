"""The form for one task."""

from nicegui import ui

from uav_scheduler.console.page.desk import Desk, Form, amount, free_id, number
from uav_scheduler.model.errors import validated
from uav_scheduler.model.orders import Reply
from uav_scheduler.model.position import Position, locate
from uav_scheduler.model.work import Task


async def add_task(desk: Desk, clicked: tuple[float, float], emergency: bool) -> None:
    kind, origin = "emergency" if emergency else "task", desk.origin
    nodes = desk.board.rows("nodes").values()
    equipment = sorted({name for node in nodes for name in node.get("capabilities", ())})
    with Form(desk, f"New {kind}") as form:
        if emergency:
            ui.label("Ordinary tasks give way to an emergency.").classes("form-note")
        name = ui.input("Name").props("outlined dense stack-label autofocus maxlength=500")
        name.classes("wide")
        if origin:
            lat, lon = origin.to_geographic(*clicked)
            place = {
                "lat": number("Latitude", round(lat, 6)),
                "lon": number("Longitude", round(lon, 6)),
            }
        else:
            east, north = map(round, clicked)
            place = {"x": number("East", east, "m"), "y": number("North", north, "m")}
        payload, service = number("Cargo", 0, "kg"), number("Time on site", 0.5, "min")
        due = number("Due within", None, "min").props('placeholder="no deadline"')
        reward = number("Reward", 1)
        needs = ui.select(equipment, label="Equipment needed", multiple=True, value=[])
        needs.props("outlined dense stack-label use-chips").classes("wide")
        needs.visible = bool(equipment)

    # Fixed at the first try: if only the answer was lost, a second one makes no second task.
    ids_in_use = set(desk.board.rows("tasks")) | set(desk.board.rows("jobs"))
    sent_s: list[float] = []

    async def send() -> Reply:
        if empty := [str(field.label) for field in place.values() if field.value is None]:
            raise ValueError(f"{empty[0]}: is empty; give the place")
        position = validated(Position, **{key: field.value for key, field in place.items()})
        asked_s = sent_s[0] if sent_s else desk.now_s
        task = validated(
            Task,
            id=free_id(name.value or "", kind, ids_in_use),
            name=(name.value or "").strip() or None,
            position=locate(position, origin),
            payload_kg=amount(payload),
            service_s=60 * amount(service),
            deadline_s=None if due.value is None else asked_s + 60 * amount(due),
            reward=amount(reward),
            requires=tuple(needs.value),
            emergency=emergency,
        )
        sent_s[:] = [asked_s]
        reply = await desk.commands.submit(task)
        if not reply.accepted:
            sent_s.clear()
            ids_in_use.update(desk.board.rows("tasks"))
        return Reply(True, f"Added {task.id}") if reply.accepted else reply

    await form.ask(f"Add the {kind}", send, "negative" if emergency else "primary")
