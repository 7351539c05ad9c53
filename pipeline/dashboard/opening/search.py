"""Names as people type them: in any case, with or without accents, in any order of words."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from stablelattice.answers.listing import folded

T = TypeVar("T")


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
