"""Messages that wait until the facts behind them are in the journal."""

from typing import Literal

from uav_scheduler.dispatch.journal import Journal
from uav_scheduler.model.base import Frozen
from uav_scheduler.model.events import Event, node_of
from uav_scheduler.model.orders import LogAck, NodeOrder, Notice, Outgoing, WorkStatus
from uav_scheduler.model.work import Task

# More than the revisions that one node can be sent between two commits.
_UNRECORDED_REVISIONS = 100


class EventRecord(Frozen):
    event: Event


class _Starts(Frozen):
    count: int = 0


class Outbox:
    def __init__(self, journal: Journal, now_s: float) -> None:
        self.journal = journal
        # The time of the event being handled.
        self.now_s = now_s
        # An order may have gone out, and the scheduler died, before it reached the journal. So
        # revisions leap after a restart, and no number is ever given to two orders.
        starts = journal.read("starts", _Starts).get("", _Starts()).count
        journal.put("starts", "", _Starts(count=starts + 1))
        self.revision_leap = _UNRECORDED_REVISIONS * starts
        self._orders: dict[tuple[type, str], NodeOrder] = {}
        self._news: list[WorkStatus | Task | Notice] = []

    def send(self, order: NodeOrder) -> None:
        """Queue an order, in place of any unsent one of its kind for the same node."""
        self._orders[type(order), order.node] = order

    def announce(self, news: WorkStatus | Task) -> None:
        self._news.append(news)

    def tell(self, text: str, level: Literal["info", "warning", "error"] = "info") -> None:
        self._news.append(Notice(self.now_s, text, level))

    def chronicle(self, event: Event) -> None:
        """Keep a mishap for a replay. Later news of the same one takes its place."""
        key = f"{event.kind}/{node_of(event) or ''}/{event.at_s!r}"
        self.journal.put("event", key, EventRecord(event=event))

    def flush(self) -> list[Outgoing]:
        """Commit the journal, then release the messages, orders first as they are the urgent."""
        self.journal.commit()
        messages: list[Outgoing] = [*self._orders.values(), *self._news]
        self._orders.clear()
        self._news.clear()
        return messages

    def flush_orders(self) -> list[Outgoing]:
        """Release, with no commit, the orders that vouch for nothing in the journal."""
        keys = [key for key in self._orders if key[0] is not LogAck]
        return [self._orders.pop(key) for key in keys]

    def flush_without_journal(self) -> list[Outgoing]:
        """Release all that promises nothing. Of the states that wait, only the newest are kept."""
        released = self.flush_orders()
        waiting: dict[tuple[str, str], WorkStatus | Task] = {}
        for news in self._news:
            if isinstance(news, Task):
                waiting["request", news.id] = news
            elif isinstance(news, Notice) or news.reason == "invalid":
                released.append(news)
            else:
                waiting[news.kind, news.id] = news
        self._news = list(waiting.values())
        return released
