"""The error that every kind of bad input ends in, and pydantic's findings put in plain words."""

from difflib import get_close_matches
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

Location = tuple[int | str, ...]
Model = TypeVar("Model", bound=BaseModel)

_PROBLEMS_SHOWN = 8
_NOT_FINITE = {"nan": "NaN, not a number", "inf": "infinite", "infinity": "infinite"}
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


def validated(model: type[Model], /, **fields: Any) -> Model:
    """The model with these fields, or an `InputError` that gives every problem on one line."""
    try:
        return model.model_validate(fields)
    except ValidationError as error:
        raise InputError(explain(error, model).replace("\n", "; ")) from None


def place_of(location: Location) -> str:
    """Spell a path into nested data as a user would: `tasks[3].position.lat`."""
    parts = (f"[{part}]" if isinstance(part, int) else f".{part:.60}" for part in location)
    return "".join(parts).removeprefix(".")


def cause_of(problem: ErrorDetails, model: type[BaseModel]) -> str:
    """Say what is wrong with one value of `model`, and what to write instead."""
    if problem["type"] == "extra_forbidden":
        guesses = get_close_matches(
            str(problem["loc"][-1])[:60], _keys_at(model, problem["loc"][:-1]), n=1
        )
        return f"unknown key; did you mean '{guesses[0]}'?" if guesses else "unknown key; remove it"
    if problem["type"] == "missing":
        return "this key is required; add it"
    if problem["type"] == "value_error":
        return problem["msg"].removeprefix("Value error, ")
    if problem["type"] == "union_tag_not_found":
        return "the key `kind` is required; add it"
    if problem["type"] == "union_tag_invalid":
        kinds = problem["ctx"]
        return f"there is no kind '{kinds['tag']:.60}'; use one of {kinds['expected_tags']}"
    found = problem["input"]
    if found is None:
        return "is blank; give it a value, or remove it"
    if problem["type"] == "finite_number" or _is_not_finite(problem):
        what = _NOT_FINITE.get(_bare(found), "infinite")
        return f"is {what}; write a finite number, or leave it out where it is optional"
    expected = {
        "tuple_type": "should be a list",
        "model_type": "should be a mapping of keys to values",
    }.get(problem["type"], problem["msg"].removeprefix("Input "))
    cause = expected if isinstance(found, dict | list) else f"{expected}, not {found!r:.60}"
    remedy = _REMEDIES.get(problem["type"].removesuffix("_type").removesuffix("_parsing"))
    if problem["loc"][-1:] == ("lat",) and problem["type"].endswith("_than_equal"):
        remedy = "check whether lat and lon are swapped"
    elif problem["type"].startswith("greater_than") and str(found).strip().startswith("-"):
        bound = next(iter(problem.get("ctx", {}).values()))
        remedy = "it cannot be negative" if bound >= 0 else None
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


def _is_not_finite(problem: ErrorDetails) -> bool:
    """YAML's `.nan` is no number to pydantic, and a NaN fails a bound before any other test."""
    is_numeric = problem["type"].startswith(("float", "int", "less_than", "greater_than"))
    return is_numeric and _bare(problem["input"]) in _NOT_FINITE


def _bare(value: object) -> str:
    return str(value).lower().lstrip("+-.") if isinstance(value, str | float) else ""


def _keys_at(model: type[BaseModel], location: Location) -> list[str]:
    """The keys of the mapping at `location`, which names a union's member by its `kind`."""
    models = [model]
    for part in (part for part in location if isinstance(part, str)):
        fields = [m.model_fields[part] for m in models if part in m.model_fields]
        if fields:
            models = [inner for field in fields for inner in models_in(field.annotation)]
        else:
            models = [m for m in models if part in _kinds_of(m)] or models
    return sorted({key for m in models for key in m.model_fields})


def _kinds_of(model: type[BaseModel]) -> tuple[object, ...]:
    field = model.model_fields.get("kind")
    return get_args(field.annotation) if field else ()


def models_in(annotation: object) -> list[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [model for inner in get_args(annotation) for model in models_in(inner)]
