"""A market's lists as arrays, which is how large markets are checked and solved.

A side's lists are laid end to end, and a position there is an *entry*. For a plain ranking a
smaller entry is a better partner. A pair is known by its entry on the firms' side.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stablelattice.markets.lazy_rules import LazyRules, NumberedSide
from stablelattice.markets.rules import Preference, Ranking, Slots, plain_quota, stated_quota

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
    ties: Integers | None
    """The tier of each entry, or None if no list of this side has a tie."""
    twins: Integers
    """The same pair's entry on the other side."""

    @cached_property
    def tiers(self) -> Integers:
        if self.ties is not None:
            return self.ties
        entries = np.arange(len(self.partners), dtype=np.int32)
        if self.choosers():
            return np.array(self.ranks(entries), np.int32)
        return entries - self.starts[self.owners] + 1

    @cached_property
    def owners(self) -> Integers:
        """Whose list each entry is in."""
        return _owners(self.starts).astype(np.int32)

    @cached_property
    def stated_quotas(self) -> Sequence[int | None]:
        if isinstance(self.rules, LazyRules):
            return self.rules.side.quotas
        return list(map(stated_quota, self.rules.values()))

    def tied(self) -> NDArray[np.bool_]:
        """For each agent, whether its list has a tie."""
        tied = np.zeros(len(self.names), np.bool_)
        if self.ties is not None:
            tied[self.owners[~self.tier_starts]] = True
            for agent in self.choosers():
                tied[agent] = self.rule(agent).tied
        return tied

    @cached_property
    def tier_starts(self) -> NDArray[np.bool_]:
        """For each entry of a ranking, whether it is the first of its tier."""
        first = np.ones(len(self.partners) + 1, np.bool_)
        first[1:-1] = np.diff(self.tiers) != 0
        first[self.starts] = True
        return first[:-1]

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


_Lists = tuple[Mapping[str, Preference], list[int | None], Integers, Integers, Integers | None]
"""A side's rules, quotas, starts, partners and ties."""


def number_sides(
    firms: Mapping[str, Preference], workers: Mapping[str, Preference]
) -> tuple[Side, Side]:
    """Number both sides. An unknown name is a KeyError, and a tie a TypeError."""
    return _sides(_lists(firms, workers), _lists(workers, firms))


def plain_sides(firms: NumberedSide, workers: NumberedSide) -> tuple[Side, Side]:
    """Both sides, from plain rankings that are numbered already."""
    return _sides(_plain_lists(firms, workers.names), _plain_lists(workers, firms.names))


def _sides(firms: _Lists, workers: _Lists) -> tuple[Side, Side]:
    _, _, firm_starts, firm_partners, _ = firms
    names, _, worker_starts, worker_partners, _ = workers
    firm_twins, worker_twins = _twins(
        _owners(firm_starts) * len(names) + firm_partners,
        worker_partners.astype(np.int64) * len(names) + _owners(worker_starts),
    )
    return Side(list(firms[0]), *firms, firm_twins), Side(list(names), *workers, worker_twins)


def _plain_lists(side: NumberedSide, others: list[str]) -> _Lists:
    quotas: Iterable[Any] = side.quotas
    seats = list(map(min, quotas, np.diff(side.starts).tolist()))
    return LazyRules(side, others, {}), seats, side.starts, side.partners, side.tiers


def _lists(rules: Mapping[str, Preference], others: Iterable[str]) -> _Lists:
    # Fresh copies of the names lie side by side in memory, which speeds up every look-up.
    number = dict(zip([f"{name} "[:-1] for name in others], count()))
    lists = [rule.partners for rule in rules.values()]
    starts = np.cumsum([0, *map(len, lists)], dtype=np.int32)
    numbers = map(number.__getitem__, chain.from_iterable(lists))
    partners = np.fromiter(numbers, np.int32, count=int(starts[-1]))
    ties = None
    if any(rule.tied for rule in rules.values()):
        tiers = chain.from_iterable(map(_tiers, rules.values()))
        ties = np.fromiter(tiers, np.int32, count=len(partners))
    return rules, list(map(plain_quota, rules.values())), starts, partners, ties


def _tiers(rule: Preference) -> Iterable[int]:
    if type(rule) is Ranking:
        return rule.tiers or range(1, len(rule.partners) + 1)
    return map(rule.tier, rule.partners)


def untied_sides(
    firms: Side, workers: Side, firm_keys: Integers | None, worker_keys: Integers | None
) -> tuple[Side, Side]:
    """Both sides with each tie in the order of its entries' keys. None leaves a side as it is."""
    firms, workers = _untied(firms, workers, firm_keys)
    workers, firms = _untied(workers, firms, worker_keys)
    return firms, workers


def _untied(side: Side, other: Side, keys: Integers | None) -> tuple[Side, Side]:
    if keys is None or side.ties is None:
        return side, other
    groups = np.cumsum(side.tier_starts, dtype=np.int64)
    order = stable_order(groups * (int(keys.max(initial=0)) + 1) + keys)
    made = {}
    for agent in side.choosers():
        rule, (start, end) = side.rule(agent), side.starts[agent : agent + 2].tolist()
        key = dict(zip(rule.partners, keys[start:end].tolist(), strict=True))
        made[side.names[agent]] = untied = rule.untied(key.__getitem__)
        entries = dict(zip(rule.partners, count(start)))
        order[start:end] = list(map(entries.__getitem__, untied.partners))
    partners, ties, twins = side.partners[order], side.ties[order], side.twins[order]
    mutual = np.flatnonzero(twins != ONE_SIDED)
    theirs = other.twins.copy()
    theirs[twins[mutual]] = mutual
    lists = NumberedSide(side.names, side.stated_quotas, side.starts, partners, ties)
    rules = LazyRules(lists, other.names, made)
    untied_side = replace(side, rules=rules, partners=partners, ties=ties, twins=twins)
    return untied_side, replace(other, twins=theirs)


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
