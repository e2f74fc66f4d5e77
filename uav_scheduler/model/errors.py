"""The error that every kind of bad input ends in, and pydantic's findings put in plain words."""

from difflib import get_close_matches

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

_PROBLEMS_SHOWN = 8


class InputError(ValueError):
    """Input that cannot be used. The message names the place, the cause and the remedy."""


def place_of(location: tuple[int | str, ...]) -> str:
    """Spell a path into nested data as a user would: `tasks[3].position.lat`."""
    parts = (f"[{part}]" if isinstance(part, int) else f".{part}" for part in location)
    return "".join(parts).removeprefix(".")


def cause_of(problem: ErrorDetails, model: type[BaseModel]) -> str:
    """Say what is wrong with one value of `model`, and what to write instead."""
    if problem["type"] == "extra_forbidden":
        guesses = get_close_matches(str(problem["loc"][-1]), _keys_of(model), n=1)
        return f"unknown key; did you mean '{guesses[0]}'?" if guesses else "unknown key; remove it"
    if problem["type"] == "missing":
        return "this key is required; add it"
    if problem["type"] == "value_error":
        return problem["msg"].removeprefix("Value error, ")
    expected = {
        "tuple_type": "should be a list",
        "model_type": "should be a mapping of keys to values",
    }.get(problem["type"], problem["msg"].removeprefix("Input "))
    found = problem["input"]
    return expected if isinstance(found, dict | list) else f"{expected}, not {found!r:.60}"


def explain(error: ValidationError, model: type[BaseModel]) -> str:
    """One line for each problem that pydantic found while it built `model`."""
    problems = error.errors()
    lines = [
        ": ".join(filter(None, (place_of(problem["loc"]), cause_of(problem, model))))
        for problem in problems[:_PROBLEMS_SHOWN]
    ]
    if len(problems) > _PROBLEMS_SHOWN:
        lines.append(f"and {len(problems) - _PROBLEMS_SHOWN} more problems")
    return "\n".join(lines)


def _keys_of(model: type[BaseModel]) -> list[str]:
    schema = model.model_json_schema()
    parts = (schema, *schema.get("$defs", {}).values())
    return sorted({key for part in parts for key in part.get("properties", ())})
