"""A stable matching, and a cycle that leads from one to the next."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from stablelattice.names import Pair

if TYPE_CHECKING:
    from stablelattice.lattice import Lattice


@dataclass(frozen=True, slots=True)
class Cycle:
    """The paper's σ. The firm of `breaks[i]` gives up that worker for the one in `forms[i]`."""

    id: int
    breaks: tuple[Pair, ...]
    forms: tuple[Pair, ...]

    @property
    def size(self) -> int:
        return len(self.breaks)


class Matching:
    """A stable matching of a lattice. Iterating over it gives all its pairs."""

    __slots__ = ("_lattice", "cycles", "id", "varying")

    def __init__(
        self, lattice: Lattice, id: int | None, cycles: tuple[int, ...], varying: tuple[Pair, ...]
    ) -> None:
        self._lattice = lattice
        self.id = id
        """Its place in `Lattice.matchings()`; None if it was found without listing."""
        self.cycles = cycles
        """The cycles that lead to it from the firm-optimal matching."""
        self.varying = varying
        """Its pairs that are not in every stable matching."""

    @property
    def pairs(self) -> tuple[Pair, ...]:
        fixed = self._lattice.fixed_pairs
        return self._lattice._sorted(fixed + self.varying) if fixed else self.varying

    @property
    def level(self) -> int:
        """The steps on a longest chain down to it from the firm-optimal matching."""
        return self._lattice._level(self)

    @property
    def firm_cost(self) -> int:
        ranks = self._lattice.ranks
        return self._lattice._fixed_costs[0] + sum([ranks[pair][0] for pair in self.varying])

    @property
    def worker_cost(self) -> int:
        ranks = self._lattice.ranks
        return self._lattice._fixed_costs[1] + sum([ranks[pair][1] for pair in self.varying])

    @property
    def regret(self) -> int:
        """The largest rank on either side."""
        ranks = self._lattice.ranks
        return max([self._lattice._fixed_regret, *(max(ranks[pair]) for pair in self.varying)])

    def __iter__(self) -> Iterator[Pair]:
        return iter(self.pairs)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Matching):
            return NotImplemented
        return (
            self.varying == other.varying
            and self._lattice.fixed_pairs == other._lattice.fixed_pairs
        )

    def __hash__(self) -> int:
        return hash(self.varying)

    def __repr__(self) -> str:
        return f"Matching(id={self.id}, cycles={self.cycles}, varying={self.varying})"


@dataclass(frozen=True)
class Optimum:
    """The best matching found. `proved` is False if the budget ran out before that was certain."""

    matching: Matching
    proved: bool
