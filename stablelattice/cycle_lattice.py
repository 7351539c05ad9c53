"""A lattice held as its order of cycles, whose down-sets are exactly the stable matchings."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property

from stablelattice.budget import DEFAULT_BUDGET
from stablelattice.cycle_selection import CycleSelection
from stablelattice.lattice import Cover, Lattice
from stablelattice.market import Market
from stablelattice.matching import Cycle, Matching
from stablelattice.names import Pair
from stablelattice.order import Order, reach
from stablelattice.selection import Constraint


class CycleLattice(Lattice):
    aggregate_demand = True
    _all: CycleSelection

    def __init__(
        self,
        market: Market,
        ranks: Mapping[Pair, tuple[int, int]],
        fixed_pairs: Iterable[Pair],
        cycles: Iterable[Cycle],
        precedes: Iterable[tuple[int, int]],
        budget: int = DEFAULT_BUDGET,
    ) -> None:
        super().__init__(market, ranks, fixed_pairs)
        self.cycles = tuple(sorted(cycles, key=lambda cycle: cycle.id))
        self.precedes = tuple(sorted(precedes))
        self._budget = budget
        before: list[list[int]] = [[] for _ in self.cycles]
        for earlier, later in self.precedes:
            before[later].append(earlier)
        self._order = Order(before)
        self._formed_by = {pair: cycle.id for cycle in self.cycles for pair in cycle.forms}
        self._broken_by = {pair: cycle.id for cycle in self.cycles for pair in cycle.breaks}
        self._top = tuple(filter((self._broken_by.keys() - self._formed_by).__contains__, ranks))

    @cached_property
    def _moves(self) -> list[list[tuple[int, Pair]]]:
        """What each cycle puts in which seat. A seat is a place in `_top`, and keeps its firm."""
        seats = {pair: seat for seat, pair in enumerate(self._top)}
        for cycle in self.cycles:
            seats.update(zip(cycle.forms, [seats[pair] for pair in cycle.breaks], strict=True))
        return [[(seats[pair], pair) for pair in cycle.forms] for cycle in self.cycles]

    def matchings(self) -> Iterator[Matching]:
        moves = self._moves
        one_seat_each = len(self._top) == len(self.affected_firms)
        arrange = tuple if one_seat_each else self._sorted
        down_sets = self._order.down_sets()
        yield Matching(self, 0, next(down_sets), self._top)
        trail = [list(self._top)] * (len(self.cycles) + 1)
        for number, cycles in enumerate(down_sets, 1):
            level = len(cycles)
            seats = trail[level] = trail[level - 1].copy()
            for seat, pair in moves[cycles[-1]]:
                seats[seat] = pair
            yield Matching(self, number, cycles, arrange(seats))

    def covers(self, limit: int | None = None) -> Iterator[Cover]:
        return self._order.covers(limit)

    def matching(self, cycles: Iterable[int]) -> Matching:
        return self._at(reach(self._check_cycles(cycles), self._order.before))

    def _at(self, down_set: Iterable[int]) -> Matching:
        cycles = tuple(sorted(down_set))
        seats = list(self._top)
        for cycle in cycles:
            for seat, pair in self._moves[cycle]:
                seats[seat] = pair
        return Matching(self, None if cycles else 0, cycles, self._sorted(seats))

    def below(self, matching: Matching) -> list[tuple[Matching, int | None]]:
        self._check_own(matching)
        applied = set(matching.cycles)
        return [
            (self._at(applied | {cycle}), cycle)
            for cycle, before in enumerate(self._order.before)
            if cycle not in applied and applied.issuperset(before)
        ]

    def above(self, matching: Matching) -> list[tuple[Matching, int | None]]:
        self._check_own(matching)
        applied = set(matching.cycles)
        return [
            (self._at(applied - {cycle}), cycle)
            for cycle in matching.cycles
            if applied.isdisjoint(self._order.after[cycle])
        ]

    def join(self, first: Matching, second: Matching) -> Matching:
        self._check_own(first, second)
        return self._at(set(first.cycles).intersection(second.cycles))

    def meet(self, first: Matching, second: Matching) -> Matching:
        self._check_own(first, second)
        return self._at(set(first.cycles).union(second.cycles))

    @cached_property
    def shares(self) -> Mapping[Pair, Fraction] | None:
        if self.count is None:
            return None
        applied = self._all.census().shares()
        shares = dict.fromkeys(self.ranks, Fraction(1))
        shares.update((pair, applied[cycle]) for pair, cycle in self._formed_by.items())
        for pair, cycle in self._broken_by.items():
            shares[pair] -= applied[cycle]
        return shares

    def _select(self, constraints: Sequence[Constraint]) -> CycleSelection:
        return CycleSelection(self, constraints)

    def _level(self, matching: Matching) -> int:
        return len(matching.cycles)
