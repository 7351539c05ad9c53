"""Count the down-sets of an order without listing them; the same table samples and gives shares.

The count multiplies over components. Within one, a down-set either has the pivot and all before
it, or has neither the pivot nor anything after it; what is left falls into components again, which
recur and are remembered. The problem is #P-complete (Irving and Leather 1986), hence the budget.
"""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Collection, Iterator
from fractions import Fraction
from math import prod
from typing import NamedTuple

from stablelattice.base.bits import lowest, mask_of, members, union
from stablelattice.base.budget import Budget
from stablelattice.base.errors import BudgetError
from stablelattice.base.order import Links, Order

_BITS_IN_A_STEP = 2048
_STEPS_TO_INDEX = 8
"""Charged for each step's worth of bits kept per element, so the budget bounds memory too."""


class Branch(NamedTuple):
    taken: int
    refused: int
    parts: tuple[int, ...]


class Table:
    """The counts of one component. A set of its elements is a mask over places in `elements`."""

    def __init__(self, order: Order, elements: list[int], budget: Budget) -> None:
        self.elements = elements
        self.whole = (1 << len(elements)) - 1
        self.counts: dict[int, int] = {}
        """Each mask comes after the parts of its branches."""
        self.branches: dict[int, tuple[Branch, Branch]] = {}
        self._step = 1 + len(elements) // _BITS_IN_A_STEP
        budget.spend(_STEPS_TO_INDEX * (self._step - 1) * len(elements))
        self._earlier = _closures(elements, order.before, range(len(elements)))
        self._later = _closures(elements, order.after, range(len(elements) - 1, -1, -1))
        self._fill(budget)
        del self._earlier, self._later

    def _fill(self, budget: Budget) -> None:
        stack = [self.whole]
        while stack:
            mask = stack[-1]
            if mask in self.branches:
                stack.pop()
                if mask not in self.counts:
                    self.counts[mask] = sum(map(self.ways, self.branches[mask]))
                continue
            budget.spend(self._step * (mask.bit_count() + 12) if mask & mask - 1 else 0)
            self.branches[mask] = self._split(mask)
            stack += [p for b in self.branches[mask] for p in b.parts if p not in self.counts]

    def _split(self, mask: int) -> tuple[Branch, Branch]:
        earlier, later = self._earlier, self._later
        pivot = max(
            members(mask),
            key=lambda x: (earlier[x] & mask).bit_count() * (later[x] & mask).bit_count(),
        )
        taken, refused = earlier[pivot] & mask, later[pivot] & mask
        return (
            Branch(0, refused, self._parts(mask ^ refused)),
            Branch(taken, 0, self._parts(mask ^ taken)),
        )

    def _parts(self, mask: int) -> tuple[int, ...]:
        """The components of a set: what follows each of its first elements, merged on overlap."""
        parts: list[int] = []
        left = mask
        while left:
            part = self._later[lowest(left)] & mask
            if part & ~left:
                part |= union(other for other in parts if other & part)
                parts = [other for other in parts if not other & part]
            parts.append(part)
            left &= ~part
        return tuple(parts)

    def ways(self, branch: Branch) -> int:
        return prod(map(self.counts.__getitem__, branch.parts))

    def count_given(self, taken: Collection[int], refused: Collection[int]) -> int:
        """The down-sets that have all of `taken` and none of `refused`, in one pass."""
        yes, no = (
            mask_of(place for place, x in enumerate(self.elements) if x in given)
            for given in (taken, refused)
        )
        counts, settled = dict(self.counts), yes | no
        for mask in filter(settled.__and__, self.counts):
            counts[mask] = sum(
                prod(map(counts.__getitem__, branch.parts))
                for branch in self.branches[mask]
                if not (branch.taken & no or branch.refused & yes)
            )
        return counts[self.whole]

    def named(self, mask: int) -> Iterator[int]:
        return map(self.elements.__getitem__, members(mask))

    def shares(self) -> dict[int, Fraction]:
        """Pass down the table how many whole down-sets each mask's own down-sets extend to."""
        having = dict.fromkeys(self.elements, 0)
        extensions = Counter({self.whole: 1})
        for mask in reversed(self.counts):
            for branch in self.branches[mask]:
                ways = extensions[mask] * self.ways(branch)
                for element in self.named(branch.taken):
                    having[element] += ways
                for part in branch.parts:
                    extensions[part] += ways // self.counts[part]
        return {x: Fraction(ways, self.counts[self.whole]) for x, ways in having.items()}

    def sample(self, draw: random.Random) -> Iterator[int]:
        stack = [self.whole]
        while stack:
            mask = stack.pop()
            first, second = self.branches[mask]
            branch = first if draw.randrange(self.counts[mask]) < self.ways(first) else second
            yield from self.named(branch.taken)
            stack += branch.parts


class Census:
    """The tables of a whole order. Raises `BudgetError` if making them is too much work."""

    def __init__(self, order: Order, budget: int) -> None:
        work = Budget(budget, "counting the stable matchings")
        self.tables = [Table(order, elements, work) for elements in order.components]
        factors = Counter(table.counts[table.whole] for table in self.tables)
        self.count: int = prod(factor**times for factor, times in factors.items())

    def count_given(self, taken: Collection[int], refused: Collection[int]) -> int:
        count, settled = self.count, {*taken, *refused}
        for table in self.tables:
            if not settled.isdisjoint(table.elements):
                count = count // table.counts[table.whole] * table.count_given(taken, refused)
        return count

    def shares(self) -> dict[int, Fraction]:
        """The fraction of down-sets that have each element."""
        return {x: share for table in self.tables for x, share in table.shares().items()}

    def sample(self, draw: random.Random) -> list[int]:
        """One down-set, each exactly as likely as any other."""
        return [element for table in self.tables for element in table.sample(draw)]


def _closures(elements: list[int], links: Links, sweep: range) -> list[int]:
    places = {element: place for place, element in enumerate(elements)}
    closures = [0] * len(elements)
    for place in sweep:
        closures[place] = 1 << place | union(closures[places[x]] for x in links[elements[place]])
    return closures


def take_census(order: Order, budget: int) -> Census | str:
    """The census, or why the budget does not allow it."""
    try:
        return Census(order, budget)
    except BudgetError as error:
        return str(error)
