"""Names as people type them: in any case, with or without accents, in any order of words."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import TypeVar
from unicodedata import normalize

from stablelattice.base.names import natural_key

T = TypeVar("T")

_REMEMBERED = 2**18
_ACCENTS = re.compile("[\u0300-\u036f]")
_PLAIN = str.maketrans("øłđðħı’‘ʼ", "olddhi'''") | str.maketrans({"æ": "ae", "œ": "oe", "þ": "th"})


def folded(text: str) -> str:
    """`José Bjørk` as `jose bjork`."""
    return text.lower() if text.isascii() else _without_accents(text)


@lru_cache(_REMEMBERED)
def _without_accents(text: str) -> str:
    return _ACCENTS.sub("", normalize("NFKD", text).casefold()).translate(_PLAIN)


@lru_cache(_REMEMBERED)
def alphabetical(text: str) -> str:
    """The sort key that puts `Émile` among the E's, and `w2` before `w10`."""
    return natural_key(folded(text))[0]


def found(typed: str, items: Sequence[T], texts: Sequence[Callable[[T], str]]) -> list[T]:
    """The items of which one text holds every word typed. Those where it is all of it lead."""
    words = folded(typed).split()
    whole = " ".join(words)
    holding, exact = set[int](), set[int]()
    for text in texts:
        cells = list(map(folded, map(text, items)))
        places: Sequence[int] = range(len(cells))
        for word in words:
            places = [at for at in places if word in cells[at]]
        holding.update(places)
        exact.update(at for at in places if cells[at] == whole)
    return [items[at] for at in (*sorted(exact), *sorted(holding - exact))]
