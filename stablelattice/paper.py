"""The paper's definitions and algorithm under its own names, written to be read beside it.

Bonifacio, Juarez, Neme and Oviedo, "Cycles to compute the full set of many-to-many stable
matchings", arXiv:2110.11846. A matching here is a set of (firm, worker) pairs, and the choice set
C is `Preference.choose`. The walk visits every matching, so `solve` is the way for large markets.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from stablelattice.base.errors import Fault, InputError
from stablelattice.base.names import Pair
from stablelattice.cycles.deferred import optimal
from stablelattice.lattices.matching import Cycle
from stablelattice.markets.axioms import checked
from stablelattice.markets.blocking import Holdings, holdings, in_order, stability, would_add
from stablelattice.markets.market import Market, strict
from stablelattice.markets.rules import Preference

__all__ = [
    "Visit",
    "algorithm",
    "blair_prefers",
    "blocking_pairs",
    "cycles",
    "cyclic_matching",
    "deferred_acceptance",
    "is_stable",
    "join",
    "meet",
    "reduced_profile",
    "stable_matchings",
]

Pairs = frozenset[Pair]
SideName = Literal["firms", "workers"]


def blocking_pairs(market: Market, matching: Iterable[Pair]) -> tuple[Pair, ...]:
    """The pairs outside μ with w ∈ C_f(μ(f) ∪ {w}) and f ∈ C_w(μ(w) ∪ {f}) (Section 2)."""
    return stability(market, matching).blocking_pairs


def is_stable(market: Market, matching: Iterable[Pair]) -> bool:
    """Whether no agent and no pair blocks the matching (Section 2)."""
    return stability(market, matching).stable


def deferred_acceptance(market: Market, proposing: SideName = "firms") -> Pairs:
    """μ_F, or μ_W if the workers propose."""
    checked(strict(market))
    side: SideName = "firms" if _is_firms(proposing) else "workers"
    return frozenset(market.pairs(optimal(market, side)))


def blair_prefers(
    market: Market, first: Iterable[Pair], second: Iterable[Pair], side: SideName = "firms"
) -> bool:
    """μ ⪰ μ′: offered its partners in both, every agent of the side chooses those in the first."""
    _refuse_supervisors(market)
    index, agents = (0, market.firms) if _is_firms(side) else (1, market.workers)
    one, other = (holdings(market.known_pairs(pairs))[index] for pairs in (first, second))
    return all(rule.choose(one[a] | other[a]) == one[a] for a, rule in agents.items())


def join(market: Market, first: Iterable[Pair], second: Iterable[Pair]) -> Pairs:
    """The least upper bound of two stable matchings in the firms' Blair order.

    Under the law of aggregate demand it gives each firm C_f(μ(f) ∪ μ′(f)).
    """
    one, other = (_workers_want(market, _stable(market, pairs)) for pairs in (first, second))
    return _settled(market, one | other)


def meet(market: Market, first: Iterable[Pair], second: Iterable[Pair]) -> Pairs:
    """The greatest lower bound of two stable matchings in the firms' Blair order.

    Under the law of aggregate demand it gives each worker C_w(μ(w) ∪ μ′(w)).
    """
    one, other = (_workers_want(market, _stable(market, pairs)) for pairs in (first, second))
    return _settled(market, one & other)


def reduced_profile(
    market: Market, top: Iterable[Pair], bottom: Iterable[Pair] | None = None
) -> Market:
    """The reduced profile with respect to stable μ ⪰_F μ̃, where μ̃ is μ_W by default (Section 3)."""
    lower = deferred_acceptance(market, "workers") if bottom is None else _stable(market, bottom)
    upper = _stable(market, top)
    if not blair_prefers(market, upper, lower):
        raise InputError("the firms must Blair-prefer the top matching to the bottom one")
    (firms_top, workers_top), (firms_bottom, workers_bottom) = holdings(upper), holdings(lower)
    firms = _between(market.firms, best=firms_top, worst=firms_bottom)
    workers = _between(market.workers, best=workers_bottom, worst=workers_top)
    # Step 3: keep only the pairs that are still mutually acceptable.
    of_firm, of_worker = holdings((f, w) for f in firms for w in firms[f] if f in workers[w])
    return Market(
        {firm: rule.restricted(of_firm[firm]) for firm, rule in market.firms.items()},
        {worker: rule.restricted(of_worker[worker]) for worker, rule in market.workers.items()},
        market.name,
    )


def cycles(profile: Market) -> list[Cycle]:
    """The cycles for a reduced profile (Definition 2), numbered in this list's own order."""
    _require_aggregate_demand(profile)
    top = frozenset((f, w) for f, rule in profile.firms.items() for w in rule.choose(rule.partners))
    bottom = {(f, w) for w, rule in profile.workers.items() for f in rule.choose(rule.partners)}
    if not (is_stable(profile, top) and is_stable(profile, bottom)):
        raise InputError("finding cycles needs a reduced profile, as `reduced_profile` gives")
    of_firm, of_worker = holdings(top)
    successor = {}
    for firm, worker in in_order(top - bottom):  # condition (i)
        rule = profile.firms[firm]
        [hired] = rule.choose(set(rule.partners) - {worker}) - of_firm[firm]  # condition (ii)
        [left] = of_worker[hired] - profile.workers[hired].choose(
            of_worker[hired] | {firm}
        )  # (iii)
        successor[firm, worker] = left, hired
    return [
        Cycle(number, tuple(loop), tuple((pair[0], successor[pair][1]) for pair in loop))
        for number, loop in enumerate(_loops(successor))
    ]


