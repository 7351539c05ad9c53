"""What one more seat at each firm would do to the worker-optimal matching.

A firm with fewer seats still rejects all whom it rejected with more. So deferred acceptance runs
once with an extra seat everywhere, and carries on as the extra seats are taken away. Halving the
firms that keep theirs answers for n firms with n log n seats taken away, and no fresh start.

That fails under a supervisor, who may fill one firm's new seat by emptying another's, and where
ties are broken with an eye to the quotas. There each firm's market is solved afresh.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Set
from itertools import islice
from typing import NamedTuple

import numpy as np

from stablelattice.answers.provenance import is_searched
from stablelattice.answers.what_if import WhatIf, gains
from stablelattice.base.budget import DEFAULT_BUDGET, Progress
from stablelattice.base.collector import collector_paused
from stablelattice.base.names import Pair
from stablelattice.cycles.deferred import optimal
from stablelattice.markets.axioms import checked
from stablelattice.markets.blocking import holdings, would_add
from stablelattice.markets.changes import changed
from stablelattice.markets.market import Market, strict
from stablelattice.markets.rules import Ranking, plain_quota, stated_quota

_Differences = Iterator[tuple[str, Set[Pair]]]
"""Each firm, with the pairs that its extra seat would form or break."""


class Seat(NamedTuple):
    firm: str
    placed: int
    """How many more pairs there would be."""
    better: int
    """How many workers would gain, the newly placed among them. A move within a tie is no gain."""


@collector_paused()
def seats(
    market: Market, budget: int = DEFAULT_BUDGET, progress: Progress | None = None
) -> list[Seat]:
    """The worth of one more seat at each firm that has a quota, the most helpful first.

    Each answer is that of the changed market under the same tie-breaking, for which `budget` is.
    """
    checked(strict(market))
    quotas = {f: rule.quota + 1 for f, rule in market.firms.items() if isinstance(rule, Ranking)}
    present = _worker_optimal(market)
    _, held = holdings(present)
    if rebreaks(market):
        differences = _rebroken(market, quotas, present, budget)
    elif market.supervisors:
        differences = _supervised(market, quotas, present)
    else:
        differences = _Shrinking(market, quotas, present).differences(list(quotas))
    found = {}
    for firm, difference in differences:
        _, moved = holdings(difference)
        better = sum(gains(market.workers[w], held[w], held[w] ^ moved[w]) for w in moved)
        found[firm] = Seat(firm, len(difference) - 2 * len(difference & present), better)
        if progress:
            progress(len(found), len(quotas))
    return sorted(map(found.__getitem__, quotas), key=lambda seat: (-seat.placed, -seat.better))


def rebreaks(market: Market) -> bool:
    """Whether the rule looks at the quotas, so that ties are broken anew for each extra seat."""
    return market.has_ties and is_searched(market)


def _worker_optimal(market: Market) -> set[Pair]:
    return set(market.pairs(optimal(market, "workers")))


def _rebroken(
    market: Market, quotas: Mapping[str, int], present: Set[Pair], budget: int
) -> _Differences:
    for firm, quota in quotas.items():
        yield firm, present ^ _worker_optimal(WhatIf({firm: quota}).applied(market, budget))


def _supervised(market: Market, quotas: Mapping[str, int], present: Set[Pair]) -> _Differences:
    entries, idle = market.entries(present), _unbound(market, Counter(f for f, _ in present))
    for firm, quota in quotas.items():
        larger = entries if firm in idle else optimal(changed(market, {firm: quota}), "workers")
        yield firm, set(market.pairs(np.setxor1d(entries, larger)))


def _unbound(market: Market, filled: Counter[str]) -> set[str]:
    """The supervised firms whose quotas bind in no stable matching, even with an extra seat."""
    unbound = set()
    for supervisor in market.supervisors.values():
        has_room = sum(filled[firm] for firm in supervisor.firms) < supervisor.quota
        for firm in supervisor.firms:
            quota = stated_quota(market.firms[firm]) or 0
            if quota >= supervisor.quota or (has_room and filled[firm] < quota):
                unbound.add(firm)
    return unbound


class _Shrinking:
    """The worker-optimal matching of a market in which some firms have an extra seat."""

    def __init__(self, market: Market, quotas: Mapping[str, int], present: Set[Pair]) -> None:
        self._market = market
        larger = changed(market, quotas)
        self._rules = dict(larger.firms)
        self._ranks = {f: rule.places for f, rule in market.firms.items()}
        self._of_firm: dict[str, list[str]] = defaultdict(list)
        """In the order of the firm's list."""
        self._of_worker: dict[str, set[str]] = defaultdict(set)
        self._difference = set(present)
        self._toggle(_worker_optimal(larger))

    def differences(self, firms: list[str]) -> _Differences:
        """For each of the firms that have an extra seat now, the outcome if it alone had one."""
        if len(firms) < 2 or not self._difference:
            yield from ((firm, frozenset(self._difference)) for firm in firms)
            return
        halves = firms[::2], firms[1::2]
        for keeping, losing in (halves, halves[::-1]):
            rules, difference = {f: self._rules[f] for f in losing}, set(self._difference)
            self._rules |= {firm: self._market.firms[firm] for firm in losing}
            self._settle(losing)
            yield from self.differences(keeping)
            self._rules |= rules
            self._toggle(difference ^ self._difference)

    def _settle(self, firms: Collection[str]) -> None:
        """Deferred acceptance, from these firms, which may hold more than they would choose."""
        while firms:
            rejections: dict[str, set[str]] = defaultdict(set)
            for firm in firms:
                for worker in self._surplus(firm):
                    rejections[worker].add(firm)
            offers = [(f, w) for w, lost in rejections.items() for f in self._next(w, lost)]
            self._toggle((firm, worker) for worker, lost in rejections.items() for firm in lost)
            self._toggle(offers)
            firms = dict(offers)

    def _surplus(self, firm: str) -> Iterable[str]:
        rule, held = self._rules[firm], self._of_firm[firm]
        quota = plain_quota(rule)
        return held[quota:] if quota is not None else set(held) - rule.choose(held)

    def _next(self, worker: str, lost: set[str]) -> Iterable[str]:
        """Where she now proposes. Whoever she would add to her partners has rejected her."""
        rule, held = self._market.workers[worker], self._of_worker[worker]
        if plain_quota(rule) == 1:
            untried = rule.partners[rule.rank(*lost) :]
            return islice((firm for firm in untried if worker in self._ranks[firm]), 1)
        willing = {firm for firm in rule.partners if worker in self._ranks[firm]}
        return rule.choose(willing - would_add(rule, held) - lost) - held

    def _toggle(self, pairs: Iterable[Pair]) -> None:
        for firm, worker in pairs:
            held, rank = self._of_firm[firm], self._ranks[firm].__getitem__
            place = bisect_left(held, rank(worker), key=rank)
            if firm in self._of_worker[worker]:
                del held[place]
            else:
                held.insert(place, worker)
            self._of_worker[worker] ^= {firm}
            self._difference ^= {(firm, worker)}
