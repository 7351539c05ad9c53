"""Why an agent turns someone down. A tie that was lost is never given as a preference."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from typing import Literal

from stablelattice.answers.provenance import drawn_side, hides_ties, tie_lost
from stablelattice.base.names import in_natural_order
from stablelattice.lattices.lattice import Lattice
from stablelattice.markets.market import Market
from stablelattice.markets.rules import (
    AbsentFunction,
    ChoiceFunction,
    Preference,
    Ranking,
    plain_quota,
    stated_quota,
)

Cause = Literal["not-listed", "no-seats", "outranked", "tied", "rule"]


def is_absent(rule: Preference) -> bool:
    return isinstance(rule, ChoiceFunction) and isinstance(rule.function, AbsentFunction)


class Holder:
    """An agent with its partners, or the supervisor of that name with all its firms'."""

    def __init__(
        self, rule: Preference, held: Collection[str], supervisor: str | None = None
    ) -> None:
        self.rule, self.held, self.supervisor = rule, held, supervisor
        self._tiers = set(map(rule.tier, held))
        self._quota, self._worst = stated_quota(rule), max(self._tiers, default=0)
        self._verdicts: dict[object, bool] = {}

    def refuses(self, other: str) -> bool:
        return not self.rule.wants(other, self.held)

    def cause(self, other: str) -> Cause:
        """Why it does not take `other` as well, given that it does not."""
        try:
            tier = self.rule.tier(other)
        except KeyError:
            return "not-listed"
        if self._quota == 0:
            return "no-seats"
        if self.rule.tied and self._wins_if_first(other, tier):
            return "tied"
        return "outranked" if len(self.held) == self._quota and self._worst < tier else "rule"

    def _wins_if_first(self, other: str, tier: int) -> bool:
        """Whether `other` would be taken, had the ties been broken in her favour."""
        if self._groups == []:
            return tier in self._tiers
        alike = other if self._groups is None else (tier, *(other in g for g in self._groups))
        if alike not in self._verdicts:
            favouring = _favouring(self.rule.restricted({*self.held, other}), other)
            self._verdicts[alike] = favouring.wants(other, self.held)
        return self._verdicts[alike]

    @cached_property
    def _groups(self) -> list[set[str]] | None:
        """A ranking treats alike all who share a tier and the same of these."""
        if not isinstance(self.rule, Ranking):
            return None
        return [set(g.members) for groups in (self.rule.caps, self.rule.reserves) for g in groups]


def _favouring(rule: Preference, partner: str) -> Preference:
    def key(name: str) -> tuple[bool, int]:
        return name != partner, rule.rank(name)

    if isinstance(rule, Ranking):
        order = sorted(rule.partners, key=lambda name: (rule.tier(name), key(name)))
        return rule.listing(order, rule.tiers)
    return rule.untied(key)


def as_submitted(rule: Preference) -> Iterable[str]:
    """Her list with each tie by name, since its present order is the tie-breaking's."""
    return sorted(in_natural_order(rule.partners), key=rule.tier) if rule.tied else rule.partners


def holder_for(market: Market, firm: str, held: Mapping[str, Collection[str]]) -> Holder:
    """Who decides whether the firm takes someone: it does, or while it has room its supervisor."""
    rule, name = market.firms[firm], market.supervisor_of.get(firm)
    if name is None or len(held[firm]) == stated_quota(rule):
        return Holder(rule, held[firm])
    supervisor = market.supervisors[name]
    return Holder(supervisor, [w for own in supervisor.firms for w in held[own]], name)


class Wording:
    """The phrases that depend on how a lattice's lists came about."""

    def __init__(self, lattice: Lattice) -> None:
        self.market, self.sides = lattice.market, lattice.market.sides
        self.tied, self.drawn = tie_lost(lattice), drawn_side(lattice.market)

    def ahead(self, side: str, plainly: str) -> str:
        """Why those whom an agent of `side` holds come first. `plainly` is for true preferences."""
        if side == self.drawn:
            return "who drew better in the priority lottery"
        return f"{plainly}, or who won a tie" if hides_ties(self.market) else plainly


class Refusals(Wording):
    """Why the firms, holding what they do in one stable matching, have no place for a worker."""

    def __init__(self, lattice: Lattice, held: Mapping[str, Collection[str]]) -> None:
        super().__init__(lattice)
        self._held = held
        self._holders: dict[str, Holder] = {}

    def sentence(self, worker: str) -> str:
        """The reason of a worker who has no partner."""
        rule, name = self.market.workers[worker], self.sides.named("workers", worker)
        if not rule.partners:
            return self.sides.sentence(f"{name} lists no {self.sides.firm}")
        if stated_quota(rule) == 0:
            return self.sides.sentence(f"{name} has a quota of 0")
        by_cause: dict[tuple[Cause, str | None], list[str]] = defaultdict(list)
        declined, takes_any = [], plain_quota(rule) or is_absent(rule)
        for firm in as_submitted(rule):
            if takes_any or rule.wants(firm, ()):
                cause = (holder := self._holder(firm)).cause(worker)
                by_cause[cause, None if cause == "not-listed" else holder.supervisor].append(firm)
            else:
                declined.append(firm)
        clauses = [self._clause(*key, firms, name) for key, firms in by_cause.items()]
        if declined:
            clauses.append(f"{name} has a rule that leaves no place for {self._firms(declined)}")
        return self.sides.sentence("; ".join(clauses))

    def _holder(self, firm: str) -> Holder:
        if firm not in self._holders:
            self._holders[firm] = holder_for(self.market, firm, self._held)
        return self._holders[firm]

    def _firms(self, names: Iterable[str]) -> str:
        return self.sides.listed("firms", list(names), 12)

    def _clause(self, cause: Cause, supervisor: str | None, names: list[str], worker: str) -> str:
        firms, one = self._firms(names), len(names) == 1
        if supervisor is not None:
            their = "has room, but its" if one else "have room, but their"
            firms, one = f"{firms} {their} supervisor {supervisor}", True
        full, has = (f"{firms} is full", "has") if one else (f"{firms} are full", "have")
        match cause:
            case "not-listed":
                return f"{firms} {'does' if one else 'do'} not list {worker}"
            case "no-seats":
                return f"{firms} {has} no seats"
            case "outranked":
                return f"{full} with {self.sides.workers} {self.ahead('firms', 'who rank higher')}"
            case "tied":
                return f"{full if supervisor else f'{firms} went to others'}: {worker} {self.tied}"
        return f"{firms} {has} no seat left that is open to {worker}"
