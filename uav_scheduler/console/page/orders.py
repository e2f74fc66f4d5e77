"""Commands that need at most a confirmation. With no UAV named, one goes to the whole fleet."""

from typing import Literal

from uav_scheduler.console.page.desk import Desk


async def hold(desk: Desk, uav: str | None) -> None:
    effect = (
        "Every UAV breaks off its work and hovers where it is, for up to 10 minutes as its battery "
        "allows. Then it lands at a base."
    )
    if uav or await desk.confirm("Hold all UAVs?", effect, "Hold all"):
        desk.report(await desk.commands.command("hold", uav))


async def recall(desk: Desk, uav: str | None) -> None:
    effect = "Every UAV breaks off its work and lands at a base. Tasks wait until you resume."
    if uav or await desk.confirm("Recall all UAVs?", effect, "Recall all"):
        desk.report(await desk.commands.command("recall", uav))


async def resume(desk: Desk, uav: str | None) -> None:
    who = uav or "Every UAV that is held or recalled"
    effect = f"{who} takes tasks again, and may take off."
    if await desk.confirm(f"Resume {uav or 'all UAVs'}?", effect, "Resume", "positive"):
        desk.report(await desk.commands.command("resume", uav))


async def stand_down(desk: Desk, uav: str) -> None:
    effect = "It finishes any service under way, lands, and stays out until you resume it."
    if await desk.confirm(f"Stand {uav} down?", effect, "Stand down"):
        desk.report(await desk.commands.command("stand_down", uav))


async def go_ahead(desk: Desk, uavs: list[str]) -> None:
    """By name, so that a UAV that begins to wait while the question is open stays down."""
    question = f"Let {', '.join(uavs)} take off?"
    effect = "The motors start at once. Make sure that everyone stands clear."
    if await desk.confirm(question, effect, "Take off", "positive"):
        for uav in filter(None, uavs):
            desk.report(await desk.commands.command("go_ahead", uav))


async def cancel(desk: Desk, id_: str, kind: Literal["task", "job"]) -> None:
    effect = "It leaves the plan for good. To have it done after all, add it again."
    name = (desk.board.get(f"{kind}s", id_) or {}).get("name") or id_
    if await desk.confirm(f"Cancel {name}?", effect, "Cancel it"):
        desk.report(await desk.commands.cancel(kind, id_))


async def remove_zone(desk: Desk, id_: str) -> None:
    effect = "Routes may then cross the airspace that it closes."
    if await desk.confirm(f"Remove the zone {id_}?", effect, "Remove it"):
        desk.report(await desk.commands.remove_zone(id_))
