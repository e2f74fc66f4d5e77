"""YAML as plain data in which every scalar is text or None.

YAML's own guesses make `no` false, `012` ten and `1:30` ninety, and leave `6e8` as text. Here the
model decides, since it knows whether a field is a name, a number or a switch.
"""

from collections.abc import Sequence
from typing import Any

import yaml

from uav_scheduler.model.errors import InputError

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = frozenset({"", "~", "null", "Null", "NULL"})
_DEEPEST = 50
# Aliases of aliases can make a few lines stand for more data than fits in memory.
_MOST_ALIASED_VALUES = 5_000_000


class YamlText:
    """The data in a YAML text, and the line on which each part of it stands."""

    def __init__(self, text: str, source: str) -> None:
        self._source = source
        self._lines: dict[tuple[int, int | str], int] = {}
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._values = self._aliased_values = 0
        # Merged mappings are kept, so that no other object can take an id used in `_lines`.
        self._merged: list[Any] = []
        try:
            self._events = iter(yaml.parse(text, _LOADER))
            self.data = self._only_document()
        except yaml.MarkedYAMLError as error:
            raise self._syntax_error(error, text) from None
        except yaml.reader.ReaderError as error:
            line = text.count("\n", 0, max(text.find(chr(int(error.character))), 0)) + 1
            raise InputError(f"{source}, line {line}: has a control character; remove it") from None

    def line_of(self, location: Sequence[int | str]) -> int | None:
        """The line of the deepest part of `location` that the text has."""
        line, value = None, self.data
        for part in location:
            if (id(value), part) in self._lines:
                line, value = self._lines[id(value), part], value[part]
        return line

    def _only_document(self) -> Any:
        data = None
        for event in self._events:
            if isinstance(event, yaml.DocumentStartEvent):
                document = self._value(next(self._events), 0)
                if data is not None and document is not None:
                    raise self._error(event, "a second document begins; remove the `---`")
                data = data if document is None else document
        return data

    def _value(self, event: Any, depth: int) -> Any:
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event)
        if depth > _DEEPEST:
            raise self._error(event, "is nested too deeply; check the brackets")
        values_before = self._values
        self._values += 1
        value: Any
        if isinstance(event, yaml.ScalarEvent):
            value = None if not event.style and event.value in _NULLS else event.value
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self._sequence(depth + 1)
        else:
            value = self._mapping(depth + 1)
        if event.anchor:
            self._anchors[event.anchor] = (value, self._values - values_before)
        return value

    def _alias(self, event: Any) -> Any:
        if event.anchor not in self._anchors:
            raise self._error(event, f"nothing above is marked &{event.anchor}; define it first")
        value, size = self._anchors[event.anchor]
        self._values += size
        self._aliased_values += size
        if self._aliased_values > _MOST_ALIASED_VALUES:
            raise self._error(event, "the aliases stand for millions of values; use fewer")
        return value

    def _sequence(self, depth: int) -> list[Any]:
        items: list[Any] = []
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            self._lines[id(items), len(items)] = _line(event)
            items.append(self._value(event, depth))
        return items

    def _mapping(self, depth: int) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        inherited: dict[str, Any] = {}
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            key = self._value(event, depth)
            if not isinstance(key, str):
                raise self._error(event, "a key should be a name; check the colons and brackets")
            if key in mapping:
                first = self._lines[id(mapping), key]
                raise self._error(event, f"the key '{key}' is repeated from line {first}; keep one")
            value = self._value(next(self._events), depth)
            if key == "<<":
                inherited = self._merge(event, value) | inherited
            else:
                mapping[key] = value
                self._lines[id(mapping), key] = _line(event)
        mapping.update({key: value for key, value in inherited.items() if key not in mapping})
        return mapping

    def _merge(self, event: Any, value: Any) -> dict[str, Any]:
        self._merged.append(value)
        parents = value if isinstance(value, list) else [value]
        if not all(isinstance(parent, dict) for parent in parents):
            raise self._error(event, "`<<` merges mappings; give it one, as in `<<: *name`")
        return {key: item for parent in reversed(parents) for key, item in parent.items()}

    def _error(self, event: Any, message: str) -> InputError:
        return InputError(f"{self._source}, line {_line(event)}: {message}")

    def _syntax_error(self, error: yaml.MarkedYAMLError, text: str) -> InputError:
        line, column = (mark.line, mark.column) if (mark := error.problem_mark) else (0, 0)
        begun = error.context_mark.line if error.context_mark else line
        since = f" (in what begins on line {begun + 1})" if begun != line else ""
        has_tab = "\t" in "".join(text.split("\n")[line : line + 1])
        remedy = "use spaces, not tabs" if has_tab else "check the indentation, brackets and quotes"
        return InputError(
            f"{self._source}, line {line + 1}, column {column + 1}: is not valid YAML: "
            f"{error.problem}{since}; {remedy}"
        )


def _line(event: Any) -> int:
    return int(event.start_mark.line) + 1
