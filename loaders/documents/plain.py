"""The quick way through a document of plain rankings: from its lists straight to arrays.

Anything else, be it another rule, an inexact name or a fault, is left to `EntryReader`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, count
from operator import countOf, itemgetter
from struct import Struct
from typing import Any

import numpy as np

from loaders.base.arrays import Flags, Numbers, Rankings
from loaders.base.draft import PLAIN_KEYS
from loaders.base.roster import OTHER, SIDES, whole_number

_BATCH = 512


def plain_rankings(sides: Mapping[str, Mapping[str, Any]]) -> dict[str, Rankings]:
    """Both sides as arrays, or neither."""
    try:
        given = {side: _lists_and_quotas(sides[side]) for side in SIDES}
        return {
            side: Rankings(list(sides[side]), quotas, *_arrays(lists, sides[OTHER[side]]))
            for side, (lists, quotas) in given.items()
        }
    except (KeyError, TypeError, ValueError):
        return {}


def _lists_and_quotas(agents: Mapping[str, Any]) -> tuple[list[list[Any]], list[int]]:
    lists, typed = list(agents.values()), ["1"] * len(agents)
    for place, entry in enumerate(lists):
        if type(entry) is dict and entry.keys() <= PLAIN_KEYS:
            lists[place], typed[place] = entry["ranking"], entry.get("quota", "1")
    quotas = {text: n for text in set(typed) if (n := whole_number(text)) is not None and n >= 0}
    if "" in agents or not {list} >= set(map(type, lists)):
        raise ValueError
    return lists, list(map(quotas.__getitem__, typed))


def _arrays(lists: list[list[Any]], others: Iterable[str]) -> tuple[Numbers, Numbers, Flags]:
    numbers, starts = dict(zip(others, count())), _starts(lists)
    try:
        return starts, _numbered(lists, numbers), np.zeros(starts[-1], np.bool_)
    except TypeError:
        return _tied_arrays(lists, starts, numbers)


def _tied_arrays(
    lists: list[list[Any]], starts: Numbers, numbers: Mapping[str, int]
) -> tuple[Numbers, Numbers, Flags]:
    """Arrays could not place a fault after a tie of fewer than two, or a repeat in a tied list."""
    tiers = [item if type(item) is list else (item,) for item in chain.from_iterable(lists)]
    firsts, partners = _starts(tiers), _numbered(tiers, numbers)
    owners = np.repeat(np.arange(len(lists)), np.diff(firsts[starts]))
    has_repeat = not np.diff(np.sort(owners * len(numbers) + partners)).all()
    if has_repeat or np.count_nonzero(np.diff(firsts) > 1) < countOf(map(type, tiers), list):
        raise ValueError
    tied = np.ones(len(partners), np.bool_)
    tied[firsts[:-1]] = False
    return firsts[starts], partners, tied


def _starts(lists: list[Any]) -> Numbers:
    return np.fromiter(chain([0], map(len, lists)), np.int32).cumsum(dtype=np.int32)


def _numbered(lists: Iterable[Iterable[Any]], numbers: Mapping[str, int]) -> Numbers:
    """Looking up and packing a batch in one call each takes half the time of `np.fromiter`."""
    packed = bytearray()
    for batch in _batches(lists):
        found = itemgetter(*batch)(numbers) if len(batch) > 1 else map(numbers.__getitem__, batch)
        packed += Struct(f"{len(batch)}i").pack(*found)
    return np.frombuffer(packed, np.intc)


def _batches(lists: Iterable[Iterable[Any]]) -> Iterator[list[Any]]:
    batch: list[Any] = []
    for names in lists:
        batch += names
        if len(batch) >= _BATCH:
            yield batch
            batch = []
    yield batch
