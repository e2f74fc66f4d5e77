"""Asking until the answer comes."""

from collections.abc import Callable

from uav_scheduler.vehicle.mavlink.remote import Procedure, Remote
from uav_scheduler.vehicle.mavlink.wire import Message

# Both must run out. With a fifth of the packets lost each way, ten tries fail 4 times in 100,000.
_TRIES = 10
_PATIENCE_S = 5.0


class Retries:
    """Sends a message now, and again for as long as an answer may still come."""

    def __init__(self, vehicle: Remote, message: Message, tries: int = _TRIES) -> None:
        self._vehicle, self._message, self._tries = vehicle, message, tries
        self._first_s = self._last_s = vehicle.now_s
        self._sent = 1
        vehicle.send(message)

    def keep_trying(self) -> bool:
        """Send it again if that is due. Return False once it is time to give up."""
        vehicle = self._vehicle
        if vehicle.now_s - self._last_s < vehicle.wait_s:
            return True
        waited_s = vehicle.now_s - self._first_s
        if self._sent >= self._tries and waited_s >= _PATIENCE_S * self._tries / _TRIES:
            return False
        vehicle.send(self._message)
        vehicle.back_off()
        self._sent, self._last_s = self._sent + 1, vehicle.now_s
        return True

    def answered(self) -> None:
        # After a repeat there is no telling which copy was answered.
        if self._sent == 1:
            self._vehicle.measure(self._vehicle.now_s - self._first_s)


def ask(
    vehicle: Remote, question: Message, answers: Callable[[Message], bool], tries: int = _TRIES
) -> Procedure[Message | None]:
    vehicle.forget_replies()
    retries = Retries(vehicle, question, tries)
    while True:
        yield
        for reply in vehicle.replies():
            if answers(reply):
                retries.answered()
                return reply
        if not retries.keep_trying():
            return None


def until(vehicle: Remote, condition: Callable[[], bool], seconds: float) -> Procedure[bool]:
    give_up_s = vehicle.now_s + seconds
    while not condition():
        if vehicle.now_s >= give_up_s:
            return False
        yield
    return True


def pause(vehicle: Remote, seconds: float) -> Procedure[None]:
    yield from until(vehicle, lambda: False, seconds)
