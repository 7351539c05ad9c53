"""Listing a lattice's matchings: how many of them, and their costs as people read them."""

from __future__ import annotations

import sys
from collections.abc import Callable

from stablelattice.lattices.lattice import Lattice
from stablelattice.lattices.matching import Matching, StablePairs


def bounded(limit: int | None) -> int | None:
    """A user's limit, which may be any size, as one that `islice` takes and no listing reaches."""
    return limit and min(limit, sys.maxsize - 1)


def most_within(lattice: Lattice, pairs: int, whole: bool = False) -> int:
    """How many matchings have at most so many pairs in all: varying ones, or with `whole` all."""
    each = len(lattice.firm_optimal.varying) + whole * len(lattice.fixed_pairs)
    return pairs // max(1, each)


def in_tiers(lattice: Lattice) -> Callable[[Matching], Matching]:
    """Gives a matching whose costs and regret count tiers, to which a lottery adds nothing."""
    if not lattice.market.has_ties:
        return lambda matching: matching
    stable = StablePairs(lattice.market, lattice.tiers, lattice.fixed_pairs)
    return lambda matching: Matching(stable, matching.id, matching.cycles, matching.varying)
