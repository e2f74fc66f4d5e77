"""Explains the long wait of the first run."""

import sys
import threading

from uav_scheduler.model.mission import Mission
from uav_scheduler.solvers.choice import Choice

# Loading cached kernels takes less than this.
_PATIENCE_S = 4.0


def compile_kernels(choice: Choice, mission: Mission | None) -> None:
    notice = "Compiling the solvers. This takes a minute or two, and happens once."
    timer = threading.Timer(_PATIENCE_S, print, [notice], {"file": sys.stderr})
    timer.daemon = True
    timer.start()
    try:
        from uav_scheduler.solvers.warming import warm_up

        warm_up(choice, mission)
    finally:
        timer.cancel()
