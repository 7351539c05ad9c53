"""A market with other quotas, or without some agents, under the same tie-breaking."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Set
from dataclasses import dataclass, field
from itertools import zip_longest
from math import inf

from stablelattice.base.budget import DEFAULT_BUDGET, Progress
from stablelattice.base.collector import collector_paused
from stablelattice.base.names import Pair, counted
from stablelattice.markets.changes import changed
from stablelattice.markets.market import Market
from stablelattice.markets.rules import Preference, plain_quota, stated_quota
from stablelattice.ties.breaking import break_ties


@dataclass(frozen=True)
class WhatIf:
    """A change to a market: the new quotas of some firms, and the agents who withdraw."""

    seats: Mapping[str, int] = field(default_factory=dict)
    without_workers: Collection[str] = ()
    without_firms: Collection[str] = ()

    def __bool__(self) -> bool:
        return bool(self.seats or self.without_workers or self.without_firms)

    def keeps(self, pair: Pair) -> bool:
        return pair[0] not in self.without_firms and pair[1] not in self.without_workers

    @collector_paused()
    def applied(
        self, market: Market, budget: int = DEFAULT_BUDGET, progress: Progress | None = None
    ) -> Market:
        """What reading the changed lists afresh would give, with the market's rule and seed."""
        lists = changed(market.submitted, self.seats, self.without_firms, self.without_workers)
        strict = break_ties(lists, _rule(market), budget=budget, progress=progress)
        is_last_tie_gone = market.has_ties and not lists.has_ties
        strict.tie_break = market.priority if is_last_tie_gone else market.tie_break
        return strict

    def sentences(self, market: Market) -> Iterator[str]:
        """The change, given the market before it."""
        sides = market.sides
        for firm, quota in self.seats.items():
            change = f"{counted(quota, 'seat')} in place of {stated_quota(market.firms[firm]):,}"
            yield sides.sentence(f"{sides.named('firms', firm)} has {change}")
        for side, names in (("workers", self.without_workers), ("firms", self.without_firms)):
            if gone := list(dict.fromkeys(names)):
                verb = "withdraws" if len(gone) == 1 else "withdraw"
                yield sides.sentence(f"{sides.listed(side, gone, len(gone))} {verb}")


def gains(rule: Preference, before: Set[str], after: Set[str]) -> bool:
    """Whether an agent is better off with the partners `after`. A move within a tie is no gain."""
    old, new = (sorted(map(rule.tier, held)) for held in (before, after))
    if plain_quota(rule) is not None:
        return old != new and all(a >= b for a, b in zip_longest(old, new, fillvalue=inf))
    return rule.choose(before | after) == after and not (rule.tied and old == new)


def _rule(market: Market) -> str:
    """Without ties every rule gives the same lists, but two of them report figures."""
    if market.has_ties:
        return market.tie_break or "name"
    if market.placement:
        return "most-placed:0"
    return "name" if market.gained is None else "improved-lottery:0"
