"""The matchings that are stable whichever way ties are broken, or nearly so.

Super-stable matchings are stable under every tie-breaking, so they lie in the lattice of any one.
Going down it a firm comes to want a pair and a worker ceases to, each at one cycle. That the pair
never blocks is then an implication between cycles, and what remains is again an order of cycles.
No tie counts as broken here, so ranks are tiers.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Literal

import numpy as np

from stablelattice.base.budget import DEFAULT_BUDGET
from stablelattice.base.errors import InputError, NoSuchMatchingError
from stablelattice.base.names import Pair
from stablelattice.base.order import reach, reverse, transitive_reduction
from stablelattice.lattices.cycle_lattice import CycleLattice
from stablelattice.lattices.cycle_selection import condensed
from stablelattice.lattices.lattice import Lattice
from stablelattice.lattices.matching import Cycle, Matching, Optimum, StablePairs
from stablelattice.lattices.objectives import Objective, Weights
from stablelattice.lattices.solver import solve
from stablelattice.markets.blocking import in_order
from stablelattice.markets.market import Market, SubmittedMarket
from stablelattice.ties.lottery import by_name
from stablelattice.ties.possible import Possible
from stablelattice.ties.strengths import require_plain_rankings, strongly_stable_end

Strength = Literal["super", "strong"]


def super_stable(market: SubmittedMarket, budget: int = DEFAULT_BUDGET) -> Lattice:
    """The lattice of super-stable matchings. Raises `NoSuchMatchingError` if there is none."""
    require_plain_rankings(market)
    whole = solve(by_name(market, None), budget)
    always, never = len(whole.cycles), len(whole.cycles) + 1
    implies: list[list[int]] = [[] for _ in range(never + 1)]
    for later, earlier in (*(link[::-1] for link in whole.precedes), *_implications(whole)):
        implies[later].append(earlier)
    applied = reach([always], implies)
    if never in applied:
        raise NoSuchMatchingError((), (), "super-stable")
    groups, order = condensed(
        set(range(always)) - applied - reach([never], reverse(implies)), implies
    )
    cycles = [_merged(id, [whole.cycles[c] for c in group]) for id, group in enumerate(groups)]
    top = set(whole.matching(applied - {always}))
    held = top.union(*(cycle.forms for cycle in cycles))
    fixed = top.difference(*(cycle.breaks for cycle in cycles))
    tiers = {pair: own for pair, own in whole.tiers.items() if pair in held}
    precedes = [(a, b) for b, own in enumerate(transitive_reduction(order.before)) for a in own]
    stable = StablePairs(whole.market, tiers, filter(fixed.__contains__, tiers))
    lattice = CycleLattice(stable, cycles, precedes, budget)
    lattice.stability = "super"
    return lattice


def _implications(lattice: Lattice) -> Iterator[tuple[int, int]]:
    """Pairs of cycles, the first of which needs the second if no pair is to block."""
    market, always, never = lattice.market, len(lattice.cycles), len(lattice.cycles) + 1
    possible = Possible.of(market)
    top, bottom = (
        possible.mask(market.entries(end)) for end in (lattice.firm_optimal, lattice.worker_optimal)
    )
    risky = (possible.margins(bottom)[0] >= 0) & (possible.margins(top)[1] >= 0) & ~(top & bottom)
    formed = {pair: cycle.id for cycle in lattice.cycles for pair in cycle.forms}
    broken = {pair: cycle.id for cycle in lattice.cycles for pair in cycle.breaks}
    firms, workers = (_cutoffs(lattice, possible, side) for side in (0, 1))
    tiers = (limits.tiers[risky].tolist() for limits in possible.limits)
    for pair, of_firm, of_worker in zip(market.pairs(possible.entries[risky]), *tiers, strict=True):
        wanted = next(cycle for cycle, cutoff in firms[pair[0]] if cutoff >= of_firm)
        spurned = next((cycle for cycle, cutoff in workers[pair[1]] if cutoff < of_worker), never)
        if pair in lattice.ranks:
            yield wanted, formed.get(pair, always)
            yield broken.get(pair, never), spurned
        else:
            yield wanted, spurned


def _cutoffs(lattice: Lattice, possible: Possible, side: int) -> dict[str, list[tuple[int, int]]]:
    """Each agent's cutoff at the top, as if after a cycle `always`, and after each of its own."""
    market, limits = lattice.market, possible.limits[side]
    first = limits.cutoffs(possible.mask(market.entries(lattice.firm_optimal))).tolist()
    names = market.numbered[side].names
    history = {a: [(len(lattice.cycles), cutoff)] for a, cutoff in zip(names, first, strict=True)}
    held = defaultdict(set)
    for pair in lattice.firm_optimal:
        held[pair[side]].add(pair)
    for cycle in lattice.cycles:
        for pair in (*cycle.breaks, *cycle.forms):
            held[pair[side]] ^= {pair}
        for agent in {pair[side] for pair in cycle.forms}:
            history[agent].append((cycle.id, max(lattice.tiers[p][side] for p in held[agent])))
    return history


