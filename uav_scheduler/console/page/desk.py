"""What every form and confirmation works with."""

from collections.abc import Awaitable, Callable, Collection, Mapping
from itertools import count
from typing import Any

from nicegui import ui

from uav_scheduler.console.board import Board
from uav_scheduler.model.orders import Reply
from uav_scheduler.model.position import Origin
from uav_scheduler.ros.console_link.commands import Commands, NoAnswerError


class Desk:
    def __init__(self, board: Board, commands: Commands) -> None:
        self.board, self.commands = board, commands

    @property
    def now_s(self) -> float:
        return float(self.board.rows("status")[""]["now_s"])

    @property
    def origin(self) -> Origin | None:
        fields = self.board.rows("status")[""]["origin"]
        return Origin(**fields) if fields else None

    def report(self, reply: Reply) -> None:
        if reply.accepted:
            ui.notify(reply.detail, type="positive", position="bottom")
        else:
            self.warn(f"Refused: {reply.detail}")

    def warn(self, text: str) -> None:
        ui.notify(text, type="negative", position="bottom", timeout=0, close_button="Close")

    async def confirm(
        self, question: str, effect: str, verb: str, colour: str = "negative"
    ) -> bool:
        with Form(self, question) as form:
            ui.label(effect)
        return await form.ask(verb, colour=colour, focus_on_back=True)


class Form:
    """A dialog. It stays open, with all that was typed, until its request is accepted."""

    def __init__(self, desk: Desk, title: str) -> None:
        self._desk = desk
        self._dialog = ui.dialog().props("no-backdrop-dismiss transition-duration=100")
        with self._dialog, ui.card().classes("form"):
            ui.label(title).classes("form-title")
            self._body = ui.element().classes("form-body")
            self._problem = ui.label().classes("form-problem").props("role=alert")
            self._remedies = ui.element().classes("form-remedies")
            with ui.element().classes("form-buttons"):
                self._back = ui.button("Back", on_click=self._dialog.close, color=None)
                self._back.props("flat no-caps")
                self.button = ui.button().props("unelevated no-caps")

    def __enter__(self) -> "Form":
        self._body.__enter__()
        return self

    def __exit__(self, *error: Any) -> None:
        self._body.__exit__(*error)

    def complain(self, text: str, remedies: Mapping[str, Callable[[], None]] | None = None) -> None:
        self._problem.text = text
        self._remedies.clear()
        with self._remedies:
            for label, apply in (remedies or {}).items():
                ui.button(f"Use {label}", on_click=apply).props("outline no-caps")

    async def ask(
        self,
        verb: str,
        send: Callable[[], Awaitable[Reply]] | None = None,
        colour: str = "primary",
        focus_on_back: bool = False,
    ) -> bool:
        """Whether the operator went through with it. `send` raises ValueError for bad input."""

        async def submit() -> None:
            if send is None or await self._sent(send):
                self._dialog.submit(True)

        self.button.text = verb
        self.button.props(f"color={colour}").on_click(submit)
        if focus_on_back:  # So that a stray Enter confirms nothing.
            self._back.props("data-autofocus")
        try:
            return bool(await self._dialog)
        finally:
            if not self._dialog.is_deleted:
                self._dialog.delete()

    async def _sent(self, send: Callable[[], Awaitable[Reply]]) -> bool:
        self.button.disable()  # A double click must not send it twice.
        try:
            reply = await send()
        except (ValueError, NoAnswerError) as error:
            reply = Reply(False, str(error))
        if self._dialog.is_deleted:
            return False
        if reply.accepted:
            self._desk.report(reply)
        else:
            self.complain(reply.detail)
            self.button.enable()
        return reply.accepted


def free_id(name: str, kind: str, in_use: Collection[str]) -> str:
    """The name itself if it is free, since the id is what the feed and the timelines show."""
    stem = " ".join(name.split())[:100]
    if stem and stem not in in_use:
        return stem
    numbered = (f"{stem or kind}-{number}" for number in count(2 if stem else 1))
    return next(id_ for id_ in numbered if id_ not in in_use)


def number(label: str, value: float | None = None, unit: str = "") -> ui.number:
    field = ui.number(label, value=value, suffix=unit or None)
    return field.props("outlined dense stack-label step=any")


def amount(field: ui.number, least: float = 0.0) -> float:
    """What the field holds. Left empty, that is `least`."""
    value = least if field.value is None else float(field.value)
    if value < least:
        raise ValueError(f"{field.label}: should be {least:g} or more, not {value:g}")
    return value
