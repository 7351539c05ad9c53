"""How many of a lattice's matchings to list."""

from __future__ import annotations

import sys

from stablelattice.lattices.lattice import Lattice


def bounded(limit: int | None) -> int | None:
    """A user's limit, which may be any size, as one that `islice` takes and no listing reaches."""
    return limit and min(limit, sys.maxsize - 1)


def most_within(lattice: Lattice, pairs: int, whole: bool = False) -> int:
    """How many matchings have at most so many pairs in all: varying ones, or with `whole` all."""
    each = len(lattice.firm_optimal.varying) + whole * len(lattice.fixed_pairs)
    return pairs // max(1, each)
