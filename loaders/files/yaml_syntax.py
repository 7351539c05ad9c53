"""YAML, built from the parser's events.

PyYAML's own loaders would read `NO` as false and `067` as 55, keep the last of two equal keys,
and put no bound on nesting or on what aliases expand to.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Any

import yaml

from loaders.base.limits import MOST_ALIASING, MOST_DEPTH, MOST_ENTRIES, refusal, refuse
from loaders.files.trees import ODD_SPACE, RETYPE, Position, Steps, mapping, odd_space
from stablelattice.base.errors import Fault, InputError

_Loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NOTHING = frozenset(("", "~", "null", "Null", "NULL"))
_MISPLACED = re.compile(f"(?:^[ -]*|:){ODD_SPACE}")


@dataclass(slots=True)
class _Open:
    """A list or a mapping being read. A mapping's keys and values alternate in `items`."""

    start: Any
    values_before: int
    items: list[Any] = field(default_factory=list)


class _Builder:
    def __init__(self, file: str) -> None:
        self.file = file
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.values = self.aliased = 0

    def build(self, text: str) -> Any:
        stack = [_Open(None, 0)]
        items, in_mapping = stack[0].items, False
        for event in _events(text):
            if type(event) is yaml.ScalarEvent:
                self.values += 1
                is_value = in_mapping and len(items) % 2 and items[-1] != "name"
                nothing = is_value and not event.style and event.value in _NOTHING
                items.append(None if nothing else event.value)
                if event.anchor:
                    self.anchors[event.anchor] = (items[-1], 1)
            else:
                self._structure(event, stack)
                items, in_mapping = stack[-1].items, type(stack[-1].start) is yaml.MappingStartEvent
        documents = [document for document in items if document != ""]
        if len(documents) > 1:
            raise refusal(self.file, "holds several YAML documents; give each market its own file")
        return documents[0] if documents else None

    def _structure(self, event: Any, stack: list[_Open]) -> None:
        if isinstance(event, yaml.CollectionStartEvent):
            if len(stack) > MOST_DEPTH:
                raise self._refusal(event, f"nested deeper than the limit of {MOST_DEPTH} levels")
            stack.append(_Open(event, self.values))
            self.values += 1
        elif isinstance(event, yaml.CollectionEndEvent):
            done = stack.pop()
            value = self._mapping(done) if type(event) is yaml.MappingEndEvent else done.items
            if done.start.anchor:
                self.anchors[done.start.anchor] = (value, self.values - done.values_before)
            stack[-1].items.append(value)
        elif isinstance(event, yaml.AliasEvent):
            stack[-1].items.append(self._aliased(event))

    def _aliased(self, event: Any) -> Any:
        if event.anchor not in self.anchors:
            raise self._refusal(event, f"the alias *{event.anchor} has no finished anchor above it")
        value, size = self.anchors[event.anchor]
        self.values += size
        self.aliased += size - 1
        most = min(MOST_ENTRIES, max(10**6, MOST_ALIASING * (self.values - self.aliased)))
        if self.values > most:
            limit = f"{MOST_ENTRIES:,} values, or {MOST_ALIASING:,} times those that are written"
            raise self._refusal(event, f"aliases expand past the limit of {limit}")
        return value

    def _mapping(self, done: _Open) -> dict[str, Any]:
        keys = done.items[::2]
        if not all(isinstance(key, str) for key in keys):
            raise self._refusal(done.start, "a key here is a list or a mapping, not a name")
        built = mapping(list(zip(keys, done.items[1::2], strict=True)))
        merged = built.get("<<")
        merged = merged if isinstance(merged, list) else [merged]
        if merged and all(isinstance(other, dict) for other in merged):
            del built["<<"]
            for other in merged:
                built.update({key: value for key, value in other.items() if key not in built})
        return built

    def _refusal(self, event: Any, cause: str) -> InputError:
        return refusal(self.file, cause, _place(event.start_mark))


def _events(text: str) -> Iterator[Any]:
    return iter(_Loader(text).get_event, None)


def _place(mark: Any) -> str:
    return f"line {mark.line + 1}, column {mark.column + 1}"


def parse(text: str, file: str) -> Any:
    try:
        return _Builder(file).build(text)
    except yaml.MarkedYAMLError as error:
        refuse(_odd_spaces(text, file, error))
        mark, cause = error.problem_mark, f"not valid YAML: {error.problem}"
        if "nesting depth" in cause:
            cause = f"nested deeper than the limit of {MOST_DEPTH} levels"
        elif mark and "\t" in "".join(text.splitlines()[mark.line : mark.line + 1]):
            cause += " (YAML indents with spaces, not tabs)"
        elif error.context and error.context_mark:
            cause += f", {error.context} from line {error.context_mark.line + 1}"
        raise refusal(file, cause, _place(mark) if mark else None) from None
    except yaml.reader.ReaderError as error:
        found = yaml.reader.Reader.NON_PRINTABLE.search(text)
        line = text.count("\n", 0, found.start() if found else 0) + 1
        raise refusal(file, f"not valid YAML: {error.reason}", f"line {line}") from None


def _odd_spaces(text: str, file: str, error: yaml.MarkedYAMLError) -> list[Fault]:
    """The spaces that YAML took for letters, if ordinary ones would mend this error."""
    lines = text.split("\n")[: error.problem_mark.line + 1] if error.problem_mark else []
    faults = [
        Fault(f"this is {space}; {RETYPE}", (), file, f"line {number}, column {found.end()}")
        for number, line in enumerate(lines, 1)
        if (found := _MISPLACED.search(line)) and (space := odd_space(found[0]))
    ]
    try:
        if faults:
            _Builder(file).build(re.sub(ODD_SPACE, " ", text))
    except yaml.YAMLError as other:
        return [] if str(other) == str(error) else faults
    return faults


@dataclass(slots=True)
class _Visited:
    """A list or a mapping being searched."""

    way: Steps
    is_mapping: bool
    seen: int = 0
    key: str = ""


def find(text: str, ways: Collection[Steps]) -> dict[Steps, list[Position]]:
    """Where each of `ways` leads in valid YAML. A way through an alias ends at the alias."""
    found: dict[Steps, list[Position]] = {}
    stack: list[_Visited] = []
    for event in _events(text):
        way: Steps = ()
        if isinstance(event, yaml.CollectionEndEvent):
            stack.pop()
        elif isinstance(event, yaml.NodeEvent) and stack:
            inside = stack[-1]
            is_key = inside.is_mapping and inside.seen % 2 == 0
            if is_key:
                inside.key = getattr(event, "value", "")
            way = (*inside.way, inside.key if inside.is_mapping else inside.seen)
            inside.seen += 1
            if way in ways and (is_key or not inside.is_mapping) and (mark := event.start_mark):
                found.setdefault(way, []).append((mark.line + 1, mark.column + 1))
        if isinstance(event, yaml.CollectionStartEvent):
            stack.append(_Visited(way, isinstance(event, yaml.MappingStartEvent)))
    return found
