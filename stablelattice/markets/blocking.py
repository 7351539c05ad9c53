"""Whether a given matching is stable, straight from the definition."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass

from stablelattice.base.names import Pair, natural_key
from stablelattice.markets.market import Market
from stablelattice.markets.rules import Preference, plain_quota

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
    of_firm, of_worker = holdings(market.known_pairs(matching))
    firms_want = _wanted(market.firms, of_firm)
    workers_want = _wanted(market.workers, of_worker)
    return Stability(
        in_order(
            (f, w) for f, wanted in firms_want.items() for w in wanted if f in workers_want[w]
        ),
        in_order(_dropped(market.firms, of_firm)),
        in_order((f, w) for w, f in _dropped(market.workers, of_worker)),
    )


def holdings(matching: Iterable[Pair]) -> tuple[Holdings, Holdings]:
    """The paper's μ(f) and μ(w), for every name."""
    of_firm, of_worker = defaultdict(set), defaultdict(set)
    for firm, worker in matching:
        of_firm[firm].add(worker)
        of_worker[worker].add(firm)
    return of_firm, of_worker


def in_order(pairs: Iterable[Pair]) -> tuple[Pair, ...]:
    return tuple(sorted(pairs, key=lambda pair: (natural_key(pair[0]), natural_key(pair[1]))))


def _wanted(agents: Mapping[str, Preference], held: Holdings) -> dict[str, set[str]]:
    return {name: would_add(rule, held[name]) for name, rule in agents.items()}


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


def _dropped(agents: Mapping[str, Preference], held: Holdings) -> list[tuple[str, str]]:
    return [(a, b) for a, rule in agents.items() for b in held[a] - rule.choose(held[a])]
