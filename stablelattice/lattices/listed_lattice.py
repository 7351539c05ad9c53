"""A lattice held as the list of its matchings, for markets that have no cycles to describe it."""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property

from stablelattice.base.budget import DEFAULT_BUDGET, Budget
from stablelattice.base.errors import BudgetError
from stablelattice.base.names import Pair
from stablelattice.base.order import reach, reverse
from stablelattice.lattices.lattice import Cover, Lattice
from stablelattice.lattices.matching import Matching, Optimum, StablePairs
from stablelattice.lattices.objectives import PairCost
from stablelattice.lattices.selection import Constraint, Selection, clash
from stablelattice.markets.market import Market


class ListedLattice(Lattice):
    aggregate_demand = False

    def __init__(
        self,
        market: Market,
        ranks: Mapping[Pair, tuple[int, int]],
        matchings: Sequence[Iterable[Pair]],
        covers: Iterable[tuple[int, int]],
        budget: int = DEFAULT_BUDGET,
    ) -> None:
        """`matchings` may leave out fixed pairs: any stable pair that none of them has is one."""
        listed = [list(pairs) for pairs in matchings]
        times = Counter(pair for pairs in listed for pair in pairs)
        fixed = {pair for pair in ranks if times[pair] in (0, len(listed))}
        stable = StablePairs(market, ranks, filter(fixed.__contains__, ranks))
        super().__init__(stable, budget)
        self._listed = [
            Matching(stable, number, (), stable.in_order(p for p in pairs if p not in fixed))
            for number, pairs in enumerate(listed)
        ]
        self._uppers: list[list[int]] = [[] for _ in listed]
        for upper, lower in sorted(covers):
            self._uppers[lower].append(upper)
        self._lowers = reverse(self._uppers)
        for matching, uppers in zip(self._listed, self._uppers, strict=True):
            matching.level = max((self._listed[upper].level + 1 for upper in uppers), default=0)

    def matchings(self) -> Iterator[Matching]:
        return iter(self._listed)

    def covers(self, limit: int | None = None) -> Iterator[Cover]:
        return ((u, lower, None) for lower, us in enumerate(self._uppers[:limit]) for u in us)

    def matching(self, cycles: Iterable[int]) -> Matching:
        self._check_cycles(cycles)
        return self._listed[0]

    def below(self, matching: Matching) -> list[tuple[Matching, int | None]]:
        return [(self._listed[lower], None) for lower in self._lowers[self.place(matching)]]

    def above(self, matching: Matching) -> list[tuple[Matching, int | None]]:
        return [(self._listed[upper], None) for upper in self._uppers[self.place(matching)]]

    def join(self, first: Matching, second: Matching) -> Matching:
        one, other = (reach([self.place(matching)], self._uppers) for matching in (first, second))
        return self._listed[max(one & other)]

    def meet(self, first: Matching, second: Matching) -> Matching:
        one, other = (reach([self.place(matching)], self._lowers) for matching in (first, second))
        return self._listed[min(one & other)]

    @cached_property
    def shares(self) -> Mapping[Pair, Fraction] | None:
        times = Counter(pair for matching in self._listed for pair in matching.varying)
        total = len(self._listed)
        return {pair: Fraction(times.get(pair, total), total) for pair in self.ranks}

    def _select(self, constraints: Sequence[Constraint]) -> Selection:
        if matchings := self._meeting(constraints):
            return _ListedSelection(self, matchings)
        raise clash(constraints, lambda some: bool(self._meeting(some)))

    def _meeting(self, constraints: Sequence[Constraint]) -> list[Matching]:
        fixed = set(self.fixed_pairs)
        return [
            matching
            for matching in self._listed
            if all((p in fixed or p in matching.varying) == held for p, held in constraints)
        ]

    def place(self, matching: Matching) -> int:
        self._check_own(matching)
        assert matching.id is not None
        return matching.id

    def distances(self, source: Matching) -> dict[int, int]:
        """The fewest covers, up or down, from one matching to each."""
        distances = {self.place(source): 0}
        queue = list(distances)
        for here in queue:
            for there in (*self._uppers[here], *self._lowers[here]):
                if there not in distances:
                    distances[there] = distances[here] + 1
                    queue.append(there)
        return distances


class _ListedSelection(Selection):
    """Every objective is tried on every matching; of equals, the first listed wins."""

    def __init__(self, lattice: ListedLattice, matchings: list[Matching]) -> None:
        self._lattice, self.stable, self._matchings = lattice, lattice.stable, matchings

    @property
    def count(self) -> int:
        return len(self._matchings)

    def _end(self, top: bool) -> Matching:
        return self._matchings[0 if top else -1]

    def _cheapest(self, cost: PairCost) -> Matching:
        return min(self._matchings, key=lambda matching: sum(map(cost, matching.varying)))

    def _least_regret(self) -> Selection:
        least = min(matching.regret for matching in self._matchings)
        return _ListedSelection(self._lattice, [m for m in self._matchings if m.regret == least])

    def _most_equal(self) -> Optimum:
        return Optimum(min(self._matchings, key=lambda m: abs(m.firm_cost - m.worker_cost)), True)

    def _median(self) -> Optimum:
        """The matching with the least total distance to the others, as the median of cycles has."""
        lattice = self._lattice
        budget = Budget(lattice.budget, "finding the median")
        totals: Counter[int] = Counter()
        sources = random.Random(0).sample(self._matchings, len(self._matchings))
        proved = True
        try:
            for source in sources:
                totals.update(lattice.distances(source))
                budget.spend(2 * len(totals))
        except BudgetError:
            proved = source is sources[-1]
        return Optimum(min(self._matchings, key=lambda m: totals[lattice.place(m)]), proved)

    def _draw(self, draw: random.Random) -> Matching:
        return draw.choice(self._matchings)
