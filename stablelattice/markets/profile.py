"""The paper's profile P as the solver reads it: who chooses among which pairs, and how.

A supervisor chooses for all its firms. It orders their pairs by its rank of the worker, and then
by her own order of the firms, and takes the best that fit each firm's quota and its own. Those are
nested caps, and stability under that choice is the stability of student-project allocation.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from stablelattice.markets.rules import chooser_of
from stablelattice.markets.rules.capped import Capped
from stablelattice.markets.rules.chooser import Chooser
from stablelattice.markets.sides import ONE_SIDED, Integers, Side, owners_of, twins_of

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Lists:
    """Arrays as in a `Side`. An agent has a quota, or else a chooser of places in its list."""

    names: list[str]
    quotas: list[int | None]
    starts: Integers
    partners: Integers
    twins: Integers
    choosers: Mapping[int, Chooser]

    @classmethod
    def of(cls, side: Side) -> Lists:
        choosers = {agent: chooser_of(side.rule(agent)) for agent in side.choosers()}
        return cls(side.names, side.quotas, side.starts, side.partners, side.twins, choosers)

    @cached_property
    def owners(self) -> Integers:
        """Whose list each entry is in."""
        return owners_of(self.starts)

    @cached_property
    def seats(self) -> Integers:
        """The quotas, with no limit for a chooser."""
        return np.array([ONE_SIDED if quota is None else quota for quota in self.quotas], np.int32)

    def places(self, entries: Integers) -> dict[int, list[int]]:
        """For each chooser, the places of those of these increasing entries that are its own."""
        bounds = np.searchsorted(entries, self.starts)
        return {
            agent: (entries[bounds[agent] : bounds[agent + 1]] - self.starts[agent]).tolist()
            for agent in self.choosers
        }

    def may_want(self, held: Integers) -> Mask:
        """For every entry, False if its agent has a plain ranking and is full of better ones."""
        bounds = np.searchsorted(held, self.starts)
        full = np.diff(bounds) >= self.seats
        cutoffs = np.full(len(self.names), ONE_SIDED, np.int32)
        cutoffs[full] = np.append(-1, np.asarray(held))[(bounds[:-1] + self.seats)[full]]
        return np.arange(len(self.partners), dtype=np.int32) <= cutoffs[self.owners]

    def chosen(self, held: Integers, entries: Integers) -> Mask:
        """For entries that pass `may_want`, whether each is chosen beside what is held."""
        chosen = np.ones(len(entries), np.bool_)
        if self.choosers:
            order = np.argsort(entries)
            holdings, bounds = self.places(held), np.searchsorted(entries[order], self.starts)
            for agent, places in self.places(entries[order]).items():
                if places:
                    asked = order[bounds[agent] : bounds[agent + 1]]
                    chosen[asked] = self.choosers[agent].kept(holdings[agent], places)
        return chosen

    def wants(self, held: Integers, entries: Integers) -> Mask:
        """Whether each entry is chosen from itself and the `held`, which are in order."""
        return self.may_want(held)[entries] & self.chosen(held, entries)


class Profile:
    """Both sides' lists. A supervisor stands in the place of its first firm, with all their pairs.

    Only the firms' entries differ from the market's. A supervisor has none for a worker who does
    not list the firm, unless it is `held`.
    """

    def __init__(self, firms: Side, workers: Side, held: Integers | None = None) -> None:
        self.firms, self.workers = Lists.of(firms), Lists.of(workers)
        self._pairs: Integers | None = None
        if firms.supervisors:
            self._merge(firms, held)

    def pairs(self, entries: Integers) -> Integers:
        """The market's entry for each of these entries of `firms`."""
        return entries if self._pairs is None else self._pairs[entries]

    def entries(self, pairs: Integers) -> Integers:
        """The inverse of `pairs`."""
        if self._pairs is None:
            return pairs
        return twins_of(self._pairs, int(self._pairs.max(initial=0)) + 1)[pairs]

    def wanted(self, by_firms: Integers, by_workers: Integers, among: Mask) -> Integers:
        """The firms' entries that both agents would choose, each beside what its side holds."""
        firms, workers = self.firms, self.workers
        among = among & firms.may_want(by_firms) & (firms.twins != ONE_SIDED)
        entries = np.flatnonzero(among).astype(np.int32)
        entries = entries[workers.may_want(by_workers)[firms.twins[entries]]]
        entries = entries[firms.chosen(by_firms, entries)]
        return entries[workers.chosen(by_workers, firms.twins[entries])]

    def _merge(self, firms: Side, held: Integers | None) -> None:
        agents = np.arange(len(firms.names), dtype=np.int32)
        for group in firms.supervised:
            agents[group] = group[:1]
        self._pairs = pairs = self._in_order(firms, agents, held)
        owners, twins = firms.owners[pairs], firms.twins[pairs]
        starts = np.searchsorted(agents[owners], np.arange(len(agents) + 1)).astype(np.int32)
        quotas, choosers = firms.quotas.copy(), dict(self.firms.choosers)
        spans = list(pairwise(starts.tolist()))
        for group, quota in zip(firms.supervised, firms.supervisor_quotas.tolist(), strict=True):
            if group:
                limits = {firm: quotas[firm] or 0 for firm in group}
                firm_at = owners[slice(*spans[group[0]])].tolist()
                choosers[group[0]], quotas[group[0]] = Capped.divided(firm_at, quota, limits), None
        self.firms = Lists(firms.names, quotas, starts, firms.partners[pairs], twins, choosers)
        self.workers = replace(
            self.workers,
            partners=agents[self.workers.partners],
            twins=twins_of(twins, len(self.workers.twins)),
        )

    def _in_order(self, firms: Side, agents: Integers, held: Integers | None) -> Integers:
        kept = (firms.twins != ONE_SIDED) | (firms.supervisor_of < 0)[firms.owners]
        if held is not None:
            kept[held] = True
        pairs = np.flatnonzero(kept).astype(np.int32)
        owners, merits = firms.owners[pairs], _merits(self.workers)
        hers = merits[np.minimum(firms.twins[pairs], len(merits) - 1)]
        return pairs[np.lexsort((hers, pairs - firms.starts[owners], agents[owners]))]


def _merits(workers: Lists) -> Integers:
    """Keys that put the entries of a worker with one seat in the order in which she would choose.

    One more key, the worst, stands for a firm that she does not list.
    """
    merits = np.arange(len(workers.partners) + 1, dtype=np.int32)
    for agent, chooser in workers.choosers.items():
        if chooser.most == 1:
            start, proposer = int(workers.starts[agent]), chooser.proposer(iter)
            merit, offers = -len(merits), list(proposer.start())
            while offers:
                merits[start + offers[0]] = merit
                merit, offers = merit + 1, list(proposer.lose(offers))
    return merits
