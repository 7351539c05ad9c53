"""From a market to its lattice."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import chain, compress

import numpy as np

from stablelattice.base.budget import DEFAULT_BUDGET
from stablelattice.base.collector import collector_paused
from stablelattice.base.names import Pair
from stablelattice.base.order import linear_extension, transitive_reduction
from stablelattice.cycles.chain import find_cycles
from stablelattice.cycles.fixed_points import list_matchings
from stablelattice.cycles.history import FoundCycle
from stablelattice.cycles.reduction import Reduction, reduce
from stablelattice.lattices.cycle_lattice import CycleLattice
from stablelattice.lattices.lattice import Lattice
from stablelattice.lattices.listed_lattice import ListedLattice
from stablelattice.lattices.matching import Cycle, StablePairs
from stablelattice.markets.axioms import checked
from stablelattice.markets.market import Market, strict


@collector_paused()
def solve(market: Market, budget: int = DEFAULT_BUDGET) -> Lattice:
    """The lattice of all stable matchings.

    `budget` limits the steps of work in each hard task: counting, the objectives `equal` and
    `median`, and the search in a market without the law of aggregate demand.

    Raises `InputError` if a preference is not substitutable or cannot be checked, and
    `BudgetError` if that search does not finish.
    """
    axioms = checked(strict(market))
    reduction = reduce(*market.numbered)
    if axioms.aggregate_demand:
        return _by_cycles(market, reduction, budget)
    lawless = {*axioms.assumed, *((witness.side, witness.agent) for witness in axioms.witnesses)}
    matchings, covers = list_matchings(reduction.components, lawless, budget)
    ranks, _, names = _stable_pairs(market, reduction, set(chain.from_iterable(matchings)))
    named = [[names[pair] for pair in matching] for matching in matchings]
    return ListedLattice(market, ranks, named, covers, budget)


def _by_cycles(market: Market, reduction: Reduction, budget: int) -> CycleLattice:
    found: list[FoundCycle] = []
    before: list[list[int]] = []
    for component in reduction.components:
        cycles = find_cycles(component, reduction.top, reduction.bottom)
        direct = transitive_reduction([cycle.before for cycle in cycles])
        before += [[len(found) + earlier for earlier in links] for links in direct]
        found += cycles
    varying = chain(reduction.top, *(cycle.forms for cycle in found))
    ranks, fixed, names = _stable_pairs(market, reduction, varying)

    # Ids depend on names alone: a cycle starts at its first pair, and is numbered by that pair.
    places = {pair: place for place, pair in enumerate(names)}
    firsts = [min(cycle.breaks, key=places.__getitem__) for cycle in found]
    extension = linear_extension(before, [places[first] for first in firsts])
    ids = {index: number for number, index in enumerate(extension)}
    return CycleLattice(
        StablePairs(market, ranks, fixed),
        [_cycle(ids[index], found[index], firsts[index], names) for index in extension],
        [(ids[earlier], ids[index]) for index in extension for earlier in before[index]],
        budget,
    )


def _cycle(number: int, found: FoundCycle, first: int, names: Mapping[int, Pair]) -> Cycle:
    start = found.breaks.index(first)
    breaks, forms = (
        tuple(map(names.__getitem__, pairs[start:] + pairs[:start]))
        for pairs in (found.breaks, found.forms)
    )
    return Cycle(number, breaks, forms)


def _stable_pairs(
    market: Market, reduction: Reduction, varying: Iterable[int]
) -> tuple[dict[Pair, tuple[int, int]], Iterable[Pair], dict[int, Pair]]:
    """In natural order: the ranks of every stable pair, the fixed pairs, and the others' names."""
    firms, workers = market.numbered
    pairs = np.concatenate([reduction.fixed, np.fromiter(varying, np.int32)])
    order = np.lexsort((firms.partners[pairs], firms.agents(pairs)))
    pairs, fixed = pairs[order], order < len(reduction.fixed)
    named = market.pairs(pairs)
    ranks = zip(firms.ranks(pairs), workers.ranks(firms.twins[pairs]), strict=True)
    names = zip(pairs[~fixed].tolist(), compress(named, (~fixed).tolist()), strict=True)
    return dict(zip(named, ranks, strict=True)), compress(named, fixed.tolist()), dict(names)
