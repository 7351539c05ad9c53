"""Every stable matching of a substitutable market, without the law of aggregate demand.

For a set A of pairs, B holds the pairs whose firm would choose them from its part of A plus that
pair, and T(A) those whose worker would choose them from her part of B plus that pair. T is
monotone, and the stable matchings are A ∩ B at its fixed points; a larger A is better for the
firms. The search keeps bounds low ⊆ A ⊆ high, tightens both with T, and branches on an open pair.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterator
from itertools import product
from math import prod
from typing import NamedTuple

from stablelattice.bits import lowest, mask_of, members, union
from stablelattice.budget import Budget
from stablelattice.reduction import Agent, Component

_BITS_IN_A_STEP = 2048
_STEPS_TO_CHOOSE = 10
_STEPS_TO_KEEP = 20


class Listing(NamedTuple):
    """Matchings as their pairs that are not fixed, each after all that the firms prefer to it."""

    matchings: list[list[int]]
    covers: list[tuple[int, int]]


def list_matchings(components: list[Component], steps: int) -> Listing:
    """Search each component, and combine their matchings in every way."""
    budget = Budget(steps, "listing the stable matchings of a market without aggregate demand")
    parts = [_Search(component, budget).run() for component in components]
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


class _Wants:
    """The pairs that the agents of one side would choose, each from its part of a set of pairs."""

    def __init__(self, agents: list[Agent], pairs: list[int], budget: Budget) -> None:
        self._agents, self._pairs, self._budget = agents, pairs, budget
        self._bits = bits = {pair: bit for bit, pair in enumerate(pairs)}
        self._owners = {bits[p]: a for a, agent in enumerate(agents) for p in agent.partners}
        self._parts = [mask_of(bits[pair] for pair in agent.partners) for agent in agents]
        self._known: list[dict[int, int]] = [{} for _ in agents]
        self._step = 1 + len(pairs) // _BITS_IN_A_STEP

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
        others = agent.partners.keys() - offer
        self._budget.spend(_STEPS_TO_CHOOSE * (self._step + len(others)))
        chosen = agent.choose(offer)
        wanted = chosen | {pair for pair in others if pair in agent.choose(chosen | {pair})}
        return mask_of(self._bits[pair] for pair in wanted)


class _Search:
    def __init__(self, component: Component, budget: Budget) -> None:
        self._pairs = [pair for firm in component.firms for pair in firm.partners]
        self._firms = _Wants(component.firms, self._pairs, budget)
        self._workers = _Wants(component.workers, self._pairs, budget)
        self._budget = budget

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
            elif not low.pairs & ~high.pairs:
                pair = 1 << lowest(high.pairs ^ low.pairs)
                stack.append((self._tightened(low, low.pairs | pair, operator.or_), high))
                stack.append((low, self._tightened(high, high.pairs ^ pair, operator.and_)))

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
