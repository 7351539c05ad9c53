"""Plain rankings held as arrays. Solving needs few as objects, so each is made on demand."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stablelattice.markets.rules import Preference, Ranking

Integers = NDArray[np.int32]


class NumberedSide(NamedTuple):
    """Distinct names in natural order, their stated quotas, and arrays as in a `Side`."""

    names: list[str]
    quotas: Sequence[int | None]
    starts: Integers
    partners: Integers
    tiers: Integers | None = None


class LazyRules(Mapping[str, Preference]):
    """`made` has every rule that is not a plain ranking."""

    def __init__(self, side: NumberedSide, others: list[str], made: dict[str, Preference]) -> None:
        self.side, self._others, self._made = side, others, made

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.side.names)}

    def __getitem__(self, name: str) -> Preference:
        if name not in self._made:
            side, number = self.side, self._numbers[name]
            own = slice(*side.starts[number : number + 2].tolist())
            listed = map(self._others.__getitem__, side.partners[own].tolist())
            rule = Ranking(listed, side.quotas[number] or 0)
            if side.tiers is not None:
                tiers = tuple(side.tiers[own].tolist())
                if tiers and tiers[-1] < len(tiers):
                    rule = rule.listing(rule.partners, tiers)
            self._made[name] = rule
        return self._made[name]

    def __contains__(self, name: object) -> bool:
        return name in self._numbers

    def __iter__(self) -> Iterator[str]:
        return iter(self.side.names)

    def __len__(self) -> int:
        return len(self.side.names)
