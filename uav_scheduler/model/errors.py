"""The error that every kind of bad input ends in, and pydantic's findings put in plain words."""

from difflib import get_close_matches
from typing import get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

_PROBLEMS_SHOWN = 8
_AS_MAPPING = "write it as {key: value, ...}"
_AS_WHOLE_NUMBER = "write a whole number, such as 3"
_REMEDIES = {
    "float": "write a plain number with no unit, such as 12.5",
    "int": _AS_WHOLE_NUMBER,
    "int_from_float": _AS_WHOLE_NUMBER,
    "bool": "write true or false",
    "string": "write it as text in quotes",
    "tuple": "write it as [first, second, ...]",
    "model": _AS_MAPPING,
    "model_attributes": _AS_MAPPING,
    "dict": _AS_MAPPING,
}


class InputError(ValueError):
    """Input that cannot be used. The message names the place, the cause and the remedy."""


def place_of(location: tuple[int | str, ...]) -> str:
    """Spell a path into nested data as a user would: `tasks[3].position.lat`."""
    parts = (f"[{part}]" if isinstance(part, int) else f".{part}" for part in location)
    return "".join(parts).removeprefix(".")


def cause_of(problem: ErrorDetails, model: type[BaseModel]) -> str:
    """Say what is wrong with one value of `model`, and what to write instead."""
    if problem["type"] == "extra_forbidden":
        guesses = get_close_matches(
            str(problem["loc"][-1]), _keys_at(model, problem["loc"][:-1]), n=1
        )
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
    cause = expected if isinstance(found, dict | list) else f"{expected}, not {found!r:.60}"
    remedy = _REMEDIES.get(problem["type"].removesuffix("_type").removesuffix("_parsing"))
    return f"{cause}; {remedy}" if remedy else cause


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


def _keys_at(model: type[BaseModel], location: tuple[int | str, ...]) -> list[str]:
    """The keys of the mapping at `location`, which names a union's member by its `kind`."""
    models = [model]
    for part in (part for part in location if isinstance(part, str)):
        fields = [m.model_fields[part] for m in models if part in m.model_fields]
        if fields:
            models = [inner for field in fields for inner in _models_in(field.annotation)]
        else:
            models = [m for m in models if part in _kinds_of(m)] or models
    return sorted({key for m in models for key in m.model_fields})


def _kinds_of(model: type[BaseModel]) -> tuple[object, ...]:
    field = model.model_fields.get("kind")
    return get_args(field.annotation) if field else ()


def _models_in(annotation: object) -> list[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [model for inner in get_args(annotation) for model in _models_in(inner)]
