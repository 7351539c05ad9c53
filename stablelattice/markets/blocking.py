"""Whether a given matching is stable, straight from the definition."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from itertools import compress

import numpy as np

from stablelattice.base.names import Pair, natural_key
from stablelattice.markets.market import Market
from stablelattice.markets.profile import Lists, Profile
from stablelattice.markets.rules import Preference, plain_quota
from stablelattice.markets.sides import ONE_SIDED, Integers

Holdings = Mapping[str, Set[str]]


@dataclass(frozen=True)
class Stability:
    """What blocks a matching. It is stable if nothing does."""

    blocking_pairs: tuple[Pair, ...]
    """Pairs outside the matching whose firm and worker would each choose the other."""
    dropped_by_firms: tuple[Pair, ...]
    """Pairs of the matching that their firm would give up: it blocks the matching by itself."""
    dropped_by_workers: tuple[Pair, ...]

    @property
    def stable(self) -> bool:
        return not (self.blocking_pairs or self.dropped_by_firms or self.dropped_by_workers)


def stability(market: Market, matching: Iterable[Pair]) -> Stability:
    """Everything that blocks the matching. Raises `InputError` for a name not in the market."""
    held = _Held(market, matching)
    outside = np.ones(len(held.profile.firms.partners), np.bool_)
    outside[held.by_firms] = False
    blocking = held.profile.pairs(held.profile.wanted(held.by_firms, held.by_workers, outside))
    return Stability(in_order(market.pairs(blocking)), *held.dropped())


class _Held:
    """Any set of pairs, as each side's entries for those that it lists."""

    def __init__(self, market: Market, matching: Iterable[Pair]) -> None:
        firms, workers = market.numbered
        self._pairs = list(dict.fromkeys(market.known_pairs(matching)))
        numbers = market.numbers(self._pairs)
        self._of_firms, self._of_workers = firms.find(*numbers), workers.find(*numbers[::-1])
        listed = self._of_firms != ONE_SIDED
        self.profile = Profile(firms, workers, self._of_firms[listed])
        self._of_firms[listed] = self.profile.entries(self._of_firms[listed])
        self.by_firms = np.sort(self._of_firms[listed])
        self.by_workers = np.sort(self._of_workers[self._of_workers != ONE_SIDED])

    def dropped(self) -> tuple[tuple[Pair, ...], tuple[Pair, ...]]:
        return (
            self._dropped(self.profile.firms, self.by_firms, self._of_firms),
            self._dropped(self.profile.workers, self.by_workers, self._of_workers),
        )

    def _dropped(self, side: Lists, held: Integers, entries: Integers) -> tuple[Pair, ...]:
        kept = entries != ONE_SIDED
        kept[kept] = side.wants(held, entries[kept])
        return in_order(compress(self._pairs, (~kept).tolist()))


def holdings(matching: Iterable[Pair]) -> tuple[Holdings, Holdings]:
    """The paper's μ(f) and μ(w), for every name."""
    of_firm, of_worker = defaultdict(set), defaultdict(set)
    for firm, worker in matching:
        of_firm[firm].add(worker)
        of_worker[worker].add(firm)
    return of_firm, of_worker


def in_order(pairs: Iterable[Pair]) -> tuple[Pair, ...]:
    return tuple(sorted(pairs, key=lambda pair: (natural_key(pair[0]), natural_key(pair[1]))))


def would_add(rule: Preference, held: Set[str]) -> set[str]:
    """Everyone outside `held` whom the agent would choose, if offered alone beside `held`."""
    quota = plain_quota(rule)
    if quota is None:
        return {p for p in rule.partners if p not in held and rule.wants(p, held)}
    wanted = set()
    for partner in rule.partners:
        if not quota:
            break
        if partner in held:
            quota -= 1
        else:
            wanted.add(partner)
    return wanted
