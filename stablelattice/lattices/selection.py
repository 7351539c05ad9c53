"""The stable matchings that meet some constraints."""

from __future__ import annotations

import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from decimal import Decimal

from stablelattice.base.errors import InputError, NoSuchMatchingError
from stablelattice.base.names import Pair
from stablelattice.lattices.matching import Matching, Optimum, StablePairs
from stablelattice.lattices.objectives import (
    Objective,
    PairCost,
    Weights,
    check_objective,
    pair_cost,
)

Constraint = tuple[Pair, bool]
"""A pair, and whether a matching must have it or must not."""


class Selection(ABC):
    """Some of a lattice's matchings, at least one, as made by `Lattice.where`."""

    stable: StablePairs

    @property
    @abstractmethod
    def count(self) -> int | None:
        """How many they are; None if counting ran out of budget."""

    @property
    def count_text(self) -> str | None:
        """The count in decimal, which may be longer than `str` allows."""
        return None if self.count is None else str(Decimal(self.count))

    def best(self, objective: Objective, weights: Weights | None = None) -> Optimum:
        """The best of them. A pair that `weights` leaves out costs nothing."""
        check_objective(objective, weights)
        match objective:
            case "firm-optimal" | "worker-optimal":
                return Optimum(self._end(top=objective == "firm-optimal"), True)
            case "min-regret":
                return self._least_regret().best("egalitarian")
            case "equal":
                return self._most_equal()
            case "median":
                return self._median()
        return Optimum(self._cheapest(pair_cost(self.stable, objective, weights)), True)

    def sample(self, n: int = 1, seed: int = 0) -> list[Matching]:
        """`n` independent draws, exactly uniform. Raises `BudgetError` if the count is unknown."""
        if n < 0:
            raise InputError(f"the number of samples must be 0 or more, not {n}")
        draw = random.Random(seed)
        return [self._draw(draw) for _ in range(n)]

    @abstractmethod
    def _end(self, top: bool) -> Matching: ...

    @abstractmethod
    def _cheapest(self, cost: PairCost) -> Matching: ...

    @abstractmethod
    def _least_regret(self) -> Selection: ...

    @abstractmethod
    def _most_equal(self) -> Optimum: ...

    @abstractmethod
    def _median(self) -> Optimum: ...

    @abstractmethod
    def _draw(self, draw: random.Random) -> Matching: ...


def clash(
    constraints: Sequence[Constraint], feasible: Callable[[Sequence[Constraint]], bool]
) -> NoSuchMatchingError:
    """The error that names constraints which clash, none of them needlessly."""
    needed = list(dict.fromkeys(constraints))
    for constraint in reversed(needed.copy()):
        others = [other for other in needed if other != constraint]
        if not feasible(others):
            needed = others
    return NoSuchMatchingError(
        (pair for pair, held in needed if held), (pair for pair, held in needed if not held)
    )
