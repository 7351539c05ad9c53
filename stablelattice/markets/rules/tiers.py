"""A list with ties in its two forms: nested as people write it, and flat with a tier for each."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence, Set
from itertools import groupby
from operator import itemgetter
from typing import Any, TypeGuard, cast

from stablelattice.base.names import natural_key

Tiers = tuple[int, ...] | None
"""The 1-based tier of each name of a list, or None if the list has no tie."""
Key = Callable[[str], Any]

is_text = cast(Callable[[object], TypeGuard[str]], str.__instancecheck__)
"""For `map` and `filter` over long lists, which then run no Python code."""

_TIE = (list, tuple, Set)


def flat(listed: Iterable[Any]) -> tuple[list[Any], Tiers]:
    names: list[Any] = []
    tiers: list[int] = []
    tier = 0
    for item in listed:
        if isinstance(item, str) or not isinstance(item, _TIE):
            tier += 1
            names.append(item)
            tiers.append(tier)
        elif item:
            tier += 1
            names += item
            tiers += [tier] * len(item)
    return names, tuple(tiers) if tier < len(names) else None


def is_flat(listed: Iterable[object]) -> bool:
    return all(map(is_text, listed))


def nested(names: Sequence[str], tiers: Tiers, key: Key = natural_key) -> list[Any]:
    """Each tie as a list, in the order of `key`."""
    if tiers is None:
        return list(names)
    groups = groupby(zip(tiers, names, strict=True), itemgetter(0))
    ties = ([name for _, name in group] for _, group in groups)
    return [tie[0] if len(tie) == 1 else sorted(tie, key=key) for tie in ties]


def kept_of(names: Sequence[str], tiers: Tiers, kept: Set[str]) -> tuple[list[str], Tiers]:
    """The list without the others, its order unchanged and its tiers closed up."""
    if tiers is None:
        return list(filter(kept.__contains__, names)), None
    groups = groupby(zip(tiers, names, strict=True), itemgetter(0))
    return flat([name for _, name in group if name in kept] for _, group in groups)
