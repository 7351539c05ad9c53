"""The paper's two assumptions: substitutability and the law of aggregate demand.

Rankings, caps, reserves, slots and supervisors have both by construction. A list of subsets is
checked exactly in time polynomial in its length, and a user's function by trying every offer.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Literal

from stablelattice.base.bits import lowest, members, union
from stablelattice.base.errors import Fault
from stablelattice.markets.market import SubmittedMarket
from stablelattice.markets.rules import ChoiceFunction, Preference, Ranking, Slots, Subsets

Axiom = Literal["substitutability", "consistency", "aggregate demand"]
Offers = tuple[frozenset[str], frozenset[str]]
"""An offer and a smaller one, on which an axiom may fail."""

MOST_PARTNERS_CHECKED = 16
_MOST_CHECKED_WHEN_ASSUMED = 8
_SPOT_CHECKS = 200


@dataclass(frozen=True)
class Witness:
    """An offer and a smaller one on which an agent's choices break an axiom."""

    axiom: Axiom
    side: str
    agent: str
    offer: tuple[str, ...]
    chosen: tuple[str, ...]
    smaller_offer: tuple[str, ...]
    chosen_from_smaller: tuple[str, ...]

    def __str__(self) -> str:
        lost = set(self.chosen) & set(self.smaller_offer) - set(self.chosen_from_smaller)
        reason = {
            "substitutability": f"is not substitutable: it gives up {_braces(sorted(lost))} "
            "when others leave",
            "consistency": "has no preference behind its choices: "
            "they depend on partners that it rejects",
            "aggregate demand": "breaks the law of aggregate demand: it takes fewer from more",
        }[self.axiom]
        return (
            f"{self.side[:-1]} {self.agent} {reason}. From {_braces(self.offer)} it chooses "
            f"{_braces(self.chosen)}, and from {_braces(self.smaller_offer)} it chooses "
            f"{_braces(self.chosen_from_smaller)}"
        )


@dataclass(frozen=True)
class Check:
    """What is known about the two axioms in a market. None is unknown."""

    substitutable: bool | None
    aggregate_demand: bool | None
    witnesses: tuple[Witness, ...]
    unchecked: tuple[tuple[str, str], ...]
    """The side and name of each agent whose function is too large to check."""
    assumed: tuple[tuple[str, str], ...]
    """The same, for those whose `assume` vouches for them."""


def check(market: SubmittedMarket) -> Check:
    """Check every preference, giving one witness for each agent that fails."""
    witnesses: list[Witness] = []
    unchecked: list[tuple[str, str]] = []
    assumed: list[tuple[str, str]] = []
    demand_known = True
    for side, agent, rule in market.choosers():
        if type(rule) in (Ranking, Slots):
            continue
        if witness := _witness(side, agent, rule):
            witnesses.append(witness)
        if type(rule) is not Subsets and not _small(rule):
            (assumed if _assumption(rule) else unchecked).append((side, agent))
            demand_known &= _assumption(rule) == "substitutable-lad"
    failed = {witness.axiom for witness in witnesses}
    substitutable = False if failed - {"aggregate demand"} else None if unchecked else True
    demand = False if "aggregate demand" in failed else (substitutable and demand_known) or None
    return Check(substitutable, demand, tuple(witnesses), tuple(unchecked), tuple(assumed))


def checked(market: SubmittedMarket) -> Check:
    """The market's check, or an `InputError` unless it is known to be substitutable."""
    axioms = check(market)
    if not axioms.substitutable:
        raise market.error(_refusals(axioms))
    return axioms


def _refusals(axioms: Check) -> Iterator[Fault]:
    for witness in axioms.witnesses:
        if witness.axiom != "aggregate demand":
            yield Fault(str(witness), (witness.side, witness.agent))
    for agent in axioms.unchecked:
        cause = (
            f"a choice function over more than {MOST_PARTNERS_CHECKED} partners cannot be checked; "
            "vouch for it with assume='substitutable-lad' or assume='substitutable'"
        )
        yield Fault(cause, agent)


def _assumption(rule: Preference) -> str | None:
    return rule.assume if isinstance(rule, ChoiceFunction) else None


def _small(rule: Preference) -> bool:
    most = _MOST_CHECKED_WHEN_ASSUMED if _assumption(rule) else MOST_PARTNERS_CHECKED
    return len(rule.partners) <= most


