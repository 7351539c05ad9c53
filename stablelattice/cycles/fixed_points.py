"""Every stable matching of a substitutable market, without the law of aggregate demand.

For a set A of pairs, B holds the pairs whose firm would choose them from its part of A plus that
pair, and T(A) those whose worker would choose them from her part of B plus that pair. T is
monotone, and the stable matchings are A ∩ B at its fixed points; a larger A is better for the
firms. The search keeps bounds low ⊆ A ⊆ high, tightens both with T, and branches on an open pair.

Both sides must end with the same number of pairs, and an agent that obeys the law takes no fewer
from more. That cuts off dead ends, and cuts off nearly all of them once the *lawless* agents are
settled, so those are branched on first.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Set
from itertools import product
from math import prod
from typing import NamedTuple

from stablelattice.base.bits import lowest, mask_of, members, union
from stablelattice.base.budget import Budget
from stablelattice.cycles.reduction import Agent, Component

_BITS_IN_A_STEP = 2048
_STEPS_TO_CHOOSE = 10
_STEPS_TO_KEEP = 20

Lawless = Set[tuple[str, str]]
"""The side and name of each agent that may break the law of aggregate demand."""


class Listing(NamedTuple):
    """Matchings as their pairs that are not fixed, each after all that the firms prefer to it."""

    matchings: list[list[int]]
    covers: list[tuple[int, int]]


def list_matchings(components: list[Component], lawless: Lawless, steps: int) -> Listing:
    """Search each component, and combine their matchings in every way."""
    budget = Budget(steps, "listing the stable matchings of a market without aggregate demand")
    parts = [_Search(component, lawless, budget).run() for component in components]
    sizes = [len(part.matchings) for part in parts]
    longest = sum(max(map(len, part.matchings)) for part in parts)
    budget.spend(prod(sizes) * (_STEPS_TO_KEEP + longest) if len(parts) > 1 else 0)
    matchings = [
        [pair for matching in choice for pair in matching]
        for choice in product(*(part.matchings for part in parts))
    ]
    covers = []
    for index, part in enumerate(parts):
        stride = prod(sizes[index + 1 :])
        for block in range(0, len(matchings), stride * sizes[index]):
            covers += [
                (base + upper * stride, base + lower * stride)
                for base in range(block, block + stride)
                for upper, lower in part.covers
            ]
    return Listing(matchings, covers)


class _Bound(NamedTuple):
    pairs: int
    firms_want: int
    workers_want: int


class _Sizes:
    """How many pairs a side can end with. A lawless agent is its part and its largest choice."""

    def __init__(self, lawless: list[tuple[int, int]], budget: Budget) -> None:
        self._lawless, self._budget = lawless, budget
        self.pairs = union(part for part, _ in lawless)

    def range(self, from_least: int, from_most: int, sure: int, possible: int) -> tuple[int, int]:
        """The first two are the side's choices from the least and the most it may be offered."""
        self._budget.spend(len(self._lawless))
        least, most = ((chosen & ~self.pairs).bit_count() for chosen in (from_least, from_most))
        for part, largest in self._lawless:
            least += max((sure & part).bit_count(), bool(from_least & part))
            most += min((possible & part).bit_count(), largest)
        return least, most


class _Wants:
    """The pairs that the agents of one side would choose, each from its part of a set of pairs."""

    def __init__(self, agents: list[Agent], pairs: list[int], budget: Budget) -> None:
        self._agents, self._pairs, self._budget = agents, pairs, budget
        self._bits = bits = {pair: bit for bit, pair in enumerate(pairs)}
        self._owners = {bits[p]: a for a, agent in enumerate(agents) for p in agent.places}
        self._parts = [mask_of(bits[pair] for pair in agent.places) for agent in agents]
        self._known: list[dict[int, int]] = [{} for _ in agents]
        self._step = 1 + len(pairs) // _BITS_IN_A_STEP

    def part_with(self, bit: int) -> int:
        return self._parts[self._owners[bit]]

    def sizes(self, lawless: Iterable[Agent]) -> _Sizes:
        return _Sizes(
            [(mask_of(self._bits[p] for p in a.places), a.most - len(a.fixed)) for a in lawless],
            self._budget,
        )

    def updated(self, wanted: int, offered: int, changed: int) -> int:
        """`wanted`, after asking again each agent whose part of `offered` has changed."""
        agents = {self._owners[bit] for bit in members(changed)}
        self._budget.spend(3 * self._step * (1 + len(agents)))
        for agent in agents:
            part = self._parts[agent]
            offer = offered & part
            if offer not in self._known[agent]:
                self._known[agent][offer] = self._ask(self._agents[agent], offer)
            wanted = wanted & ~part | self._known[agent][offer]
        return wanted

    def _ask(self, agent: Agent, offered: int) -> int:
        offer = {self._pairs[bit] for bit in members(offered)}
        others = agent.places.keys() - offer
        self._budget.spend(_STEPS_TO_CHOOSE * (self._step + len(others)))
        chosen = agent.choose(offer)
        wanted = chosen | {pair for pair in others if pair in agent.choose(chosen | {pair})}
        return mask_of(self._bits[pair] for pair in wanted)


