"""A YAML or JSON file on its way to becoming a model, with errors that give the line."""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from uav_scheduler.files.json_text import parse_json, with_lines
from uav_scheduler.files.text import read_text
from uav_scheduler.files.yaml_text import YamlText
from uav_scheduler.model.errors import InputError, cause_of, place_of

Model = TypeVar("Model", bound=BaseModel)

_PROBLEMS_SHOWN = 8
# How the checks that span a whole model name an item, as in `tasks[3]`.
_ITEM = re.compile(r"\b([a-z_]+)\[(\d+)\]")


class Document:
    """A file that holds one mapping. `example` is a key to suggest when it does not."""

    def __init__(self, path: Path, example: str, *, is_json: bool = False) -> None:
        self._source = str(path)
        self._text = read_text(path)
        self._yaml: YamlText | None = None
        data = self._parse(is_json or path.suffix.lower() == ".json")
        if data is None:
            raise InputError(f"{path}: is empty; it needs sections such as `{example}`")
        if not isinstance(data, dict):
            found = "a list" if isinstance(data, list) else "plain text or a table"
            raise InputError(
                f"{path}, line 1: holds {found}, not sections such as `{example}`; "
                "put it under a section's name, or check that it is the right file"
            )
        self.data: dict[str, Any] = data

    def build(
        self, model: type[Model], data: dict[str, Any], elsewhere: Mapping[str, str] | None = None
    ) -> Model:
        """Validate `data`. `elsewhere` gives the place of each item that another file added."""
        try:
            return model.model_validate(data)
        except ValidationError as error:
            problems = [p for p in error.errors() if not _is_knock_on(p)] or error.errors()
        lines = [self._describe(p, model, elsewhere or {}) for p in problems[:_PROBLEMS_SHOWN]]
        if len(problems) > _PROBLEMS_SHOWN:
            lines.append(f"and {len(problems) - _PROBLEMS_SHOWN} more problems")
        # One bad number that stands for a whole triangle is found three times.
        raise InputError("\n".join(dict.fromkeys(lines)))

    def _parse(self, is_json: bool) -> Any:
        if is_json or self._text.lstrip().startswith("{"):
            try:
                return _booleans_as_text(parse_json(self._text, self._source))
            except RecursionError:
                raise InputError(f"{self._source}: is nested too deeply; correct it") from None
            except InputError:
                if is_json:
                    raise
        self._yaml = YamlText(self._text, self._source)
        return self._yaml.data

    def _describe(
        self, problem: ErrorDetails, model: type[BaseModel], elsewhere: Mapping[str, str]
    ) -> str:
        location, cause = problem["loc"], cause_of(problem, model)
        if location:
            return f"{self._where(location)}: {place_of(location)}: {cause}"
        item = _ITEM.match(cause)
        if item is None:
            return f"{self._source}: {cause}"
        if item[0] not in elsewhere:
            return f"{self._where((item[1], int(item[2])))}: {cause}"
        return _ITEM.sub(lambda m: elsewhere.get(m[0]) or self._where((m[1], int(m[2]))), cause)

    def _where(self, location: tuple[int | str, ...]) -> str:
        if self._yaml is None:
            with suppress(InputError):
                self._yaml = with_lines(self._text, self._source)
        line = self._yaml.line_of(location) if self._yaml else None
        return f"{self._source}, line {line}" if line else self._source


def _is_knock_on(problem: ErrorDetails) -> bool:
    """Whether a list is only too short because its items were refused."""
    if problem["type"] != "too_short":
        return False
    return bool(len(problem["input"]) >= problem.get("ctx", {})["min_length"])


def _booleans_as_text(value: Any) -> Any:
    """Pydantic takes True for the number 1, but the text "true" only for a switch."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list):
        return [_booleans_as_text(item) for item in value]
    if isinstance(value, dict):
        # A plan's metrics are free-form, so nothing would turn their text back.
        return {k: v if k == "metrics" else _booleans_as_text(v) for k, v in value.items()}
    return value
