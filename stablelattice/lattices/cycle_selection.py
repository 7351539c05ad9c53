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

from stablelattice.base.errors import BudgetError
from stablelattice.base.names import Pair
from stablelattice.base.order import Links, Order, linear_extension, reach, reverse
from stablelattice.lattices.balance import estimated_median, nearest_sum
from stablelattice.lattices.closure import lightest_down_set
from stablelattice.lattices.counting import Census, take_census
from stablelattice.lattices.cycle_order import CycleOrder
from stablelattice.lattices.matching import Matching, Optimum
from stablelattice.lattices.objectives import PairCost
from stablelattice.lattices.selection import Constraint, Selection, clash

_MOST_EXCLUDED = 6
"""Inclusion and exclusion doubles its work with each forbidden pair."""


class CycleSelection(Selection):
    def __init__(self, whole: CycleOrder, constraints: Sequence[Constraint]) -> None:
        self._whole, self.stable, self._constraints = whole, whole.stable, constraints
        self._applied: set[int] = set()
        self._groups = [[cycle.id] for cycle in whole.cycles]
        self._order: Order = whole
        if not constraints:
            return
        if not self._feasible(constraints):
            raise clash(constraints, self._feasible)
        always, never = len(whole.cycles), len(whole.cycles) + 1
        implies = self._implications(constraints)
        self._applied = reach([always], implies) - {always}
        open_cycles = set(range(always)) - self._applied - reach([never], reverse(implies))
        self._groups, self._order = condensed(open_cycles, implies)

    def _implications(self, constraints: Iterable[Constraint]) -> Links:
        """What applying each cycle entails. Two more rows stand for `always` and `never`."""
        whole = self._whole
        always, never = len(whole.cycles), len(whole.cycles) + 1
        implies = [*map(list, whole.before), [], []]
        for pair, held in constraints:
            formed = whole.formed_by.get(pair, always if pair in self.stable.ranks else never)
            broken = whole.broken_by.get(pair, never)
            if held:
                implies[always].append(formed)
                implies[broken].append(never)
            else:
                implies[formed].append(broken)
        return implies

    def _feasible(self, constraints: Iterable[Constraint]) -> bool:
        always = len(self._whole.cycles)
        return always + 1 not in reach([always], self._implications(constraints))

    @cached_property
    def _census(self) -> Census | str:
        whole = self._whole
        return take_census(self._order, whole.budget) if self._constraints else whole.census

    def census(self) -> Census:
        if isinstance(self._census, str):
            raise BudgetError(self._census)
        return self._census

    @cached_property
    def count(self) -> int | None:
        """Read off the whole lattice's census, if it has one and few pairs are forbidden."""
        forbidden = {p for p, held in self._constraints if not held and p in self.stable.ranks}
        if len(forbidden) > _MOST_EXCLUDED or isinstance(census := self._whole.census, str):
            return None if isinstance(self._census, str) else self._census.count
        forced = [pair for pair, held in self._constraints if held]
        return sum(
            (-1) ** size * self._holding(census, [*forced, *pairs])
            for size in range(len(forbidden) + 1)
            for pairs in combinations(forbidden, size)
        )

    def _holding(self, census: Census, pairs: Sequence[Pair]) -> int:
        """How many of all the matchings have these stable pairs."""
        formed, broken = (
            {cycles[pair] for pair in pairs if pair in cycles}
            for cycles in (self._whole.formed_by, self._whole.broken_by)
        )
        return census.count_given(formed, broken)

    def _matching(self, groups: Iterable[int]) -> Matching:
        return self._whole.at(self._applied.union(*(self._groups[group] for group in groups)))

    def _weights(self, cost: PairCost) -> list[int]:
        cycles = self._whole.cycles
        return [
            sum(sum(map(cost, cycles[c].forms)) - sum(map(cost, cycles[c].breaks)) for c in group)
            for group in self._groups
        ]

    def _end(self, top: bool) -> Matching:
        return self._matching(() if top else range(len(self._groups)))

    def _cheapest(self, cost: PairCost) -> Matching:
        return self._matching(lightest_down_set(self._order, self._weights(cost)))

    def _least_regret(self) -> Selection:
        regrets = {pair: max(self.stable.ranks[pair]) for pair in self.stable.varying}
        floor = self.stable.fixed_regret
        limits = sorted({floor, *(regret for regret in regrets.values() if regret > floor)})

        def within(limit: int) -> list[Constraint]:
            return [*self._constraints, *((p, False) for p, r in regrets.items() if r > limit)]

        least = bisect_left(limits, True, key=lambda limit: self._feasible(within(limit)))
        return CycleSelection(self._whole, within(limits[least]))

    def _most_equal(self) -> Optimum:
        ranks, top = self.stable.ranks, self._end(top=True)
        groups, proved = nearest_sum(
            self._order,
            self._weights(lambda pair: ranks[pair][0] - ranks[pair][1]),
            top.worker_cost - top.firm_cost,
            self.census,
            self._whole.budget,
        )
        return Optimum(self._matching(groups), proved)

    def _median(self) -> Optimum:
        if isinstance(self._census, str):
            return Optimum(self._matching(estimated_median(self._order)), False)
        shares = self.census().shares()
        return Optimum(self._matching(x for x, share in shares.items() if 2 * share > 1), True)

    def _draw(self, draw: random.Random) -> Matching:
        return self._matching(self.census().sample(draw))


def condensed(cycles: set[int], implies: Links) -> tuple[list[list[int]], Order]:
    """Group the cycles that imply one another, and order the groups."""
    import networkx as nx

    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_nodes_from(cycles)
    graph.add_edges_from((c, other) for c in cycles for other in implies[c] if other in cycles)
    merged = nx.condensation(graph)
    groups = [sorted(merged.nodes[node]["members"]) for node in range(len(merged))]
    before = [list(merged.successors(node)) for node in range(len(merged))]
    extension = linear_extension(before, groups)
    number = {node: place for place, node in enumerate(extension)}
    order = Order([sorted(number[other] for other in before[node]) for node in extension])
    return [groups[node] for node in extension], order
