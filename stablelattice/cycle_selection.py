"""Constraints and objectives on the order of cycles.

A pair is formed by at most one cycle and broken by at most one. Forcing it settles both, and
forbidding it ties them together, so the matchings that remain are again the down-sets of an order:
one whose elements are groups of cycles that are applied together.
"""

from __future__ import annotations

import random
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import combinations
from typing import TYPE_CHECKING

from stablelattice.balance import estimated_median, nearest_sum
from stablelattice.closure import lightest_down_set
from stablelattice.counting import Census
from stablelattice.errors import BudgetError
from stablelattice.matching import Matching, Optimum
from stablelattice.names import Pair
from stablelattice.objectives import PairCost
from stablelattice.order import Links, Order, linear_extension, reach, reverse
from stablelattice.selection import Constraint, Selection, clash

if TYPE_CHECKING:
    from stablelattice.cycle_lattice import CycleLattice

_MOST_EXCLUDED = 6
"""Inclusion and exclusion doubles its work with each forbidden pair."""


class CycleSelection(Selection):
    _lattice: CycleLattice

    def __init__(self, lattice: CycleLattice, constraints: Sequence[Constraint]) -> None:
        self._lattice, self._constraints = lattice, constraints
        self._applied: set[int] = set()
        self._groups = [[cycle.id] for cycle in lattice.cycles]
        self._order = lattice._order
        if not constraints:
            return
        if not self._feasible(constraints):
            raise clash(constraints, self._feasible)
        always, never = len(lattice.cycles), len(lattice.cycles) + 1
        implies = self._implications(constraints)
        self._applied = reach([always], implies) - {always}
        open_cycles = set(range(always)) - self._applied - reach([never], reverse(implies))
        self._groups, self._order = _condensed(open_cycles, implies)

    def _implications(self, constraints: Iterable[Constraint]) -> Links:
        """What applying each cycle entails. Two more rows stand for `always` and `never`."""
        lattice = self._lattice
        always, never = len(lattice.cycles), len(lattice.cycles) + 1
        implies = [*map(list, lattice._order.before), [], []]
        for pair, held in constraints:
            formed = lattice._formed_by.get(pair, always if pair in lattice.ranks else never)
            broken = lattice._broken_by.get(pair, never)
            if held:
                implies[always].append(formed)
                implies[broken].append(never)
            else:
                implies[formed].append(broken)
        return implies

    def _feasible(self, constraints: Iterable[Constraint]) -> bool:
        always = len(self._lattice.cycles)
        return always + 1 not in reach([always], self._implications(constraints))

    @cached_property
    def _census(self) -> Census | str:
        try:
            return Census(self._order, self._lattice._budget)
        except BudgetError as error:
            return str(error)

    def census(self) -> Census:
        if isinstance(self._census, str):
            raise BudgetError(self._census)
        return self._census

    @cached_property
    def count(self) -> int | None:
        """Read off the whole lattice's census, if it has one and few pairs are forbidden."""
        forbidden = {p for p, held in self._constraints if not held and p in self._lattice.ranks}
        if len(forbidden) > _MOST_EXCLUDED or isinstance(whole := self._lattice._all._census, str):
            return None if isinstance(self._census, str) else self._census.count
        forced = [pair for pair, held in self._constraints if held]
        return sum(
            (-1) ** size * self._holding(whole, [*forced, *pairs])
            for size in range(len(forbidden) + 1)
            for pairs in combinations(forbidden, size)
        )

    def _holding(self, whole: Census, pairs: Sequence[Pair]) -> int:
        """How many of all the matchings have these stable pairs."""
        formed, broken = (
            {cycles[pair] for pair in pairs if pair in cycles}
            for cycles in (self._lattice._formed_by, self._lattice._broken_by)
        )
        return whole.count_given(formed, broken)

    def _matching(self, groups: Iterable[int]) -> Matching:
        return self._lattice._at(self._applied.union(*(self._groups[group] for group in groups)))

    def _weights(self, cost: PairCost) -> list[int]:
        cycles = self._lattice.cycles
        return [
            sum(sum(map(cost, cycles[c].forms)) - sum(map(cost, cycles[c].breaks)) for c in group)
            for group in self._groups
        ]

    def _end(self, top: bool) -> Matching:
        return self._matching(() if top else range(len(self._groups)))

    def _cheapest(self, cost: PairCost) -> Matching:
        return self._matching(lightest_down_set(self._order, self._weights(cost)))

    def _least_regret(self) -> Selection:
        lattice = self._lattice
        regrets = {pair: max(lattice.ranks[pair]) for pair in lattice._varying_pairs}
        floor = lattice._fixed_regret
        limits = sorted({floor, *(regret for regret in regrets.values() if regret > floor)})

        def within(limit: int) -> list[Constraint]:
            return [*self._constraints, *((p, False) for p, r in regrets.items() if r > limit)]

        least = bisect_left(limits, True, key=lambda limit: self._feasible(within(limit)))
        return CycleSelection(lattice, within(limits[least]))

    def _most_equal(self) -> Optimum:
        ranks, top = self._lattice.ranks, self._end(top=True)
        groups, proved = nearest_sum(
            self._order,
            self._weights(lambda pair: ranks[pair][0] - ranks[pair][1]),
            top.worker_cost - top.firm_cost,
            self.census,
            self._lattice._budget,
        )
        return Optimum(self._matching(groups), proved)

    def _median(self) -> Optimum:
        if isinstance(self._census, str):
            return Optimum(self._matching(estimated_median(self._order)), False)
        shares = self.census().shares()
        return Optimum(self._matching(x for x, share in shares.items() if 2 * share > 1), True)

    def _draw(self, draw: random.Random) -> Matching:
        return self._matching(self.census().sample(draw))


def _condensed(cycles: set[int], implies: Links) -> tuple[list[list[int]], Order]:
    """Group the cycles that imply one another, and order the groups."""
    import networkx as nx

    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_nodes_from(cycles)
    graph.add_edges_from((c, other) for c in cycles for other in implies[c] if other in cycles)
    condensed = nx.condensation(graph)
    groups = [sorted(condensed.nodes[node]["members"]) for node in range(len(condensed))]
    before = [list(condensed.successors(node)) for node in range(len(condensed))]
    extension = linear_extension(before, groups)
    number = {node: place for place, node in enumerate(extension)}
    order = Order([sorted(number[other] for other in before[node]) for node in extension])
    return [groups[node] for node in extension], order
