"""A running mission in lines for a terminal."""

from uav_scheduler.model.orders import Notice, Outgoing, WorkStatus


def clock_text(time_s: float) -> str:
    minutes, seconds = divmod(int(time_s), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


class Progress:
    """Tells of notices, of work that ends, and of tasks that change hands."""

    def __init__(self) -> None:
        self._last: dict[tuple[str, str], WorkStatus] = {}
        self._last_node: dict[str, str] = {}

    def line(self, message: Outgoing) -> str | None:
        if isinstance(message, Notice):
            mark = "" if message.level == "info" else "! "
            return f"{clock_text(message.time_s)}  {mark}{message.text}"
        if not isinstance(message, WorkStatus):
            return None
        text = self._news(message)
        return text and f"{clock_text(message.time_s)}  {message.kind} {message.id} {text}"

    def _news(self, status: WorkStatus) -> str | None:
        if self._last.get((status.kind, status.id)) == status:
            return None
        self._last[status.kind, status.id] = status
        if status.state == "done":
            return f"done {'by' if status.kind == 'task' else 'on'} {status.node}"
        if status.is_final:
            return f"{status.state}: {status.detail}"
        if status.kind == "task" and status.node is not None:
            before = self._last_node.get(status.id, status.node)
            self._last_node[status.id] = status.node
            if before != status.node:
                return f"moves from {before} to {status.node}"
        return None
