"""The order of a market's cycles, and the matching that each of its down-sets stands for."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from stablelattice.base.names import Pair
from stablelattice.base.order import Order
from stablelattice.lattices.counting import Census, take_census
from stablelattice.lattices.matching import Cycle, Matching, StablePairs


class CycleOrder(Order):
    def __init__(
        self,
        stable: StablePairs,
        cycles: tuple[Cycle, ...],
        precedes: Iterable[tuple[int, int]],
        budget: int,
    ) -> None:
        before: list[list[int]] = [[] for _ in cycles]
        for earlier, later in precedes:
            before[later].append(earlier)
        super().__init__(before)
        self.stable, self.cycles, self.budget = stable, cycles, budget
        self.formed_by = {pair: cycle.id for cycle in cycles for pair in cycle.forms}
        self.broken_by = {pair: cycle.id for cycle in cycles for pair in cycle.breaks}
        first = self.broken_by.keys() - self.formed_by
        self.top = tuple(filter(first.__contains__, stable.ranks))

    @cached_property
    def moves(self) -> list[list[tuple[int, Pair]]]:
        """What each cycle puts in which seat: a place in `top`, of one firm or supervisor."""
        seats = {pair: seat for seat, pair in enumerate(self.top)}
        for cycle in self.cycles:
            seats.update(zip(cycle.forms, [seats[pair] for pair in cycle.breaks], strict=True))
        return [[(seats[pair], pair) for pair in cycle.forms] for cycle in self.cycles]

    @cached_property
    def census(self) -> Census | str:
        return take_census(self, self.budget)

    def at(self, down_set: Iterable[int]) -> Matching:
        cycles = tuple(sorted(down_set))
        seats = list(self.top)
        for cycle in cycles:
            for seat, pair in self.moves[cycle]:
                seats[seat] = pair
        return Matching(self.stable, None if cycles else 0, cycles, self.stable.in_order(seats))
