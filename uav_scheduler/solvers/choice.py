"""The solvers that can be chosen by name. Each name belongs to one problem."""

from collections.abc import Iterable
from dataclasses import dataclass

from uav_scheduler.model.errors import InputError

NAMES = {"routing": ("search",)}


@dataclass(frozen=True)
class Choice:
    """One solver's name for each problem."""

    routing: str = "search"

    @classmethod
    def of(cls, names: Iterable[str]) -> "Choice":
        chosen: dict[str, str] = {}
        for name in names:
            problem = next((problem for problem, known in NAMES.items() if name in known), None)
            if problem is None:
                known = "; ".join(f"{key}: {', '.join(names)}" for key, names in NAMES.items())
                raise InputError(f"there is no solver {name!r}; choose from {known}")
            if chosen.setdefault(problem, name) != name:
                raise InputError(
                    f"'{chosen[problem]}' and '{name}' both solve {problem}; choose one of them"
                )
        return cls(**chosen)


DEFAULT_CHOICE = Choice()
