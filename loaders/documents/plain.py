"""The quick way through a document of plain rankings: from its lists straight to arrays.

Anything else, be it another rule, an inexact name or a fault, is left to `EntryReader`.
"""

from __future__ import annotations

import struct
from collections.abc import Iterable, Mapping
from itertools import chain, count, islice
from operator import itemgetter
from typing import Any

import numpy as np

from loaders.base.arrays import Numbers, Rankings
from loaders.base.draft import PLAIN_KEYS
from loaders.base.roster import OTHER, SIDES, whole_number

_BATCH = 4096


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


def _arrays(lists: list[list[Any]], others: Iterable[str]) -> tuple[Numbers, Numbers, Any]:
    numbers = dict(zip(others, count()))
    starts = _starts(lists)
    try:
        return starts, _numbered(lists, numbers), np.zeros(starts[-1], np.bool_)
    except TypeError:
        tiers = [item if type(item) is list else (item,) for item in chain.from_iterable(lists)]
    firsts, partners = _starts(tiers), _numbered(tiers, numbers)
    tied = np.ones(len(partners) + 1, np.bool_)
    tied[firsts] = False
    starts = firsts[starts]
    # Arrays lose the place in the file of what follows a tie of fewer than two, or a repeat.
    pairs = np.sort(np.repeat(np.arange(len(lists)) * len(numbers), np.diff(starts)) + partners)
    nested = list(map(type, tiers)).count(list)
    if np.count_nonzero(np.diff(firsts) > 1) < nested or np.any(pairs[1:] == pairs[:-1]):
        raise ValueError
    return starts, partners, tied[:-1]


def _starts(lists: list[Any]) -> Numbers:
    return np.fromiter(chain([0], map(len, lists)), np.int32).cumsum(dtype=np.int32)


def _numbered(lists: Iterable[Iterable[Any]], numbers: Mapping[str, int]) -> Numbers:
    """Looking up and packing a batch in one call each takes half the time of `np.fromiter`."""
    names, packed = chain.from_iterable(lists), bytearray()
    while batch := tuple(islice(names, _BATCH)):
        found = itemgetter(*batch)(numbers)
        packed += struct.pack(f"={len(batch)}i", *(found if len(batch) > 1 else [found]))
    return np.frombuffer(packed, np.int32)
