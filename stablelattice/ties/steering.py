"""Breaking ties toward chosen pairs, with a lottery for the rest.

A weakly stable matching is stable under any tie-breaking that puts its own pairs first within
their ties. So a rule need only find a good matching, and all else works on the strict market.
"""

from __future__ import annotations

import numpy as np

from stablelattice.cycles.deferred import optimal
from stablelattice.markets.market import Market, SubmittedMarket
from stablelattice.markets.rules import Ranking
from stablelattice.markets.sides import Integers, Side
from stablelattice.ties.lottery import tickets
from stablelattice.ties.possible import Mask, Possible

_MOST_WAITS = 100


class Steering:
    """`lottery` is the strict market of the seed. Pairs are known by their entries in it."""

    def __init__(self, market: SubmittedMarket, seed: int) -> None:
        keys = tickets(market, seed)
        self.lottery = market.untied(*keys, f"lottery:{seed}")
        self._tickets = [
            None if own is None else _moved(own, before, after)
            for own, before, after in zip(keys, market.numbered, self.lottery.numbered, strict=True)
        ]

    def by_priority(self, possible: Possible, priorities: Integers) -> Market:
        """The market in which pairs of lower priority come first within their ties."""
        firms, workers = self.lottery.numbered
        entries = possible.entries, firms.twins[possible.entries]
        keys: list[Integers | None] = []
        for side, own, drawn in zip((firms, workers), entries, self._tickets, strict=True):
            first = np.full(len(side.partners), priorities.max(initial=0) + 1, np.int64)
            first[own] = priorities
            # A slot's choice depends on the order in the slots before it, so theirs stays.
            rigid = [a for a in side.choosers() if not isinstance(side.rule(a), Ranking)]
            first[np.isin(side.owners, rigid)] = 0
            keys.append(None if drawn is None else first * (drawn.max(initial=0) + 1) + drawn)
        return self.lottery.untied(keys[0], keys[1], None)

    def toward(self, possible: Possible, held: Mask) -> Market:
        waits = _waits(possible, held)
        return self.by_priority(possible, np.where(held, waits, waits.max(initial=0) + 1))


def outcome(possible: Possible, strict: Market) -> Mask:
    """The worker-optimal matching of any tie-breaking of the market that `possible` is of."""
    firms, width = strict.numbered[0], len(strict.workers)
    entries = optimal(strict, "workers")
    codes = firms.agents(entries).astype(np.int64) * width + firms.partners[entries]
    own = possible.firms.agents.astype(np.int64) * width + possible.workers.agents
    return np.isin(own, codes)


def _moved(keys: Integers, before: Side, after: Side) -> Integers:
    by_partner = np.zeros(before.partners.max(initial=0) + 1, np.int32)
    by_partner[before.partners] = keys
    return by_partner[after.partners]


def _waits(possible: Possible, held: Mask) -> Integers:
    """A supervisor has one order: a student comes after those in a firm of its that she envies."""
    waits = np.zeros(len(possible), np.int32)
    if possible.supervisors is None:
        return waits
    firms, siblings = possible.firms, possible.siblings
    envy = (siblings.margins(siblings.cutoffs(held)) > 0) & (
        firms.margins(firms.cutoffs(held)) == 0
    )
    envy &= (siblings.counts(held) > 0)[siblings.agents]
    for _ in range(_MOST_WAITS):
        last = np.zeros(len(firms.quotas), np.int32)
        np.maximum.at(last, firms.agents[held], waits[held])
        after = np.zeros(len(siblings.quotas), np.int32)
        np.maximum.at(after, siblings.agents[envy], last[firms.agents[envy]] + 1)
        waits, before = after[siblings.agents], waits
        if np.array_equal(waits, before):
            break
    return waits
