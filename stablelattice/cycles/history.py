"""The cycles found so far on a chain down the lattice, and what undoing one of them undoes."""

from __future__ import annotations

from bisect import bisect_left, insort
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass

from stablelattice.base.bits import mask_of


@dataclass
class FoundCycle:
    breaks: list[int]
    forms: list[int]
    """The firm of `breaks[i]` takes `forms[i]`, whose worker then gives up `breaks[i + 1]`."""
    before: set[int]
    """Earlier cycles that precede this one, among them all that do so directly."""


class History:
    """Sets of predecessors are made only if a rule asks about them."""

    def __init__(self) -> None:
        self.cycles: list[FoundCycle] = []
        self._needs: list[int] = []

    def needs(self, cycles: Iterable[int]) -> int:
        """These cycles and all that precede them, as bits."""
        needed = 0
        for cycle in cycles:
            while len(self._needs) <= cycle:
                next_one = len(self._needs)
                self._needs.append(1 << next_one | self.needs(self.cycles[next_one].before))
            needed |= self._needs[cycle]
        return needed

    def required(self, suspects: int, missed: Callable[[int], bool]) -> list[int]:
        """The latest of the suspects that are `missed` when undone with all that follow them."""
        required = []
        while suspects:
            cycle = suspects.bit_length() - 1
            if missed(cycle):
                required.append(cycle)
                suspects &= ~self.needs([cycle])
            else:
                suspects ^= 1 << cycle
        return required


class Changes:
    """The partners that an agent lost or gained, by number, each with the cycles that it took."""

    def __init__(self, history: History) -> None:
        self._history = history
        self._changes: list[tuple[int, int]] = []
        self.causes = 0

    def add(self, partner: int, causes: Collection[int]) -> None:
        insort(self._changes, (self._history.needs(causes), partner))
        self.causes |= mask_of(causes)

    def undone_with(self, cycle: int) -> set[int]:
        bit = 1 << cycle
        recent = self._changes[bisect_left(self._changes, (bit,)) :]
        return {partner for needed, partner in recent if needed & bit}
