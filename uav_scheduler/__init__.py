"""Scheduling for disaster-relief drone fleets.

The names here are the public Python interface. The modules behind them may change.
"""

from importlib import import_module
from pkgutil import extend_path
from typing import TYPE_CHECKING

# Python started in a checkout finds this folder before the installed package, which is the one
# that holds the generated `msg` and `srv`. Searching both keeps the messages importable.
__path__ = extend_path(__path__, __name__)

if TYPE_CHECKING:
    from uav_scheduler.api import plan, simulate
    from uav_scheduler.files import load_mission, load_plan, save_plan
    from uav_scheduler.model.check import Violation, check
    from uav_scheduler.model.errors import InputError
    from uav_scheduler.model.mission import Mission
    from uav_scheduler.model.plan import Plan

__all__ = [
    "InputError",
    "Mission",
    "Plan",
    "Violation",
    "check",
    "load_mission",
    "load_plan",
    "plan",
    "save_plan",
    "simulate",
]

_HOMES = {
    "api": ("plan", "simulate"),
    "files": ("load_mission", "load_plan", "save_plan"),
    "model.check": ("Violation", "check"),
    "model.errors": ("InputError",),
    "model.mission": ("Mission",),
    "model.plan": ("Plan",),
}


def __getattr__(name: str) -> object:
    # On first use, so that a node that wants only the messages does not load the solvers.
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{home}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
