"""The stable matchings of a market under the firms' Blair order."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Literal

from stablelattice.base.errors import InputError
from stablelattice.base.names import Pair
from stablelattice.lattices.matching import Cycle, Matching, Optimum, StablePairs
from stablelattice.lattices.objectives import OBJECTIVES, Objective, Weights
from stablelattice.lattices.selection import Constraint, Selection

Cover = tuple[int, int, int | None]
"""The ids of the matching that is better for the firms, the next one down, and their cycle."""


class Lattice(ABC):
    """All the stable matchings of a market, as made by `solve`."""

    aggregate_demand: bool
    """Whether the law of aggregate demand holds. Without it there are no cycles."""
    stability: Literal["super", "strong"] | None = None
    """Set if these are the matchings with that stability under the lists as submitted."""
    cycles: tuple[Cycle, ...] = ()
    precedes: tuple[tuple[int, int], ...] = ()
    """Pairs of cycles, the first of which must be applied first; transitively reduced."""

    def __init__(self, stable: StablePairs, budget: int) -> None:
        self.stable, self.market, self.budget = stable, stable.market, budget
        self.ranks = stable.ranks
        """Every pair of any stable matching, with the firm's and the worker's rank of it."""
        self.fixed_pairs = stable.fixed
        """The pairs that are in every stable matching."""

    @abstractmethod
    def matchings(self) -> Iterator[Matching]:
        """Each stable matching once, lazily, and after all that the firms prefer to it."""

    @abstractmethod
    def covers(self, limit: int | None = None) -> Iterator[Cover]:
        """Each cover once, lazily; with a limit, those among the first `limit` matchings."""

    @abstractmethod
    def matching(self, cycles: Iterable[int]) -> Matching:
        """The matching reached by applying these cycles and all that precede them."""

    @abstractmethod
    def below(self, matching: Matching) -> list[tuple[Matching, int | None]]:
        """The next matchings down in the firms' order, each with the cycle that leads there."""

    @abstractmethod
    def above(self, matching: Matching) -> list[tuple[Matching, int | None]]:
        """The next matchings up in the firms' order, each with the cycle that leads back."""

    @abstractmethod
    def join(self, first: Matching, second: Matching) -> Matching:
        """The lowest matching that the firms like at least as much as both."""

    @abstractmethod
    def meet(self, first: Matching, second: Matching) -> Matching:
        """The highest matching that the firms like no more than either."""

    @property
    @abstractmethod
    def shares(self) -> Mapping[Pair, Fraction] | None:
        """The fraction of matchings that hold each stable pair; None if the count is unknown."""

    @abstractmethod
    def _select(self, constraints: Sequence[Constraint]) -> Selection: ...

    def where(self, force: Iterable[Pair] = (), forbid: Iterable[Pair] = ()) -> Selection:
        """The matchings that have every forced pair and no forbidden one.

        Raises `NoSuchMatchingError`, naming the constraints that clash, if there are none.
        """
        constraints = [(pair, True) for pair in self.market.known_pairs(force)]
        constraints += [(pair, False) for pair in self.market.known_pairs(forbid)]
        return self._select(constraints) if constraints else self._all

    def best(
        self,
        objective: Objective,
        force: Iterable[Pair] = (),
        forbid: Iterable[Pair] = (),
        weights: Weights | None = None,
    ) -> Optimum:
        """Short for `where(force, forbid).best(objective, weights)`."""
        return self.where(force, forbid).best(objective, weights)

    def sample(self, n: int = 1, seed: int = 0) -> list[Matching]:
        """`n` independent draws, exactly uniform. Raises `BudgetError` if the count is unknown."""
        return self._all.sample(n, seed)

    def landmarks(self) -> dict[Objective, Optimum]:
        """The best matching for each objective that needs no weights."""
        return dict(self._landmarks)

    @cached_property
    def tiers(self) -> Mapping[Pair, tuple[int, int]]:
        """As `ranks`, in the lists as submitted."""
        if not self.market.has_ties:
            return self.ranks
        return dict(zip(self.ranks, self.market.tiers(self.ranks), strict=True))

    @property
    def count(self) -> int | None:
        """How many stable matchings there are; None if counting ran out of budget."""
        return self._all.count

    @property
    def count_text(self) -> str | None:
        """The count in decimal, which may be longer than `str` allows."""
        return self._all.count_text

    @cached_property
    def firm_optimal(self) -> Matching:
        return self.best("firm-optimal").matching

    @cached_property
    def worker_optimal(self) -> Matching:
        return self.best("worker-optimal").matching

    @cached_property
    def affected_firms(self) -> tuple[str, ...]:
        """The firms whose partners are not the same in every stable matching."""
        return tuple(dict.fromkeys(firm for firm, _ in self.stable.varying))

    @cached_property
    def affected_workers(self) -> tuple[str, ...]:
        """The workers whose partners are not the same in every stable matching."""
        affected = {worker for _, worker in self.stable.varying}
        return tuple(filter(affected.__contains__, self.market.workers))

    @cached_property
    def _all(self) -> Selection:
        return self._select([])

    @cached_property
    def _landmarks(self) -> dict[Objective, Optimum]:
        return {goal: self.best(goal) for goal in OBJECTIVES if goal != "weights"}

    def _check_own(self, *matchings: Matching) -> None:
        if any(matching.stable is not self.stable for matching in matchings):
            raise InputError("that matching belongs to another lattice")

    def _check_cycles(self, cycles: Iterable[int]) -> list[int]:
        listed = list(cycles)
        if strays := [cycle for cycle in listed if cycle not in range(len(self.cycles))]:
            raise InputError(f"no cycle {strays[0]!r}: the market has {len(self.cycles)} cycles")
        return listed

    def _repr_svg_(self) -> str:
        from graph.drawing import lattice_svg

        return lattice_svg(self)

    def __repr__(self) -> str:
        return f"<Lattice of {self.market.name!r}: {len(self.cycles)} cycles>"
