"""What JSON and YAML are both parsed into: text, lists and mappings.

Numbers stay as typed, because most of them are names. Lines are not kept: a second pass finds
them, and only for the places that turn out to be at fault.
"""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from difflib import get_close_matches
from itertools import islice
from typing import Any

from loaders.base.limits import MOST_FAULTS
from stablelattice.base.errors import Fault
from stablelattice.base.names import some

Steps = tuple[str | int, ...]
"""The way to a value through a document, as in `("firms", "north", "ranking", 2)`."""

Position = tuple[int, int]
"""A line and a column, from 1."""

Finder = Callable[[str, Collection[Steps]], dict[Steps, list[Position]]]
"""Where in a text each of some ways leads: to several places if a key is repeated."""

REPEATED = "this key is given more than once"
RETYPE = "type an ordinary space in its place"
ODD_SPACE = "[\xa0\u2000-\u200b\u202f\u205f\u3000\ufeff]"
_ESCAPE = re.compile(r"\\(?:x|u)(a0|[0-9a-f]{4})")


class Repeating(dict[str, Any]):
    """A mapping in which the keys `repeated` were written more than once."""

    repeated: list[str]


def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    plain = dict(pairs)
    if len(plain) == len(pairs):
        return plain
    repeating = Repeating(plain)
    repeating.repeated = [key for key, n in Counter(key for key, _ in pairs).items() if n > 1]
    return repeating


def repeated_keys(value: object, at: Steps) -> Iterator[Fault]:
    if isinstance(value, Repeating):
        yield from (Fault(REPEATED, (*at, key)) for key in value.repeated)


def key_faults(value: dict[str, Any], known: Collection[str], at: Steps) -> Iterator[Fault]:
    """The keys of a mapping that are repeated or not among `known`."""
    yield from repeated_keys(value, at)
    for key in value:
        if key not in known:
            meant = meant_key(key, known)
            hint = f"did you mean {meant!r}?" if meant else f"the keys here are {some(known, 20)}"
            yield Fault(f"unknown key {key!r}; {hint}", (*at, key))


def meant_key(key: str, known: Collection[str]) -> str | None:
    """The key that this is a slip for. Keys are few and can be listed, so it must be close."""
    return next(iter(get_close_matches(key.casefold(), known, n=1, cutoff=0.7)), None)


def odd_space(text: str) -> str | None:
    """The name of the first space in `text` that looks like an ordinary one and is not."""
    found = re.search(ODD_SPACE, text)
    return found and f"the {unicodedata.name(found[0]).lower()} U+{ord(found[0]):04X}"


def kind_of(value: object) -> str:
    """What was found in place of something else, for a message."""
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "a mapping"
    if value is None:
        return "nothing"
    return repr(value) if isinstance(value, str) else str(value).lower()


@dataclass(slots=True)
class Parsed:
    """A JSON or YAML file: its value, and the means to find places in it."""

    file: str
    language: str
    value: Any
    text: str
    find: Finder

    def locate(self, faults: Iterable[Fault]) -> list[Fault]:
        """`faults` in the order of the file, each with its line."""
        faults = list(islice(faults, MOST_FAULTS + 1))
        paths = [way for fault in faults for way in _spellings(fault.path)]
        ways = {path[:n] for path in paths for n in range(1, len(path) + 1)}
        found = self.find(self.text, ways) if ways else {}
        placed = [self._placed(_naming_odd_space(fault), found) for fault in faults]
        return [fault for _, fault in sorted(placed, key=lambda each: each[0])]

    def _placed(self, fault: Fault, found: dict[Steps, list[Position]]) -> tuple[Position, Fault]:
        if fault.place:
            return (0, 0), fault
        way = next((way for way in _spellings(fault.path) if way in found), fault.path)
        while way and way not in found:
            way = way[:-1]
        if not way:
            return (0, 0), replace(fault, file=self.file)
        (line, column), cause = found[way][-1], fault.cause
        if cause == REPEATED:
            cause += f", first on line {found[way][0][0]}"
        place = f"line {line}, column {column}"
        return (line, column), Fault(cause, fault.path, self.file, place)


def _naming_odd_space(fault: Fault) -> Fault:
    """A message quotes such a space as an escape, which few readers know."""
    for escape in _ESCAPE.finditer(fault.cause):
        if space := odd_space(chr(int(escape[1], 16))):
            return replace(fault, cause=f"{fault.cause} ({escape[0]} is {space})")
    return fault


def _spellings(path: Steps) -> list[Steps]:
    """A bare list is short for a ranking, so its items are a step nearer than their path says."""
    return [path, path[:2] + path[3:]] if path[2:3] == ("ranking",) else [path]
