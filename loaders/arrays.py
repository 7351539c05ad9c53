"""One side's rankings as arrays, which is how tables give them and how a `Market` keeps them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from loaders.ties import Tied, Tiers
from stablelattice.base.names import in_natural_order
from stablelattice.markets.sides import stable_order

Numbers = NDArray[np.int32]


@dataclass(frozen=True)
class Rankings:
    """Agent a lists `partners[starts[a] : starts[a + 1]]`, which are places among the others.

    `tied` says of each entry whether it ties with the one before.
    """

    names: list[str]
    quotas: list[int]
    starts: Numbers
    partners: Numbers
    tied: NDArray[np.bool_]

    def entries(self, others: list[str]) -> dict[str, Any]:
        """Each agent's entry as in a document."""
        listed = np.array(others, object)[self.partners].tolist()
        rows = zip(self.names, self.quotas, pairwise(self.starts.tolist()), strict=True)
        return {
            name: {"ranking": _tiers(listed[start:end], self.tied[start:end]), "quota": quota}
            for name, quota, (start, end) in rows
        }

    def broken(self, others: list[str], places: dict[str, int]) -> Rankings:
        """With each tie put in the order of `places`."""
        tiers = np.cumsum(~self.tied, dtype=np.int64)
        drawn = np.array([places[name] for name in others], np.int64)
        order = stable_order(tiers * len(others) + drawn[self.partners])
        return replace(self, partners=self.partners[order], tied=np.zeros_like(self.tied))

    def in_order(self, other: Rankings) -> tuple[list[str], list[int], Numbers, Numbers]:
        """The names, quotas, starts and partners, with both sides in natural order."""
        order = self._order
        lengths = np.diff(self.starts)[order]
        starts = np.append(0, np.cumsum(lengths)).astype(np.int32)
        entries = np.repeat(self.starts[order] - starts[:-1], lengths)
        entries += np.arange(len(entries), dtype=np.int32)
        places = np.argsort(other._order).astype(np.int32)
        names, quotas = (
            np.array(each, object)[order].tolist() for each in (self.names, self.quotas)
        )
        return names, quotas, starts, places[self.partners[entries]]

    @cached_property
    def _order(self) -> Numbers:
        ordered = in_natural_order(self.names)
        if ordered == self.names:
            return np.arange(len(ordered), dtype=np.int32)
        places = dict(zip(self.names, count()))
        return np.fromiter(map(places.__getitem__, ordered), np.int32, len(ordered))


def _tiers(names: list[str], tied: NDArray[np.bool_]) -> Tiers:
    if not tied.any():
        return names
    cuts = pairwise([*np.flatnonzero(~tied).tolist(), len(names)])
    return Tied([names[a] if b == a + 1 else names[a:b] for a, b in cuts])
