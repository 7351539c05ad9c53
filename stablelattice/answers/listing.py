"""Lists as people read them: names in alphabetical order, how many matchings, and their costs."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable
from functools import lru_cache
from typing import TypeVar
from unicodedata import normalize

from stablelattice.base.names import natural_key
from stablelattice.lattices.lattice import Lattice
from stablelattice.lattices.matching import Matching, StablePairs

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


def alphabetically(named: dict[str, T]) -> dict[str, T]:
    """Of names in natural order, which is already so where they have one case and no accents."""
    joined = "".join(named)
    if joined.isascii() and joined in (joined.lower(), joined.upper()):
        return named
    return {name: named[name] for name in sorted(named, key=alphabetical)}


def bounded(limit: int | None) -> int | None:
    """A user's limit, which may be any size, as one that `islice` takes and no listing reaches."""
    return limit and min(limit, sys.maxsize - 1)


def most_within(lattice: Lattice, pairs: int, whole: bool = False) -> int:
    """How many matchings have at most so many pairs in all: varying ones, or with `whole` all."""
    each = len(lattice.firm_optimal.varying) + whole * len(lattice.fixed_pairs)
    return pairs // max(1, each)


def in_tiers(lattice: Lattice) -> Callable[[Matching], Matching]:
    """Gives a matching whose costs and regret count tiers, to which a lottery adds nothing."""
    if not lattice.market.has_ties:
        return lambda matching: matching
    stable = StablePairs(lattice.market, lattice.tiers, lattice.fixed_pairs)
    return lambda matching: Matching(stable, matching.id, matching.cycles, matching.varying)
