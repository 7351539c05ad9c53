"""A market with other quotas, or without some agents, under the same tie-breaking."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Set
from dataclasses import dataclass, field, replace

from stablelattice.base.budget import DEFAULT_BUDGET, Progress
from stablelattice.base.collector import collector_paused
from stablelattice.base.errors import Fault
from stablelattice.base.names import Pair, counted, unknown
from stablelattice.markets.market import Market, SubmittedMarket
from stablelattice.markets.rules import Preference, Ranking, stated_quota
from stablelattice.markets.validation import is_count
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
        if faults := list(self._faults(market)):
            raise market.error(faults)
        gone_firms, gone_workers = set(self.without_firms), set(self.without_workers)
        firms = _remaining(market.firms, gone_firms, gone_workers)
        for firm, quota in self.seats.items():
            firms[firm] = with_quota(firms[firm], quota)
        workers = _remaining(market.workers, gone_workers, gone_firms)
        changed = SubmittedMarket(firms, workers, **market.about)
        strict = break_ties(changed, _rule(market), budget=budget, progress=progress)
        is_last_tie_gone = market.has_ties and not changed.has_ties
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

    def _faults(self, market: Market) -> Iterator[Fault]:
        for kind, names, known in (
            (market.sides.firm, [*self.seats, *self.without_firms], market.firms),
            (market.sides.worker, self.without_workers, market.workers),
        ):
            yield from (Fault(unknown(kind, name, known)) for name in names if name not in known)
        for firm, quota in self.seats.items():
            if firm in self.without_firms:
                yield Fault(f"{firm!r} cannot both withdraw and have a new number of seats")
            elif not is_count(quota):
                yield Fault(f"the seats of {firm!r} are a whole number, 0 or more, not {quota!r}")
            elif firm in market.firms and not isinstance(market.firms[firm], Ranking):
                yield Fault(f"{firm!r} has no quota to change, since its rule is not a ranking")


def with_quota(rule: Preference, quota: int) -> Ranking:
    assert isinstance(rule, Ranking)
    return Ranking((), quota, rule.caps, rule.reserves).listing(rule.partners, rule.tiers)


def _rule(market: Market) -> str:
    """Without ties every rule gives the same lists, but two of them report figures."""
    if market.has_ties:
        return market.tie_break or "name"
    if market.placement:
        return "most-placed:0"
    return "name" if market.gained is None else "improved-lottery:0"


def _remaining(
    agents: Mapping[str, Preference], gone: Set[str], others_gone: Set[str]
) -> dict[str, Preference]:
    return {name: _without(rule, others_gone) for name, rule in agents.items() if name not in gone}


def _without(rule: Preference, gone: Set[str]) -> Preference:
    if not gone.isdisjoint(rule.partners):
        rule = rule.restricted(set(rule.partners) - gone)
    if isinstance(rule, Ranking) and (rule.caps or rule.reserves):
        caps = [replace(c, members=_kept(c.members, gone)) for c in rule.caps]
        reserves = [replace(r, members=_kept(r.members, gone)) for r in rule.reserves]
        return Ranking((), rule.quota, caps, reserves).listing(rule.partners, rule.tiers)
    return rule


def _kept(members: Collection[str], gone: Set[str]) -> Collection[str]:
    return members - gone if isinstance(members, Set) else [m for m in members if m not in gone]
