"""Weak, strong and super stability (Irving 1994), judged on the lists as submitted."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from stablelattice.base.errors import Fault
from stablelattice.base.names import Pair
from stablelattice.markets.blocking import Stability, in_order, stability
from stablelattice.markets.market import SubmittedMarket
from stablelattice.markets.sides import Integers
from stablelattice.ties.flows import largest
from stablelattice.ties.lottery import by_name
from stablelattice.ties.possible import OPEN, Limits, Mask, Possible


@dataclass(frozen=True)
class Audit:
    """What blocks a matching under each kind of stability. Each kind adds to the one before."""

    weak: Stability
    """Its blocking pairs are those in which both would gain."""
    blocking_strong: tuple[Pair, ...]
    """Pairs in which one would gain, and the other not lose."""
    blocking_super: tuple[Pair, ...]
    """Pairs in which neither would lose."""

    @property
    def stability(self) -> Literal["super", "strong", "weak"] | None:
        if not self.weak.stable:
            return None
        return "weak" if self.blocking_strong else "strong" if self.blocking_super else "super"


def has_plain_rankings(market: SubmittedMarket) -> bool:
    return not market.supervisors and next(market.choosers(), None) is None


def require_plain_rankings(market: SubmittedMarket) -> None:
    if has_plain_rankings(market):
        return
    where = next(market.choosers(), None) or ("supervisors", next(iter(market.supervisors)))
    cause = (
        "weak, strong and super stability are defined for plain rankings with quotas, and this "
        "is another rule; give --tie-break to judge the market with its ties broken"
    )
    raise market.error([Fault(cause, where[:2])])


def audit(market: SubmittedMarket, matching: Iterable[Pair]) -> Audit:
    """Judge a matching on the lists as submitted. With ties, they must be plain rankings."""
    pairs = market.known_pairs(matching)
    if not market.has_ties:
        found = stability(by_name(market), pairs)
        return Audit(found, found.blocking_pairs, found.blocking_pairs)
    require_plain_rankings(market)
    firms, workers = market.numbered
    own, width = set(pairs), len(workers.names)
    numbers = [{name: n for n, name in enumerate(side.names)} for side in market.numbered]
    codes = [numbers[0][firm] * width + numbers[1][worker] for firm, worker in own]
    at_firms = np.isin(firms.owners.astype(np.int64) * width + firms.partners, codes)
    at_workers = np.isin(workers.partners.astype(np.int64) * width + workers.owners, codes)
    firm_keys, worker_keys = (
        side.partners + ~held * (side.partners.max(initial=0) + 1)
        for side, held in ((firms, at_firms), (workers, at_workers))
    )
    weak = stability(market.untied(firm_keys, worker_keys, None), pairs)
    possible = Possible.of(market)
    held = at_firms[possible.entries]
    strongly, superly = (
        in_order(market.pairs(possible.entries[blocks]))
        for blocks in _blocking(possible, held, *_margins_of_best(possible, held))
    )
    return Audit(weak, strongly, superly)


def _margins_of_best(possible: Possible, held: Mask) -> list[Integers]:
    """An agent that is over its quota is judged by those whom it would keep."""
    return [limits.margins(limits.filled_at(held)) for limits in possible.limits]


def _blocking(possible: Possible, held: Mask, *margins: Integers) -> tuple[Mask, Mask]:
    neither_loses = ~held & (np.minimum(*margins) >= 0)
    return neither_loses & (np.maximum(*margins) > 0), neither_loses


def strongly_stable_end(market: SubmittedMarket, firms_propose: bool) -> Integers | None:
    """The entries of the strongly stable matching that is best for a side; None if there is none.

    This is an ascending auction (Irving, Manlove and Scott 2003; Chen and Ghosh 2010). Proposers
    ask for whole tiers, and a receiver that is overdemanded strikes out its worst tier.
    """
    possible = Possible.of(market)
    proposers, receivers = possible.limits if firms_propose else possible.limits[::-1]
    alive = possible.all()
    while True:
        asked = proposers.margins(proposers.filled_at(alive))
        offered = alive & (asked >= 0)
        cutoffs = receivers.filled_at(offered)
        kept = receivers.margins(cutoffs)
        if np.any(alive & (kept < 0)):
            alive &= kept >= 0
            continue
        held, crowded = _assigned(proposers, receivers, offered, (asked > 0) | (kept > 0))
        if not np.any(crowded & (cutoffs < OPEN)):
            break
        alive &= ~(crowded[receivers.agents] & (kept == 0))
    fits = all(np.all(each.counts(held) <= each.quotas) for each in possible.limits)
    blocked = _blocking(possible, held, *possible.margins(held))[0].any()
    return possible.entries[held] if fits and not blocked else None


def _assigned(
    proposers: Limits, receivers: Limits, offered: Mask, strict: Mask
) -> tuple[Mask, Mask]:
    """The offers that either agent insists on, with most others; and who is overdemanded."""
    held, free = offered & strict, offered & ~strict
    wanted, room = (each.quotas - each.counts(held) for each in (proposers, receivers))
    if np.any(room < 0):
        return held, room < 0
    first = replace(proposers.only(free), quotas=np.maximum(wanted, 0))
    held[free], crowded = largest(first, replace(receivers.only(free), quotas=room))
    return held, crowded
