"""Cells that hold several names: a tie among choices, or an agent's whole list."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import chain

from loaders.tables.values import shape

IsName = Callable[[str], object]

MARKS = ";|>→；、，,"
"""What may stand between names. The earlier a mark, the less likely it is to be part of one."""

_NUMBERING = re.compile(r"(?:^| )[0-9]+[.:)] ")
_QUOTED = re.compile("'([^']*)'" + '|"([^"]*)"')
_TIE = re.compile(r"(?:^|(?<=[,;|> ]))[({\[]([^(){}\[\]]+)[)}\]](?=$|[,;|> ])")
_BY_HAND = re.compile(rf"->|[{MARKS}]| (?:-|&|and|then|et|puis|und|dann|y|e|en)(?= )")
_LONGEST_NAME = 12
"""In pieces."""


def has_mark(text: str) -> bool:
    return any(mark in text for mark in MARKS)


def has_only(text: str, mark: str) -> bool:
    return not has_mark(text.replace(mark, ""))


def items(text: str, marks: str = MARKS) -> list[str]:
    """The items of a list as forms, people and Python write one: `a;b;`, `a > b`, `['a', 'b']`."""
    if text[:1] + text[-1:] in ("[]", "()") and text[0] not in text[1:]:
        text = text[1:-1]
        if quoted := _QUOTED.findall(text):
            return [single or double for single, double in quoted]
    if _NUMBERING.match(text):
        return [item.strip(" ,;") for item in _NUMBERING.split(text)[1:]]
    return _parts(text, next((mark for mark in marks if mark in text), ";"))


def possible_names(text: str) -> list[str]:
    """Whatever in a cell may be a name, before the partners are known."""
    pieces = re.split(rf"[{MARKS}=/(){{}}\[\]]", text)
    return [text, *items(text), *filter(None, map(str.strip, pieces)), *text.split()]


def are_spaced(texts: list[str]) -> bool:
    """Whether spaces part names: all words are like codes, or some are first here, later there."""
    lists = [text.split() for text in texts if text]
    shapes = set(map(shape, set(chain.from_iterable(lists))))
    if len(shapes) == 1 and re.fullmatch(r"\w+\D0|\w0", min(shapes)):
        return any(own[1:] for own in lists)
    return len({own[0] for own in lists} & {word for own in lists for word in own[1:]}) > 1


def with_plain_mark(texts: list[str]) -> list[str]:
    """A slash or a dash parts names, if that leaves fewer different ones than commas do."""

    def count(cells: list[str]) -> int:
        mark = "," if cells is texts else ";"
        return len({name for cell in cells for name in _parts(cell, mark)})

    joined = "".join(texts)
    marks = [mark for mark in (" / ", " - ") if mark in joined and has_only(joined, ",")]
    ways = [[text.replace(mark, ";") for text in texts] for mark in marks]
    return min([texts, *ways], key=count) if ways else texts


def names_in(texts: list[str], are_lists: bool) -> list[str]:
    """The names in some cells, where there is no other list of them.

    A column has one mark. So beside `Lind, Per; Sato, Rin` the cell `Okafor, Ada` is one name,
    unless a piece of it is a name elsewhere.
    """
    if re.search(r"[({\[]", "".join(texts)):
        texts = [_TIE.sub(lambda tie: tie[1] if has_mark(tie[1]) else tie[0], t) for t in texts]
    marks = list(filter("".join(texts).__contains__, MARKS))
    mark = ";" if not are_lists else marks[0] if marks else " " if are_spaced(texts) else ";"
    found = dict.fromkeys(chain.from_iterable(items(text, mark) for text in texts))
    pieces = {
        name: re.split(" = ", name) if " = " in name else items(name) for name in found if name
    }
    return [
        each
        for name, own in pieces.items()
        for each in (own if " = " in name or any(map(found.__contains__, own)) else [name])
    ]


def tied_names(text: str, is_name: IsName) -> list[list[str]]:
    """The one tier in a choice's cell."""
    if is_name(text) or re.fullmatch(r"\d+,\d+", text):
        return [[text]]
    names = _split(text, is_name, MARKS)
    return [names if any(map(is_name, names)) else [text]]


def listed_names(text: str, is_name: IsName) -> list[list[str]]:
    """The tiers in a cell that holds a whole list. Brackets within it and `=` make ties."""
    names = _split(text, is_name)
    if all(map(is_name, names)):
        return [[name] for name in names]
    ties: dict[str, list[str]] = {}

    def set_aside(tie: re.Match[str]) -> str:
        tied = _split(tie[1], is_name)
        if not all(map(is_name, tied)):
            return tie[0]
        ties[token := f"\0{len(ties)}"] = tied
        return token

    rest = _split(_TIE.sub(set_aside, text), lambda name: name in ties or is_name(name))
    return [ties.get(name) or ([name] if is_name(name) else _parts(name, "=")) for name in rest]


def _split(text: str, is_name: IsName, marks: str = MARKS + "/- ") -> list[str]:
    """At the mark that leaves only names, which may themselves hold it; or else at the usual."""
    usual = items(text)
    if len(usual) < 3 and is_name(text):
        return [text]
    if all(map(is_name, usual)):
        return usual
    if is_name(text):
        return [text]
    ways = (_rejoined(text, mark, is_name) for mark in marks if mark in text)
    by_hand = [name.strip() for name in _BY_HAND.split(text.rstrip(".")) if name.strip()]
    return next(filter(None, ways), by_hand if by_hand and all(map(is_name, by_hand)) else usual)


def _rejoined(text: str, mark: str, is_name: IsName) -> list[str]:
    pieces, names, start = text.rstrip(mark).split(mark), [], 0
    while start < len(pieces):
        ends = range(min(len(pieces), start + _LONGEST_NAME), start, -1)
        end = next((end for end in ends if is_name(mark.join(pieces[start:end]).strip())), None)
        if end is None:
            return []
        names.append(mark.join(pieces[start:end]).strip())
        start = end
    return names


def _parts(text: str, mark: str) -> list[str]:
    return list(filter(None, map(str.strip, text.split(mark))))
