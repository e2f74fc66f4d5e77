"""JSON, with repeated keys refused and errors that give the line."""

import json
from typing import Any

from uav_scheduler.files.yaml_text import YamlText
from uav_scheduler.model.errors import InputError


def parse_json(text: str, source: str) -> Any:
    def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        result = dict(pairs)
        if len(result) < len(pairs):
            keys = [key for key, _ in pairs]
            repeated = next(key for key in keys if keys.count(key) > 1)
            raise _repeated_key(repeated, text, source)
        return result

    if not text.strip():
        raise InputError(f"{source}: is empty; check that it is the right file, and was saved")
    try:
        return json.loads(text, object_pairs_hook=mapping)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        raise InputError(
            f"{source}, line {error.lineno}, column {error.colno}: is not valid JSON: {error.msg}; "
            "check the commas, quotes and brackets, and that the file is whole"
        ) from None
    except (RecursionError, ValueError):
        raise InputError(
            f"{source}: has brackets nested too deeply or a number too long; correct it"
        ) from None


def with_lines(text: str, source: str) -> YamlText:
    """JSON read again as YAML, whose parser is slower but knows where each value stands."""
    return YamlText(text.replace("\t", " "), source)


def _repeated_key(key: str, text: str, source: str) -> InputError:
    try:
        with_lines(text, source)
    except InputError as error:
        if "is repeated" in str(error):
            return error
    return InputError(f"{source}: the key '{key}' is repeated; keep one")
