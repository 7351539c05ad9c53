"""A market's lists as arrays, which is how large markets are checked and solved.

A side's lists are laid end to end, and a position there is an *entry*. For a plain ranking a
smaller entry is a better partner. A pair is known by its entry on the firms' side.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, count
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from stablelattice.markets.lazy_rules import LazyRules, NumberedSide
from stablelattice.markets.rules import (
    Preference,
    Ranking,
    Slots,
    Supervisor,
    plain_quota,
    stated_quota,
)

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
    supervisors: Mapping[str, Supervisor] = field(default_factory=dict)
    """Each of their firms has a copy of its supervisor's list, and its own quota."""

    @cached_property
    def numbers(self) -> dict[str, int]:
        return dict(zip(self.names, count()))

    @cached_property
    def supervised(self) -> list[list[int]]:
        """The firms of each supervisor."""
        return [[self.numbers[firm] for firm in s.firms] for s in self.supervisors.values()]

    @cached_property
    def supervisor_of(self) -> Integers:
        """Each firm's supervisor, or -1."""
        supervisor_of = np.full(len(self.names), -1, np.int32)
        for supervisor, firms in enumerate(self.supervised):
            supervisor_of[firms] = supervisor
        return supervisor_of

    @cached_property
    def supervisor_quotas(self) -> Integers:
        """How many seats each supervisor can fill."""
        supervisors = self.supervisors.values()
        return np.array(
            [min(s.quota, len(s.partners) * len(s.firms)) for s in supervisors], np.int32
        )

    @cached_property
    def tiers(self) -> Integers:
        return self._ranks if self.ties is None else self.ties

    @cached_property
    def _ranks(self) -> Integers:
        ranks = np.arange(1, len(self.partners) + 1, dtype=np.int32) - self.starts[self.owners]
        for agent in self.choosers():
            if isinstance(rule := self.rule(agent), Slots):
                ranks[self.span(agent)] = rule.ranks
        return ranks

    @cached_property
    def owners(self) -> Integers:
        """Whose list each entry is in."""
        return owners_of(self.starts)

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

    def span(self, agent: int) -> slice:
        """The agent's entries."""
        return slice(*self.starts[agent : agent + 2].tolist())

    def find(self, agents: Integers, partners: Integers) -> Integers:
        """The entry of each agent for its partner, or `ONE_SIDED` if it does not list that one."""
        width = int(max(self.partners.max(initial=0), partners.max(initial=0))) + 1
        codes, wanted = _codes(self.owners, self.partners, width), _codes(agents, partners, width)
        order = np.append(stable_order(codes), len(codes))
        entries = order[np.searchsorted(codes[order[:-1]], wanted)]
        found = np.append(codes, -1)[entries] == wanted
        return np.where(found, entries, ONE_SIDED).astype(np.int32)

    def ranks(self, entries: Integers) -> list[int]:
        plain = not self.choosers()
        ranks = entries - self.starts[self.agents(entries)] + 1 if plain else self._ranks[entries]
        return cast(list[int], ranks.tolist())


_Lists = tuple[Mapping[str, Preference], list[int | None], Integers, Integers, Integers | None]
"""A side's rules, quotas, starts, partners and ties."""


def number_sides(
    firms: Mapping[str, Preference],
    workers: Mapping[str, Preference],
    supervisors: Mapping[str, Supervisor],
) -> tuple[Side, Side]:
    """Number both sides. An unknown name is a KeyError, and a tie a TypeError."""
    firm_side, worker_side = _sides(_lists(firms, workers), _lists(workers, firms))
    return replace(firm_side, supervisors=supervisors), worker_side


def plain_sides(firms: NumberedSide, workers: NumberedSide) -> tuple[Side, Side]:
    """Both sides, from plain rankings that are numbered already."""
    return _sides(_plain_lists(firms, workers.names), _plain_lists(workers, firms.names))


def _sides(firms: _Lists, workers: _Lists) -> tuple[Side, Side]:
    _, _, firm_starts, firm_partners, _ = firms
    names, _, worker_starts, worker_partners, _ = workers
    ours = _codes(owners_of(firm_starts), firm_partners, len(names))
    theirs = _codes(worker_partners, owners_of(worker_starts), len(names))
    if (size := len(firms[0]) * len(names)) <= 4 * len(ours):
        firm_twins, worker_twins = _table(theirs, size)[ours], _table(ours, size)[theirs]
    else:
        firm_twins, worker_twins = _twins(ours, theirs)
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
    if isinstance(rule, Ranking):
        return rule.tiers or range(1, len(rule.partners) + 1)
    return rule.tiers.data if isinstance(rule, Slots) else map(rule.tier, rule.partners)


def owners_of(starts: Integers) -> Integers:
    return np.repeat(np.arange(len(starts) - 1, dtype=np.int32), np.diff(starts))


def twins_of(twins: Integers, size: int) -> Integers:
    """The twins of the other side's entries, which are so many."""
    mutual = np.flatnonzero(twins != ONE_SIDED)
    theirs = np.full(size, ONE_SIDED, np.int32)
    theirs[twins[mutual]] = mutual
    return theirs


def _codes(firms: Integers, workers: Integers, width: int) -> NDArray[np.int64]:
    return firms.astype(np.int64) * width + workers


def _table(codes: NDArray[np.int64], size: int) -> Integers:
    """The entry of every code. Where lists are nearly full this is far faster than sorting."""
    table = np.full(size, ONE_SIDED, np.int32)
    table[codes] = np.arange(len(codes), dtype=np.int32)
    if np.count_nonzero(table != ONE_SIDED) < len(codes):
        raise RepeatedPartnerError
    return table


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
