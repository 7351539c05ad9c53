"""The possible pairs of a market as arrays, and what each side's limits say about a matching.

A matching is a mask over the pairs. An agent's *cutoff* is the worst tier that it holds if it is
full, and `OPEN` otherwise. It would gain by a pair strictly inside its cutoff, and would not lose
by one at it.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from stablelattice.markets.market import SubmittedMarket
from stablelattice.markets.sides import ONE_SIDED, Integers, Side, stable_order

Mask = NDArray[np.bool_]

OPEN = 2**30


@dataclass(frozen=True)
class Limits:
    """One side: for each pair its agent and that agent's tier of it, and each agent's quota."""

    agents: Integers
    tiers: Integers
    quotas: Integers
    plain: Mask
    """For each agent, whether its quota is all that limits its choice."""
    pinned: Integers | None = None
    """For each agent, a cutoff that never moves, or 0."""

    def counts(self, held: Mask) -> Integers:
        return np.bincount(self.agents[held], minlength=len(self.quotas)).astype(np.int32)

    def cutoffs(self, held: Mask) -> Integers:
        worst = np.zeros(len(self.quotas), np.int32)
        np.maximum.at(worst, self.agents[held], self.tiers[held])
        worst[self.counts(held) < self.quotas] = OPEN
        return self._unless_pinned(worst)

    def loosest(self, refused: Mask) -> Integers:
        """The furthest cutoffs that have none of these pairs strictly inside."""
        best = np.full(len(self.quotas), OPEN, np.int32)
        np.minimum.at(best, self.agents[refused], self.tiers[refused])
        return self._unless_pinned(best)

    def _unless_pinned(self, cutoffs: Integers) -> Integers:
        return cutoffs if self.pinned is None else np.where(self.pinned, self.pinned, cutoffs)

    def filled_at(self, offered: Mask, spare: int = 0) -> Integers:
        """The cutoffs if each agent took the best on offer, with `spare` more seats."""
        counts, seats = self.counts(offered), self.quotas + spare
        full = (counts >= seats) & (seats > 0)
        ranked = self.order[offered[self.order]]
        cutoffs = np.where(seats, OPEN, 0).astype(np.int32)
        cutoffs[full] = self.tiers[ranked[(counts.cumsum() - counts + seats - 1)[full]]]
        return cutoffs

    def margins(self, cutoffs: Integers) -> Integers:
        """For each pair: positive inside its agent's cutoff, zero at it, and negative outside."""
        return cutoffs[self.agents] - self.tiers

    def only(self, kept: Mask) -> Limits:
        return replace(self, agents=self.agents[kept], tiers=self.tiers[kept])

    @cached_property
    def order(self) -> NDArray[np.int64]:
        """The pairs by agent, and then by tier."""
        width = int(self.tiers.max(initial=0)) + 1
        return stable_order(self.agents.astype(np.int64) * width + self.tiers)

    @cached_property
    def levels(self) -> Levels:
        return Levels(self)


class Levels:
    """Each tier of each agent, numbered by agent and then by tier."""

    def __init__(self, limits: Limits) -> None:
        agents, tiers = limits.agents[limits.order], limits.tiers[limits.order]
        opens = (np.diff(agents, prepend=-1) != 0) | (np.diff(tiers, prepend=-1) != 0)
        self.of_pair = np.empty(len(agents), np.int64)
        self.of_pair[limits.order] = opens.cumsum() - 1
        self.agents = agents[opens]
        self._first = np.searchsorted(self.agents, self.agents)
        self._end = np.searchsorted(self.agents, self.agents, side="right")

    def up_to(self, values: Mask | NDArray[np.float64]) -> NDArray[np.float64]:
        """For each level, the sum over its agent's pairs of that tier or a better one."""
        sums = self._running(values)
        return np.asarray(sums[1:] - sums[self._first])

    def onward(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        """For each level, the sum over its agent's pairs of that tier or a worse one."""
        sums = self._running(values)
        return np.asarray(sums[self._end] - sums[:-1])

    def _running(self, values: Mask | NDArray[np.float64]) -> NDArray[np.float64]:
        return np.append(0.0, np.bincount(self.of_pair, values, len(self.agents)).cumsum())


@dataclass(frozen=True)
class Possible:
    entries: Integers
    """Each pair's entry on the firms' side, in increasing order."""
    firms: Limits
    workers: Limits
    supervisors: Limits | None = None
    """The last of them has the firms that stand alone, and no limit."""

    @classmethod
    def of(cls, market: SubmittedMarket) -> Possible:
        firms, workers = market.numbered
        entries = np.flatnonzero(firms.twins != ONE_SIDED).astype(np.int32)
        of_firms, of_workers = _limits(firms, entries), _limits(workers, firms.twins[entries])
        if not market.supervisors:
            return cls(entries, of_firms, of_workers)
        most = len(entries) + 1
        quotas = np.array([*(min(s.quota, most) for s in market.supervisors.values()), most])
        agents = (firms.supervisor_of % len(quotas))[of_firms.agents]
        above = Limits(agents, of_firms.tiers, quotas.astype(np.int32), np.zeros_like(quotas, bool))
        alone = replace(of_firms, plain=of_firms.plain & (firms.supervisor_of < 0))
        return cls(entries, alone, of_workers, above)

    def __len__(self) -> int:
        return len(self.entries)

    @property
    def limits(self) -> list[Limits]:
        return [self.firms, self.workers, *([self.supervisors] if self.supervisors else [])]

    def only(self, kept: Mask) -> Possible:
        return Possible(self.entries[kept], *(limits.only(kept) for limits in self.limits))

    def mask(self, entries: Integers) -> Mask:
        return np.isin(self.entries, entries)

    def all(self) -> Mask:
        return np.ones(len(self), np.bool_)

    def margins(self, held: Mask) -> tuple[Integers, Integers]:
        """The firms' and the workers' margins under a matching's own cutoffs."""
        firms, workers, *above = (each.margins(each.cutoffs(held)) for each in self.limits)
        return np.minimum(firms, above[0]) if above else firms, workers

    def score(self, held: Mask) -> tuple[int, int]:
        """Larger for more pairs, and then for a smaller sum of the workers' tiers."""
        return int(held.sum()), -int(self.workers.tiers[held].sum(dtype=np.int64))

    @cached_property
    def siblings(self) -> Limits:
        """The workers' side, with an agent for each worker's pairs under one supervisor."""
        assert self.supervisors
        above, alone = self.supervisors.agents, len(self.supervisors.quotas) - 1
        codes = self.workers.agents.astype(np.int64) * (alone + 1) + above
        codes[above == alone] = -1 - np.flatnonzero(above == alone)
        distinct, agents = np.unique(codes, return_inverse=True)
        ones = np.ones(len(distinct), np.int32)
        return Limits(agents.astype(np.int32), self.workers.tiers, ones, ones > 0)


def _limits(side: Side, entries: Integers) -> Limits:
    """A quota that the list cannot fill is cut to one more than its length."""
    most = (np.diff(side.starts) + 1).tolist()
    quotas = [m if q is None or q > m else q for q, m in zip(side.stated_quotas, most, strict=True)]
    plain = np.ones(len(quotas), np.bool_)
    plain[side.choosers()] = False
    return Limits(side.owners[entries], side.tiers[entries], np.array(quotas, np.int32), plain)
