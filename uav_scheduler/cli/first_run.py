"""Explains the long wait of the first run."""

import sys
import threading

# Loading cached kernels takes less than this.
_PATIENCE_S = 4.0


def compile_kernels() -> None:
    notice = "Compiling the solver. This takes about a minute, and happens once."
    timer = threading.Timer(_PATIENCE_S, print, [notice], {"file": sys.stderr})
    timer.daemon = True
    timer.start()
    try:
        from uav_scheduler.solvers import routing

        routing.warm_up()
    finally:
        timer.cancel()
