"""Keeps a Ctrl-C from being lost."""

import _thread
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

# Long enough for the main thread to have left the hook, where the new one would be lost too.
_AGAIN_AFTER_S = 0.01


@contextmanager
def lost_interrupts_repeated() -> Iterator[None]:
    """Python prints and drops a KeyboardInterrupt in a finaliser or in a callback from C.

    Numba runs many of both while it compiles, which is just when a user gives up waiting.
    """
    usual = sys.unraisablehook

    def hook(lost: "sys.UnraisableHookArgs") -> None:
        if issubclass(lost.exc_type, KeyboardInterrupt):
            timer = threading.Timer(_AGAIN_AFTER_S, _thread.interrupt_main)
            timer.daemon = True
            timer.start()
        else:
            usual(lost)

    sys.unraisablehook = hook
    try:
        yield
    finally:
        sys.unraisablehook = usual
