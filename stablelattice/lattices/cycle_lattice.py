"""A lattice held as its order of cycles, whose down-sets are exactly the stable matchings."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property

from stablelattice.base.budget import DEFAULT_BUDGET
from stablelattice.base.names import Pair
from stablelattice.base.order import reach
from stablelattice.lattices.cycle_order import CycleOrder
from stablelattice.lattices.cycle_selection import CycleSelection
from stablelattice.lattices.lattice import Cover, Lattice
from stablelattice.lattices.matching import Cycle, Matching, StablePairs
from stablelattice.lattices.selection import Constraint


class CycleLattice(Lattice):
    aggregate_demand = True
    _all: CycleSelection

    def __init__(
        self,
        stable: StablePairs,
        cycles: Iterable[Cycle],
        precedes: Iterable[tuple[int, int]],
        budget: int = DEFAULT_BUDGET,
    ) -> None:
        super().__init__(stable, budget)
        self.cycles = tuple(sorted(cycles, key=lambda cycle: cycle.id))
        self.precedes = tuple(sorted(precedes))
        self._order = CycleOrder(stable, self.cycles, self.precedes, budget)

    def matchings(self) -> Iterator[Matching]:
        moves, stable = self._order.moves, self.stable
        one_seat_each = len(self._order.top) == len(self.affected_firms)
        arrange = tuple if one_seat_each and not self.market.supervisors else self.stable.in_order
        down_sets = self._order.down_sets()
        yield Matching(self.stable, 0, next(down_sets), self._order.top)
        trail = [list(self._order.top)] * (len(self.cycles) + 1)
        for number, cycles in enumerate(down_sets, 1):
            level = len(cycles)
            seats = trail[level] = trail[level - 1].copy()
            for seat, pair in moves[cycles[-1]]:
                seats[seat] = pair
            yield Matching(stable, number, cycles, arrange(seats))

    def covers(self, limit: int | None = None) -> Iterator[Cover]:
        return self._order.covers(limit)

    def matching(self, cycles: Iterable[int]) -> Matching:
        return self._order.at(reach(self._check_cycles(cycles), self._order.before))

    def below(self, matching: Matching) -> list[tuple[Matching, int | None]]:
        self._check_own(matching)
        applied = set(matching.cycles)
        return [
            (self._order.at(applied | {cycle}), cycle)
            for cycle, before in enumerate(self._order.before)
            if cycle not in applied and applied.issuperset(before)
        ]

    def above(self, matching: Matching) -> list[tuple[Matching, int | None]]:
        self._check_own(matching)
        applied = set(matching.cycles)
        return [
            (self._order.at(applied - {cycle}), cycle)
            for cycle in matching.cycles
            if applied.isdisjoint(self._order.after[cycle])
        ]

    def join(self, first: Matching, second: Matching) -> Matching:
        self._check_own(first, second)
        return self._order.at(set(first.cycles).intersection(second.cycles))

    def meet(self, first: Matching, second: Matching) -> Matching:
        self._check_own(first, second)
        return self._order.at(set(first.cycles).union(second.cycles))

    @cached_property
    def shares(self) -> Mapping[Pair, Fraction] | None:
        if self.count is None:
            return None
        applied = self._all.census().shares()
        shares = dict.fromkeys(self.ranks, Fraction(1))
        shares.update((pair, applied[cycle]) for pair, cycle in self._order.formed_by.items())
        for pair, cycle in self._order.broken_by.items():
            shares[pair] -= applied[cycle]
        return shares

    def _select(self, constraints: Sequence[Constraint]) -> CycleSelection:
        return CycleSelection(self._order, constraints)