class _Search:
    def __init__(self, component: Component, lawless: Lawless, budget: Budget) -> None:
        self._pairs = [pair for firm in component.firms for pair in firm.places]
        self._firms = _Wants(component.firms, self._pairs, budget)
        self._workers = _Wants(component.workers, self._pairs, budget)
        self._budget = budget
        self._lawless_firms = self._firms.sizes(
            a for a in component.firms if ("firms", a.name) in lawless
        )
        self._lawless_workers = self._workers.sizes(
            a for a in component.workers if ("workers", a.name) in lawless
        )

    def run(self) -> Listing:
        points = sorted(self._fixed_points(), key=lambda at: (-at.pairs.bit_count(), at.pairs))
        matchings = [[self._pairs[bit] for bit in members(a & b)] for a, b, _ in points]
        return Listing(matchings, list(self._covers([point.pairs for point in points])))

    def _fixed_points(self) -> Iterator[_Bound]:
        everything = (1 << len(self._pairs)) - 1
        stack = [(self._start(0, operator.or_), self._start(everything, operator.and_))]
        while stack:
            low, high = stack.pop()
            if low.pairs == high.pairs:
                self._budget.spend(_STEPS_TO_KEEP + (low.pairs & low.firms_want).bit_count())
                yield low
            elif not low.pairs & ~high.pairs and self._sizes_can_agree(low, high):
                pair = self._open_pair(low, high)
                stack.append((self._tightened(low, low.pairs | pair, operator.or_), high))
                stack.append((low, self._tightened(high, high.pairs ^ pair, operator.and_)))

    def _open_pair(self, low: _Bound, high: _Bound) -> int:
        """A pair that its firm would take from `high` and is not sure to be offered."""
        unsure = high.pairs & low.firms_want & ~(low.pairs & high.firms_want)
        first = unsure & (self._lawless_firms.pairs | self._lawless_workers.pairs) or unsure
        chosen = high.pairs & high.firms_want & ~low.pairs
        return 1 << lowest(chosen & self._firms.part_with(lowest(first)))

    def _sizes_can_agree(self, low: _Bound, high: _Bound) -> bool:
        sure, possible = low.pairs & high.firms_want, high.pairs & low.firms_want
        firms = self._lawless_firms.range(
            low.pairs & low.firms_want, high.pairs & high.firms_want, sure, possible
        )
        workers = self._lawless_workers.range(
            high.firms_want & high.workers_want, low.firms_want & low.workers_want, sure, possible
        )
        return max(firms[0], workers[0]) <= min(firms[1], workers[1])

    def _start(self, pairs: int, combine: Callable[[int, int], int]) -> _Bound:
        everything = (1 << len(self._pairs)) - 1
        firms_want = self._firms.updated(0, pairs, everything)
        bound = _Bound(pairs, firms_want, self._workers.updated(0, firms_want, everything))
        return self._tightened(bound, combine(pairs, bound.workers_want), combine)

    def _tightened(self, bound: _Bound, pairs: int, combine: Callable[[int, int], int]) -> _Bound:
        """Move a bound to `pairs`, and on as far as T pushes it."""
        while pairs != bound.pairs:
            firms_want = self._firms.updated(bound.firms_want, pairs, pairs ^ bound.pairs)
            changed = firms_want ^ bound.firms_want
            workers_want = self._workers.updated(bound.workers_want, firms_want, changed)
            bound = _Bound(pairs, firms_want, workers_want)
            pairs = combine(pairs, workers_want)
        return bound

    def _covers(self, points: list[int]) -> Iterator[tuple[int, int]]:
        """The covers among sets under inclusion, given the largest sets first."""
        size = len(points) * len(self._pairs)
        self._budget.spend(size * (1 + len(points) // _BITS_IN_A_STEP) // 2)
        having = [0] * len(self._pairs)
        for place, point in enumerate(points):
            for bit in members(point):
                having[bit] |= 1 << place
        all_points, all_pairs = (1 << len(points)) - 1, (1 << len(self._pairs)) - 1
        within = [all_points & ~union(having[b] for b in members(all_pairs ^ p)) for p in points]
        for upper, subsets in enumerate(within):
            subsets ^= 1 << upper
            while subsets:
                lower = lowest(subsets)
                yield upper, lower
                subsets &= ~within[lower]