def _merged(id: int, cycles: list[Cycle]) -> Cycle:
    """What cycles that go together change in all, as one loop after another."""
    if len(cycles) == 1:
        return Cycle(id, cycles[0].breaks, cycles[0].forms)
    lost = {pair for cycle in cycles for pair in cycle.breaks}
    won = {pair for cycle in cycles for pair in cycle.forms}
    of_firm, of_worker = defaultdict(list), defaultdict(list)
    for pair in in_order(won - lost):
        of_firm[pair[0]].append(pair)
    for pair in in_order(lost - won):
        of_worker[pair[1]].append(pair)
    breaks: list[Pair] = []
    forms: list[Pair] = []
    for worker in of_worker:
        while of_worker[worker]:
            breaks.append(of_worker[worker].pop(0))
            forms.append(of_firm[breaks[-1][0]].pop(0))
            worker = forms[-1][1]
    return Cycle(id, tuple(breaks), tuple(forms))


class _StrongEnd(CycleLattice):
    """One end of the strongly stable matchings, for reports. It knows nothing of the others."""

    stability = "strong"
    count = count_text = None

    def __init__(self, market: Market, objective: Objective) -> None:
        self._objective = objective
        self._check(objective in ("firm-optimal", "worker-optimal"))
        require_plain_rankings(market)
        entries = strongly_stable_end(market, firms_propose=objective == "firm-optimal")
        if entries is None:
            raise NoSuchMatchingError((), (), "strongly stable")
        firms = market.numbered[0]
        pairs = market.pairs(entries[np.lexsort((firms.partners[entries], firms.owners[entries]))])
        tiers = dict(zip(pairs, market.tiers(pairs), strict=True))
        super().__init__(StablePairs(market, tiers, pairs), (), ())

    def best(
        self,
        objective: Objective,
        force: Iterable[Pair] = (),
        forbid: Iterable[Pair] = (),
        weights: Weights | None = None,
    ) -> Optimum:
        self._check(objective == self._objective and not [*force, *forbid])
        return super().best(objective, weights=weights)

    def _check(self, is_an_end: bool) -> None:
        if not is_an_end:
            raise InputError(
                "strong stability gives the two ends alone: the objective is firm-optimal or "
                "worker-optimal, with no pair forced or forbidden"
            )


def strongly_stable(market: SubmittedMarket, objective: Objective = "worker-optimal") -> Matching:
    """The `worker-optimal` or `firm-optimal` strongly stable matching.

    Raises `NoSuchMatchingError` if there is none.
    """
    return judged(market, "strong", objective).best(objective).matching


def judged(
    market: SubmittedMarket, strength: Strength, objective: Objective, budget: int = DEFAULT_BUDGET
) -> Lattice:
    """A lattice in which `objective` finds the best matching of this strength."""
    if strength == "super":
        return super_stable(market, budget)
    return _StrongEnd(by_name(market, None), objective)
