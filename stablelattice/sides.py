"""A market's lists as arrays, which is how large markets are checked and solved.

A side's lists are laid end to end, and a position there is an *entry*. For a plain ranking a
smaller entry is a better partner. A pair is known by its entry on the firms' side.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import chain, count, pairwise

import numpy as np
from numpy.typing import NDArray

from stablelattice.rules import Preference, Ranking, Slots, plain_quota

Integers = NDArray[np.int32]
NumberedSide = tuple[list[str], list[int], Integers, Integers]
"""Distinct names in natural order, their quotas, and `starts` and `partners` as in a `Side`."""

ONE_SIDED = 2**31 - 1
"""The twin of an entry whose partner does not name the agent. It is worse than any entry."""


class RepeatedPartnerError(Exception):
    """Some list names a partner twice."""


@dataclass(frozen=True)
class Side:
    names: list[str]
    rules: list[Preference]
    quotas: list[int | None]
    """The quota of each agent with a plain ranking, and None for the other rules."""
    starts: Integers
    """Agent a's entries run from `starts[a]` up to `starts[a + 1]`."""
    partners: Integers
    twins: Integers
    """The same pair's entry on the other side."""

    def agents(self, entries: Integers) -> Integers:
        """Whose list each entry is in."""
        return (np.searchsorted(self.starts, entries, side="right") - 1).astype(np.int32)

    def entries(self, agent: int) -> dict[str, int]:
        """The entry of each partner who names the agent in return."""
        start, end = self.starts[agent : agent + 2].tolist()
        twins = self.twins[start:end].tolist()
        listed = zip(self.rules[agent].partners, range(start, end), twins, strict=True)
        return {name: entry for name, entry, twin in listed if twin != ONE_SIDED}

    def ranks(self, entries: Integers) -> list[int]:
        agents = self.agents(entries)
        ranks: list[int] = (entries - self.starts[agents] + 1).tolist()
        with_slots = [agent for agent, rule in enumerate(self.rules) if type(rule) is Slots]
        for index in np.flatnonzero(np.isin(agents, with_slots)).tolist():
            rule = self.rules[agents[index]]
            ranks[index] = rule.rank(rule.partners[ranks[index] - 1])
        return ranks


def number_sides(
    firms: Mapping[str, Preference], workers: Mapping[str, Preference]
) -> tuple[Side, Side]:
    """Number both sides. An unknown name is a KeyError, and a tie a TypeError."""
    return _sides(firms, workers, _lists(firms.values(), workers), _lists(workers.values(), firms))


def plain_sides(firms: NumberedSide, workers: NumberedSide) -> tuple[Side, Side]:
    """Both sides, from plain rankings that are numbered already."""
    return _sides(
        _rankings(firms, workers[0]), _rankings(workers, firms[0]), firms[2:], workers[2:]
    )


def _rankings(side: NumberedSide, others: list[str]) -> dict[str, Preference]:
    names, quotas, starts, partners = side
    entries = tuple(np.array(others, object)[partners].tolist())
    lists = (entries[start:end] for start, end in pairwise(starts.tolist()))
    return dict(zip(names, map(Ranking, lists, quotas), strict=True))


def _sides(
    firms: Mapping[str, Preference],
    workers: Mapping[str, Preference],
    firm_lists: tuple[Integers, Integers],
    worker_lists: tuple[Integers, Integers],
) -> tuple[Side, Side]:
    (firm_starts, firm_partners), (worker_starts, worker_partners) = firm_lists, worker_lists
    firm_twins, worker_twins = _twins(
        _owners(firm_starts) * len(workers) + firm_partners,
        worker_partners.astype(np.int64) * len(workers) + _owners(worker_starts),
    )
    return (
        _side(firms, firm_starts, firm_partners, firm_twins),
        _side(workers, worker_starts, worker_partners, worker_twins),
    )


def _side(
    agents: Mapping[str, Preference], starts: Integers, partners: Integers, twins: Integers
) -> Side:
    rules = list(agents.values())
    return Side(list(agents), rules, list(map(plain_quota, rules)), starts, partners, twins)


def _lists(rules: Iterable[Preference], others: Iterable[str]) -> tuple[Integers, Integers]:
    # Fresh copies of the names lie side by side in memory, which speeds up every look-up.
    number = dict(zip([f"{name} "[:-1] for name in others], count()))
    lists = [rule.partners for rule in rules]
    starts = np.cumsum([0, *map(len, lists)], dtype=np.int32)
    partners = map(number.__getitem__, chain.from_iterable(lists))
    return starts, np.fromiter(partners, np.int32, count=int(starts[-1]))


def _owners(starts: Integers) -> NDArray[np.int64]:
    return np.repeat(np.arange(len(starts) - 1, dtype=np.int64), np.diff(starts))


def _twins(ours: NDArray[np.int64], theirs: NDArray[np.int64]) -> tuple[Integers, Integers]:
    """Given a code for the pair at each entry of both sides, where the other side has it."""
    our_order, their_order = _sort(ours), _sort(theirs)
    our_twins = np.full(len(ours), ONE_SIDED, np.int32)
    their_twins = np.full(len(theirs), ONE_SIDED, np.int32)
    if not np.array_equal(ours, theirs):
        places = np.searchsorted(theirs, ours)
        mutual = np.append(theirs, -1)[places] == ours
        our_order, their_order = our_order[mutual], their_order[places[mutual]]
    our_twins[our_order] = their_order
    their_twins[their_order] = our_order
    return our_twins, their_twins


def _sort(codes: NDArray[np.int64]) -> Integers:
    """Sort the codes in place, and return where each came from."""
    order = np.argsort(codes).astype(np.int32)
    codes[:] = codes[order]
    if np.any(codes[1:] == codes[:-1]):
        raise RepeatedPartnerError
    return order