def _witness(side: str, agent: str, rule: Preference) -> Witness | None:
    """The first failure of substitutability or consistency, else the first of demand."""
    choose = cache(rule.choose)
    found: dict[Axiom, Offers] = {}
    for offer, smaller in _suspect_offers(rule):
        if axiom := _broken_axiom(choose, offer, smaller):
            found.setdefault(axiom, (offer, smaller))
            if axiom != "aggregate demand":
                break
    if not found:
        return None
    axiom, (offer, smaller) = found.popitem()
    sets = (offer, choose(offer), smaller, choose(smaller))
    return Witness(axiom, side, agent, *(tuple(p for p in rule.partners if p in s) for s in sets))


def _broken_axiom(
    choose: Callable[[frozenset[str]], frozenset[str]],
    offer: frozenset[str],
    smaller: frozenset[str],
) -> Axiom | None:
    chosen, from_smaller = choose(offer), choose(smaller)
    if not chosen & smaller <= from_smaller:
        return "substitutability"
    if chosen <= smaller and chosen != from_smaller:
        return "consistency"
    return "aggregate demand" if len(from_smaller) > len(chosen) else None


def _suspect_offers(rule: Preference) -> Iterator[Offers]:
    if type(rule) is Subsets:
        return _listed_offers(rule)
    if _small(rule):
        return _every_offer(rule.partners)
    return _some_offers(rule.partners)


def _every_offer(partners: tuple[str, ...]) -> Iterator[Offers]:
    """Both axioms hold if they hold whenever one partner leaves an offer."""
    offers = [frozenset[str]()]
    for partner in partners:
        offers += [offer | {partner} for offer in offers]
    for mask, offer in enumerate(offers):
        for leaver in members(mask):
            yield offer, offers[mask ^ 1 << leaver]


def _some_offers(partners: tuple[str, ...]) -> Iterator[Offers]:
    """A seeded search that can find a failure, but cannot show that there is none."""
    draw = random.Random(0)
    for _ in range(_SPOT_CHECKS):
        offer = draw.sample(partners, round(2 * (len(partners) / 2) ** draw.random()))
        yield frozenset(offer), frozenset(offer[: draw.randrange(1, len(offer))])


def _listed_offers(rule: Subsets) -> Iterator[Offers]:
    """Offers that show a failure of each axiom that a list of subsets fails.

    Any failure shows on the two sets X and Y that are chosen from its offers. There X wants no one
    of Y added alone, while Y is larger than X or does not want some member of X.
    """
    table = _SubsetTable(rule)
    refusing = {
        partner: union(1 << y for y, wanted in table.wanted.items() if partner not in wanted)
        for partner in rule.partners
    }
    larger = cache(lambda size: union(1 << y for y in table.wanted if len(table.sets[y]) > size))
    for x, wanted in table.wanted.items():
        better = table.sets[x]
        unwanted = ~union(table.having[partner] for partner in wanted - better)
        for rivals in (union(refusing[partner] for partner in better), larger(len(better))):
            if rivals & unwanted:
                worse = table.sets[lowest(rivals & unwanted)]
                yield from _parts(better, worse, rule.partners)


def _parts(better: frozenset[str], worse: frozenset[str], order: Iterable[str]) -> Iterator[Offers]:
    both = better | worse
    yield both, worse
    for partner in filter(both.__contains__, order):
        yield both, worse | {partner}
        yield both, better | {partner}


class _SubsetTable:
    """A list of subsets, indexed so that all of it is compared with one set at a stroke."""

    def __init__(self, rule: Subsets) -> None:
        self.sets = [*map(frozenset, rule.subsets), frozenset[str]()]
        self.having = dict.fromkeys(rule.partners, 0)
        """For each partner, the places in the list of the sets that have it."""
        for place, subset in enumerate(self.sets):
            for partner in subset:
                self.having[partner] |= 1 << place
        self.wanted = {
            place: wanted
            for place in range(len(self.sets))
            if (wanted := self._wanted(place)) is not None
        }
        """For each set that is ever chosen, its members and everyone who would be added to it."""

    def _wanted(self, place: int) -> frozenset[str] | None:
        held = self.sets[place]
        earlier = (1 << place) - 1
        one_missing = two_missing = 0
        for partner, having in self.having.items():
            if partner not in held:
                two_missing |= one_missing & having
                one_missing |= having
        if earlier & ~one_missing:
            return None
        within_reach = earlier & ~two_missing
        return held | {partner for partner, having in self.having.items() if having & within_reach}


def _braces(names: Iterable[str]) -> str:
    return "{" + ", ".join(names) + "}"