def cyclic_matching(matching: Iterable[Pair], cycle: Cycle) -> Pairs:
    """μ_σ (Definition 3)."""
    pairs = frozenset(matching)
    if not pairs.issuperset(cycle.breaks):
        raise InputError("the cycle breaks pairs that the matching does not have")
    return pairs.difference(cycle.breaks).union(cycle.forms)


@dataclass(frozen=True)
class Visit:
    """What the algorithm does with one matching: its reduced profile and the cycles for that."""

    step: int
    matching: Pairs
    profile: Market
    cycles: tuple[Cycle, ...]


def algorithm(market: Market) -> Iterator[Visit]:
    """The algorithm of Section 4.2: after Step 1, a visit to each stable matching but μ_W."""
    _require_aggregate_demand(market)
    bottom = deferred_acceptance(market, "workers")
    step, matchings = 2, [deferred_acceptance(market, "firms")]
    while matchings != [bottom]:
        obtained = []
        for matching in matchings:
            profile = reduced_profile(market, matching, bottom)
            visit = Visit(step, matching, profile, tuple(cycles(profile)))
            obtained += [cyclic_matching(matching, cycle) for cycle in visit.cycles]
            yield visit
        step, matchings = step + 1, list(dict.fromkeys(obtained))


def stable_matchings(market: Market) -> list[Pairs]:
    """S(P), as the algorithm finds it (Theorem 2)."""
    visited = [visit.matching for visit in algorithm(market)]
    return [*visited, deferred_acceptance(market, "workers")]


def _between(
    agents: Mapping[str, Preference], best: Holdings, worst: Holdings
) -> dict[str, set[str]]:
    """Steps 1 and 2: drop whoever would improve on `best`, or would not improve on `worst`."""
    return {
        a: would_add(rule, worst[a]).union(worst[a]) - would_add(rule, best[a])
        for a, rule in agents.items()
    }


def _loops(successor: Mapping[Pair, Pair]) -> list[list[Pair]]:
    """The closed orbits of a map, each from its first pair, in the order of those pairs."""
    import networkx as nx

    places = {pair: place for place, pair in enumerate(successor)}
    loops = []
    for loop in nx.simple_cycles(nx.DiGraph(list(successor.items()))):
        start = loop.index(min(loop, key=places.__getitem__))
        loops.append(loop[start:] + loop[:start])
    return sorted(loops, key=lambda loop: places[loop[0]])


def _settled(market: Market, on_offer: Pairs) -> Pairs:
    """The stable matching reached as each side in turn says what it wants of the other's wants."""
    while True:
        wanted = frozenset(_wants(market.firms, holdings(on_offer)[0]))
        on_offer, before = _workers_want(market, wanted), on_offer
        if on_offer == before:
            return on_offer & wanted


def _workers_want(market: Market, pairs: Pairs) -> Pairs:
    return frozenset((f, w) for w, f in _wants(market.workers, holdings(pairs)[1]))


def _wants(agents: Mapping[str, Preference], offers: Holdings) -> Iterator[tuple[str, str]]:
    for agent, rule in agents.items():
        chosen = rule.choose(offers[agent])
        yield from ((agent, partner) for partner in chosen | would_add(rule, chosen))


def _stable(market: Market, matching: Iterable[Pair]) -> Pairs:
    _refuse_supervisors(market)
    pairs = frozenset(market.known_pairs(matching))
    if not is_stable(market, pairs):
        raise InputError("this is defined for stable matchings, and the one given is not stable")
    return pairs


def _is_firms(side: str) -> bool:
    if side not in ("firms", "workers"):
        raise InputError(f"a side is 'firms' or 'workers', not {side!r}")
    return side == "firms"


def _refuse_supervisors(market: Market) -> None:
    if market.supervisors:
        cause = (
            "the paper's steps, which --trace follows, need each firm to choose for itself, "
            "and this market has supervisors; solve finds its lattice without them"
        )
        raise market.error([Fault(cause)])


def _require_aggregate_demand(market: Market) -> None:
    _refuse_supervisors(market)
    axioms = checked(strict(market))
    if not axioms.aggregate_demand:
        cause = "the paper's cycles need the law of aggregate demand"
        faults = [Fault(f"{cause}, and {w}", (w.side, w.agent)) for w in axioms.witnesses]
        raise market.error(faults or [Fault(f"{cause}, which is neither checked nor assumed")])
