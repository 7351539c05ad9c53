"""Plain rankings held as arrays. Solving needs few as objects, so each is made on demand."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from stablelattice.markets.rules import Preference, Ranking

Integers = NDArray[np.int32]
NumberedSide = tuple[list[str], list[int], Integers, Integers]
"""Distinct names in natural order, their quotas, and `starts` and `partners` as in a `Side`."""


class LazyRankings(Mapping[str, Preference]):
    def __init__(self, side: NumberedSide, others: list[str]) -> None:
        self._names, self._quotas, self._starts, self._partners = side
        self._others = others
        self._made: dict[str, Preference] = {}

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self._names)}

    def __getitem__(self, name: str) -> Preference:
        if name not in self._made:
            number = self._numbers[name]
            listed = self._partners[self._starts[number] : self._starts[number + 1]].tolist()
            self._made[name] = Ranking(map(self._others.__getitem__, listed), self._quotas[number])
        return self._made[name]

    def __contains__(self, name: object) -> bool:
        return name in self._numbers

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)
