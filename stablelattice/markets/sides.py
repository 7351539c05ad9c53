"""A market's lists as arrays, which is how large markets are checked and solved.

A side's lists are laid end to end, and a position there is an *entry*. For a plain ranking a
smaller entry is a better partner. A pair is known by its entry on the firms' side.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import chain, count

import numpy as np
from numpy.typing import NDArray

from stablelattice.markets.lazy_rules import LazyRankings, NumberedSide
from stablelattice.markets.rules import Preference, Slots, plain_quota

Integers = NDArray[np.int32]

ONE_SIDED = 2**31 - 1
"""The twin of an entry whose partner does not name the agent. It is worse than any entry."""


class RepeatedPartnerError(Exception):
    """Some list names a partner twice."""


@dataclass(frozen=True)
class Side:
    names: list[str]
    rules: Mapping[str, Preference]
    quotas: list[int | None]
    """The quota of each agent with a plain ranking, and None for the other rules."""
    starts: Integers
    """Agent a's entries run from `starts[a]` up to `starts[a + 1]`."""
    partners: Integers
    twins: Integers
    """The same pair's entry on the other side."""

    def rule(self, agent: int) -> Preference:
        return self.rules[self.names[agent]]

    def choosers(self) -> list[int]:
        """The agents whose rule is not a plain ranking."""
        return [agent for agent, quota in enumerate(self.quotas) if quota is None]

    def agents(self, entries: Integers) -> Integers:
        """Whose list each entry is in."""
        return (np.searchsorted(self.starts, entries, side="right") - 1).astype(np.int32)

    def entries(self, agent: int) -> dict[str, int]:
        """The entry of each partner who names the agent in return."""
        start, end = self.starts[agent : agent + 2].tolist()
        twins = self.twins[start:end].tolist()
        listed = zip(self.rule(agent).partners, range(start, end), twins, strict=True)
        return {name: entry for name, entry, twin in listed if twin != ONE_SIDED}

    def ranks(self, entries: Integers) -> list[int]:
        agents = self.agents(entries)
        ranks: list[int] = (entries - self.starts[agents] + 1).tolist()
        with_slots = [agent for agent in self.choosers() if type(self.rule(agent)) is Slots]
        for index in np.flatnonzero(np.isin(agents, with_slots)).tolist():
            rule = self.rule(agents[index])
            ranks[index] = rule.rank(rule.partners[ranks[index] - 1])
        return ranks


_Lists = tuple[Mapping[str, Preference], list[int | None], Integers, Integers]
"""A side's rules, quotas, starts and partners."""


def number_sides(
    firms: Mapping[str, Preference], workers: Mapping[str, Preference]
) -> tuple[Side, Side]:
    """Number both sides. An unknown name is a KeyError, and a tie a TypeError."""
    return _sides(_lists(firms, workers), _lists(workers, firms))


def plain_sides(firms: NumberedSide, workers: NumberedSide) -> tuple[Side, Side]:
    """Both sides, from plain rankings that are numbered already."""
    return _sides(_plain_lists(firms, workers[0]), _plain_lists(workers, firms[0]))


def _sides(firms: _Lists, workers: _Lists) -> tuple[Side, Side]:
    *_, firm_starts, firm_partners = firms
    names, _, worker_starts, worker_partners = workers
    firm_twins, worker_twins = _twins(
        _owners(firm_starts) * len(names) + firm_partners,
        worker_partners.astype(np.int64) * len(names) + _owners(worker_starts),
    )
    return Side(list(firms[0]), *firms, firm_twins), Side(list(names), *workers, worker_twins)


def _plain_lists(side: NumberedSide, others: list[str]) -> _Lists:
    _, quotas, starts, partners = side
    seats: list[int | None] = [*map(min, quotas, np.diff(starts).tolist())]
    return LazyRankings(side, others), seats, starts, partners


def _lists(rules: Mapping[str, Preference], others: Iterable[str]) -> _Lists:
    # Fresh copies of the names lie side by side in memory, which speeds up every look-up.
    number = dict(zip([f"{name} "[:-1] for name in others], count()))
    lists = [rule.partners for rule in rules.values()]
    starts = np.cumsum([0, *map(len, lists)], dtype=np.int32)
    numbers = map(number.__getitem__, chain.from_iterable(lists))
    partners = np.fromiter(numbers, np.int32, count=int(starts[-1]))
    return rules, list(map(plain_quota, rules.values())), starts, partners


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
    order = stable_order(codes).astype(np.int32)
    codes[:] = codes[order]
    if np.any(codes[1:] == codes[:-1]):
        raise RepeatedPartnerError
    return order


def stable_order(keys: NDArray[np.int64]) -> NDArray[np.int64]:
    """`argsort` for keys from 0 up. Sorting them with their places attached is much faster."""
    bits = len(keys).bit_length()
    if int(keys.max(initial=0)).bit_length() + bits > 63:
        return np.argsort(keys, kind="stable")
    packed = keys << bits
    packed |= np.arange(len(keys))
    packed.sort()
    packed &= (1 << bits) - 1
    return packed
