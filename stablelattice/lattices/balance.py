"""The two objectives that no minimum cut gives: a sum nearest a target, and the median.

Both are exact from the counting table. Without it they fall back on a seeded random walk over
down-sets, whose answer is not proved.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate
from math import gcd

from stablelattice.base.bits import members, union
from stablelattice.base.budget import Budget
from stablelattice.base.errors import BudgetError
from stablelattice.base.order import Order
from stablelattice.lattices.counting import Branch, Census, Table

_WALK_STEPS = 200_000
_BITS_IN_A_STEP = 512


def nearest_sum(
    order: Order, weights: Sequence[int], target: int, census: Callable[[], Census], budget: int
) -> tuple[list[int], bool]:
    """A down-set whose weight is nearest the target, and whether that is proved."""
    unit = gcd(*weights) or 1
    least, most = sum(w for w in weights if w < 0), sum(w for w in weights if w > 0)
    bound = max(least - target, target - most, min(target % unit, -target % unit))
    prefixes = list(accumulate(weights, initial=0))
    length = min(range(len(prefixes)), key=lambda length: abs(prefixes[length] - target))
    if abs(prefixes[length] - target) == bound:
        return list(range(length)), True
    try:
        sums = _Sums([weight // unit for weight in weights], Budget(budget, "balancing costs"))
        return sums.best(census().tables, lambda n: abs(least + n * unit - target)), True
    except BudgetError:
        taken, gap = _walk_towards(order, weights, target, length)
        return taken, gap == bound


def estimated_median(order: Order) -> list[int]:
    """The elements that a walk holds more than half of the time, which form a down-set."""
    walk = _Walk(order, len(order) // 2)
    time_held = [_WALK_STEPS if held else 0 for held in walk.held]
    for step, element in walk.moves():
        walk.toggle(element)
        time_held[element] += (_WALK_STEPS - step) * (1 if walk.held[element] else -1)
    return [element for element, time in enumerate(time_held) if 2 * time > _WALK_STEPS]


def _walk_towards(
    order: Order, weights: Sequence[int], target: int, length: int
) -> tuple[list[int], int]:
    walk = _Walk(order, length)
    gap = sum(weights[:length]) - target
    best, least_gap = list(range(length)), abs(gap)
    slack = max(map(abs, weights))
    for _, element in walk.moves():
        moved = gap + (-weights[element] if walk.held[element] else weights[element])
        if abs(moved) <= max(abs(gap), least_gap + slack):
            walk.toggle(element)
            gap = moved
            if abs(gap) < least_gap:
                best, least_gap = [x for x, held in enumerate(walk.held) if held], abs(gap)
    return best, least_gap


class _Walk:
    """A down-set that changes by one element at a time, starting from the first `length`."""

    def __init__(self, order: Order, length: int) -> None:
        self._order = order
        self.held = [element < length for element in range(len(order))]

    def moves(self) -> Iterator[tuple[int, int]]:
        """The steps at which a random element could be toggled, with that element."""
        draw, held = random.Random(0), self.held.__getitem__
        for step in range(_WALK_STEPS):
            x = draw.randrange(len(self.held))
            if all(map(held, self._order.before[x])) and not any(map(held, self._order.after[x])):
                yield step, x

    def toggle(self, element: int) -> None:
        self.held[element] = not self.held[element]


class _Sums:
    """Every weight that a down-set can have, as the bits of an integer.

    Weights are counted up from the least conceivable: taking a positive element adds to the sum,
    and so does refusing a negative one.
    """

    def __init__(self, weights: Sequence[int], budget: Budget) -> None:
        self._weights, self._budget = weights, budget

    def best(self, tables: Sequence[Table], badness: Callable[[int], int]) -> list[int]:
        sums = [self._of_table(table) for table in tables]
        wholes = [found[table.whole] for table, found in zip(tables, sums, strict=True)]
        totals = self._running(wholes)
        parts = _decompose(min(members(totals[-1]), key=badness), wholes, totals)
        rows = zip(tables, sums, parts, strict=True)
        return [x for table, found, total in rows for x in self._down_set(table, found, total)]

    def _of_table(self, table: Table) -> dict[int, int]:
        sums: dict[int, int] = {}
        for mask in table.counts:
            sums[mask] = union(
                self._running([sums[part] for part in branch.parts])[-1] << self._own(table, branch)
                for branch in table.branches[mask]
            )
        return sums

    def _own(self, table: Table, branch: Branch) -> int:
        taken = sum(max(self._weights[x], 0) for x in table.named(branch.taken))
        return taken - sum(min(self._weights[x], 0) for x in table.named(branch.refused))

    def _running(self, sets: Iterable[int]) -> list[int]:
        """The sums of one number from each of the first 0, 1, 2, … sets."""
        totals = [1]
        for numbers in sets:
            few, many = sorted((totals[-1], numbers), key=int.bit_count)
            size = few.bit_length() + many.bit_length()
            self._budget.spend(few.bit_count() * (1 + size // _BITS_IN_A_STEP))
            totals.append(union(many << number for number in members(few)))
        return totals

    def _down_set(self, table: Table, sums: dict[int, int], total: int) -> Iterator[int]:
        stack = [(table.whole, total)]
        while stack:
            mask, total = stack.pop()
            for branch in table.branches[mask]:
                rest = total - self._own(table, branch)
                sets = [sums[part] for part in branch.parts]
                totals = self._running(sets)
                if rest >= 0 and totals[-1] >> rest & 1:
                    yield from table.named(branch.taken)
                    stack += zip(branch.parts, _decompose(rest, sets, totals), strict=True)
                    break


def _decompose(total: int, sets: Sequence[int], totals: Sequence[int]) -> list[int]:
    """One number from each set, adding up to `total`."""
    numbers = []
    for index in reversed(range(len(sets))):
        number = next(n for n in members(sets[index]) if totals[index] >> total - n & 1)
        numbers.append(number)
        total -= number
    return numbers[::-1]
