"""YAML as plain data in which every scalar is text or None.

YAML's own guesses make `no` false, `012` ten and `1:30` ninety, and leave `6e8` as text. Here the
model decides, since it knows whether a field is a name, a number or a switch.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import yaml

from uav_scheduler.files.limits import (
    MOST_DEPTH,
    MOST_ITEMS,
    MOST_KEYS,
    MOST_VALUES,
    require_at_most,
    require_few_values,
    too_deep,
)
from uav_scheduler.model.errors import InputError

_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = frozenset({"", "~", "null", "Null", "NULL"})
# A long text counts as several values, since each alias of it is checked and written out again.
_CHARACTERS_PER_VALUE = 100


class _Anchored(NamedTuple):
    value: Any
    # What each alias of it adds to the count of values, and to the nesting.
    size: int
    levels: int


class YamlText:
    """The data in a YAML text, and the line on which each part of it stands."""

    def __init__(self, text: str, source: str) -> None:
        self._source = source
        # By the id of a list or mapping, the line of each of its items or own keys.
        self._lines: dict[int, list[int]] = {}
        self._anchors: dict[str, _Anchored] = {}
        # The greatest depth within the value that is being read.
        self._deepest = 0
        # How many there are with the aliases written out.
        self.values = 0
        # Merged mappings are kept, so that no other object can take an id used in `_lines`.
        self._merged: list[Any] = []
        require_few_values(text, ",[{\n", source)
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
            if lines := self._lines.get(id(value)):
                parts = range(len(lines)) if isinstance(value, list) else [*value][: len(lines)]
                if part in parts:
                    line, value = lines[parts.index(part)], value[part]  # type: ignore[arg-type]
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
            return self._alias(event, depth)
        if depth > MOST_DEPTH:
            raise too_deep(f"{self._source}, line {_line(event)}")
        values_before, deepest_before = self.values, self._deepest
        self._deepest = depth
        self.values += 1
        if self.values > MOST_VALUES:
            require_at_most(self.values, MOST_VALUES, "values", self._source)
        value: Any
        if isinstance(event, yaml.ScalarEvent):
            value = None if not event.style and event.value in _NULLS else event.value
            self.values += len(event.value) // _CHARACTERS_PER_VALUE
        elif isinstance(event, yaml.SequenceStartEvent):
            value = self._sequence(depth + 1)
        else:
            value = self._mapping(depth + 1)
        if event.anchor:
            size, levels = self.values - values_before, self._deepest - depth
            self._anchors[event.anchor] = _Anchored(value, size, levels)
        self._deepest = max(self._deepest, deepest_before)
        return value

    def _alias(self, event: Any, depth: int) -> Any:
        if event.anchor not in self._anchors:
            raise self._error(event, f"nothing above is marked &{event.anchor}; define it first")
        value, size, levels = self._anchors[event.anchor]
        self._deepest = max(self._deepest, depth + levels)
        if self._deepest > MOST_DEPTH:
            raise too_deep(f"{self._source}, line {_line(event)}")
        # Aliases of aliases can make a few lines stand for more data than fits in memory.
        self.values += size
        if self.values > MOST_VALUES:
            raise self._error(
                event, f"the aliases stand for over {MOST_VALUES:,} values, the limit; use fewer"
            )
        return value

    def _sequence(self, depth: int) -> list[Any]:
        items: list[Any] = []
        lines: list[int] = []
        while not isinstance(event := next(self._events), yaml.SequenceEndEvent):
            lines.append(_line(event))
            items.append(self._value(event, depth))
            if len(items) > MOST_ITEMS:
                place = f"{self._source}, line {lines[0]}"
                require_at_most(len(items), MOST_ITEMS, "items in one list", place)
        if lines:
            self._lines[id(items)] = lines
        return items

    def _mapping(self, depth: int) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        inherited: dict[str, Any] = {}
        lines: list[int] = []
        while not isinstance(event := next(self._events), yaml.MappingEndEvent):
            key = self._value(event, depth)
            # Only what it stands for counts.
            self.values -= 1
            if not isinstance(key, str):
                raise self._error(event, "a key should be a name; check the colons and brackets")
            if key in mapping:
                first = lines[list(mapping).index(key)]
                raise self._error(
                    event, f"the key '{key:.60}' is repeated from line {first}; keep one"
                )
            value = self._value(next(self._events), depth)
            if key == "<<":
                for name, item in self._merge(event, value).items():
                    inherited.setdefault(name, item)
            else:
                mapping[key] = value
                lines.append(_line(event))
            if (keys := len(mapping) + len(inherited)) > MOST_KEYS:
                place = f"{self._source}, line {_line(event)}"
                require_at_most(keys, MOST_KEYS, "keys in one mapping", place)
        if lines:
            self._lines[id(mapping)] = lines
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
        if "nesting depth" in str(error.problem):
            return too_deep(f"{self._source}, line {line + 1}")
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
