"""One side's rankings as arrays, as most files give them and as a `Market` keeps them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stablelattice.base.names import in_natural_order
from stablelattice.markets.lazy_rules import NumberedSide

Numbers = NDArray[np.int32]
Flags = NDArray[np.bool_]
Tiers = Sequence[Any]
"""A list of names, best first, in which a nested list is a tie. A tuple is known to have none."""


@dataclass(frozen=True)
class Rankings:
    """Agent a lists `partners[starts[a] : starts[a + 1]]`, which are places among the others.

    `tied` says of each entry whether it ties with the one before.
    """

    names: list[str]
    quotas: list[int]
    starts: Numbers
    partners: Numbers
    tied: Flags

    def entries(self, others: list[str]) -> dict[str, Any]:
        """Each agent's entry as in a document."""
        listed = np.array(others, object)[self.partners].tolist()
        rows = zip(self.names, self.quotas, pairwise(self.starts.tolist()), strict=True)
        return {
            name: {"ranking": _tiers(listed[start:end], self.tied[start:end]), "quota": quota}
            for name, quota, (start, end) in rows
        }

    def in_order(self, other: Rankings) -> NumberedSide:
        """With both sides in natural order."""
        own = self if self._order is None else self._rearranged(self._order)
        starts, partners = np.asarray(own.starts, np.int32), np.asarray(own.partners, np.int32)
        tiers = None
        if other._order is not None:
            partners = np.argsort(other._order).astype(np.int32)[partners]
        if own.tied.any():
            tiers = np.cumsum(np.append(False, ~own.tied), dtype=np.int32)
            tiers = tiers[1:] - np.repeat(tiers[starts[:-1]], np.diff(starts))
        return NumberedSide(own.names, own.quotas, starts, partners, tiers)

    def _rearranged(self, order: Numbers) -> Rankings:
        lengths = np.diff(self.starts)[order]
        starts = np.append(0, np.cumsum(lengths)).astype(np.int32)
        entries = np.repeat(self.starts[order] - starts[:-1], lengths)
        entries += np.arange(len(entries), dtype=np.int32)
        names, quotas = (
            np.array(each, object)[order].tolist() for each in (self.names, self.quotas)
        )
        return Rankings(names, quotas, starts, self.partners[entries], self.tied[entries])

    @cached_property
    def _order(self) -> Numbers | None:
        """The agents in natural order; None if they are in it already."""
        ordered = in_natural_order(self.names)
        if ordered == self.names:
            return None
        places = dict(zip(self.names, count()))
        return np.fromiter(map(places.__getitem__, ordered), np.int32, len(ordered))


def _tiers(names: list[str], tied: Flags) -> Tiers:
    if not tied.any():
        return tuple(names)
    cuts = pairwise([*np.flatnonzero(~tied).tolist(), len(names)])
    return [names[a] if b == a + 1 else names[a:b] for a, b in cuts]
