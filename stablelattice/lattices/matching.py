"""The stable pairs, a stable matching, and a cycle that leads from one matching to the next."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from stablelattice.base.names import Pair
from stablelattice.markets.market import Market


class StablePairs:
    """The pairs of any stable matching, in natural order, which a lattice's matchings share."""

    def __init__(
        self, market: Market, ranks: Mapping[Pair, tuple[int, int]], fixed: Iterable[Pair]
    ) -> None:
        self.market, self.ranks, self.fixed = market, ranks, tuple(fixed)

    @cached_property
    def varying(self) -> tuple[Pair, ...]:
        fixed = set(self.fixed)
        return tuple(pair for pair in self.ranks if pair not in fixed)

    @cached_property
    def fixed_costs(self) -> tuple[int, int]:
        ranks = [self.ranks[pair] for pair in self.fixed]
        return sum(firm for firm, _ in ranks), sum(worker for _, worker in ranks)

    @cached_property
    def fixed_regret(self) -> int:
        return max((max(self.ranks[pair]) for pair in self.fixed), default=0)

    @cached_property
    def _places(self) -> dict[Pair, int]:
        return {pair: place for place, pair in enumerate(self.ranks)}

    def in_order(self, pairs: Iterable[Pair]) -> tuple[Pair, ...]:
        return tuple(sorted(pairs, key=self._places.__getitem__))


@dataclass(frozen=True, slots=True)
class Cycle:
    """The paper's σ. The firm of `breaks[i]` gives up that worker for the one in `forms[i]`.

    With supervisors those two pairs may be of different firms, which have the same supervisor.
    """

    id: int
    breaks: tuple[Pair, ...]
    forms: tuple[Pair, ...]

    @property
    def size(self) -> int:
        return len(self.breaks)

    @property
    def moves(self) -> list[tuple[str, str, str]]:
        """For each pair of `forms`: the worker, the firm that she leaves, and her new firm.

        In a super-stable lattice a cycle may be several loops, one after another.
        """
        moves, first = [], 0
        for place, (firm, worker) in enumerate(self.forms, 1):
            if place < self.size and self.breaks[place][1] == worker:
                moves.append((worker, self.breaks[place][0], firm))
            else:
                moves.append((worker, self.breaks[first][0], firm))
                first = place
        return moves


class Matching:
    """A stable matching of a lattice. Iterating over it gives all its pairs."""

    __slots__ = ("cycles", "id", "level", "stable", "varying")

    def __init__(
        self,
        stable: StablePairs,
        id: int | None,
        cycles: tuple[int, ...],
        varying: tuple[Pair, ...],
    ) -> None:
        self.stable = stable
        self.id = id
        """Its place in `Lattice.matchings()`; None if it was found without listing."""
        self.cycles = cycles
        """The cycles that lead to it from the firm-optimal matching."""
        self.varying = varying
        """Its pairs that are not in every stable matching."""
        self.level = len(cycles)
        """The steps on a longest chain down to it from the firm-optimal matching."""

    @property
    def pairs(self) -> tuple[Pair, ...]:
        fixed = self.stable.fixed
        return self.stable.in_order(fixed + self.varying) if fixed else self.varying

    @property
    def firm_cost(self) -> int:
        ranks = self.stable.ranks
        return self.stable.fixed_costs[0] + sum([ranks[pair][0] for pair in self.varying])

    @property
    def worker_cost(self) -> int:
        ranks = self.stable.ranks
        return self.stable.fixed_costs[1] + sum([ranks[pair][1] for pair in self.varying])

    @property
    def regret(self) -> int:
        """The largest rank on either side."""
        ranks = self.stable.ranks
        return max([self.stable.fixed_regret, *(max(ranks[pair]) for pair in self.varying)])

    def __iter__(self) -> Iterator[Pair]:
        return iter(self.pairs)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Matching):
            return NotImplemented
        return self.varying == other.varying and self.stable.fixed == other.stable.fixed

    def __hash__(self) -> int:
        return hash(self.varying)

    def __repr__(self) -> str:
        return f"Matching(id={self.id}, cycles={self.cycles}, varying={self.varying})"


@dataclass(frozen=True)
class Optimum:
    """The best matching found. `proved` is False if the budget ran out before that was certain."""

    matching: Matching
    proved: bool
