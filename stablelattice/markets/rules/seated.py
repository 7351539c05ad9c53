"""Choosing by blocks of seats, each in turn from its own list: slots, and reserves."""

from __future__ import annotations

from array import array
from collections.abc import Collection, Iterable, Sequence
from heapq import heappop, heappush, heappushpop
from typing import NamedTuple

import numpy as np

from stablelattice.markets.rules.chooser import Chooser, Holder, Proposer, Willing

_UNLISTED = -1
_LOST = -1


class Order(NamedTuple):
    """A block's list: its places, best first, and the index there of each place."""

    places: Sequence[int]
    ranks: Sequence[int]

    @classmethod
    def of(cls, places: Iterable[int], size: int) -> Order:
        listed, ranks = array("i", places), np.full(size, _UNLISTED, np.intc)
        ranks[np.frombuffer(listed, np.intc)] = np.arange(len(listed))
        return cls(listed, array("i", ranks.tobytes()))


class Seated(Chooser):
    """If the seats are `shared`, the last block also gets those that the others leave empty."""

    def __init__(self, orders: list[Order], seats: list[int], shared: bool = False) -> None:
        self.orders, self.seats, self.shared = orders, seats, shared
        self.most = sum(seats)
        self.limits = [*seats[:-1], self.most] if shared else seats

    @classmethod
    def with_reserves(
        cls, size: int, quota: int, reserves: Sequence[tuple[Iterable[int], int]]
    ) -> Seated:
        """From the places and the seats of each group."""
        orders = [Order.of(sorted(places), size) for places, _ in reserves]
        seats = [seats for _, seats in reserves]
        seats = [min(number, size) for number in (*seats, quota - sum(seats))]
        return cls([*orders, Order(range(size), range(size))], seats, shared=True)

    def choose(self, offer: Iterable[int]) -> Iterable[int]:
        return self._seating(offer)

    def _seating(self, offer: Iterable[int]) -> dict[int, int]:
        """The block that takes each chosen place."""
        free, seating = set(offer), dict[int, int]()
        for block, (places, ranks) in enumerate(self.orders):
            listed = sorted(map(ranks.__getitem__, free))
            seats = max(0, min(self.limits[block], self.most - len(seating)))
            first = listed.count(_UNLISTED)
            taken = dict.fromkeys(map(places.__getitem__, listed[first : first + seats]), block)
            free.difference_update(taken)
            seating |= taken
        return seating

    def holder(self) -> Holder:
        return _Holder(self)

    def proposer(self, willing: Willing) -> Proposer:
        return _Proposer(self, willing)

    def between(self, one: Collection[int], other: Collection[int]) -> Chooser:
        """A partner that has the same block at both ends has it throughout."""
        settled = dict(self._seating(one).items() & self._seating(other).items())
        seats = self.seats.copy()
        for block in settled.values():
            seats[block] -= 1
        unsettled = set(one).intersection(other).difference(settled)
        return _Beside(self.orders, seats, self.shared, unsettled)


class _Beside(Seated):
    """Seats shared with partners who are always chosen, but not always by the same block."""

    def __init__(
        self, orders: list[Order], seats: list[int], shared: bool, fixed: set[int]
    ) -> None:
        super().__init__(orders, seats, shared)
        self._fixed = fixed

    def choose(self, offer: Iterable[int]) -> set[int]:
        return self._seating(self._fixed.union(offer)).keys() - self._fixed


class _Holder:
    """Each block keeps a heap, worst on top, and passes whom it gives up to the next."""

    def __init__(self, rule: Seated) -> None:
        self._room = rule.most
        self._blocks = [
            (places, ranks, limit, list[int]())
            for (places, ranks), limit in zip(rule.orders, rule.limits, strict=True)
        ]

    def offer(self, places: Iterable[int]) -> list[int]:
        rejected = []
        for place in places:
            for listed, ranks, limit, heap in self._blocks:
                if (rank := ranks[place]) == _UNLISTED:
                    continue
                if len(heap) < limit:
                    heappush(heap, -rank)
                    self._room -= 1
                    break
                place = listed[-heappushpop(heap, -rank)]
            else:
                rejected.append(place)
        while self._room < 0:
            listed, _, _, heap = self._blocks[-1]
            rejected.append(listed[-heappop(heap)])
            self._room += 1
        return rejected

    def wants(self, place: int) -> bool:
        for block, (_, ranks, limit, heap) in enumerate(self._blocks, 1):
            vacant = len(heap) < limit and (self._room or block < len(self._blocks))
            if ranks[place] != _UNLISTED and (vacant or (heap and ranks[place] < -heap[0])):
                return True
        return False

    def held(self) -> list[int]:
        return [listed[-rank] for listed, _, _, heap in self._blocks for rank in heap]


class _Proposer:
    """Each block goes down its list once, and may take a partner from a later block."""

    def __init__(self, rule: Seated, willing: Willing) -> None:
        self._rule = rule
        self._untried = [willing(order.places) for order in rule.orders]
        self._blocks: dict[int, int] = {}

    def start(self) -> list[int]:
        empty = (block for block, seats in enumerate(self._rule.seats) for _ in range(seats))
        return [offer for offer in map(self._fill, empty) if offer is not None]

    def lose(self, places: Collection[int]) -> list[int]:
        empty = list(map(self._blocks.__getitem__, places))
        self._blocks.update(dict.fromkeys(places, _LOST))
        return [offer for offer in map(self._fill, empty) if offer is not None]

    def _fill(self, block: int) -> int | None:
        """The one new offer that an empty seat of this block leads to."""
        blocks, last = self._blocks, len(self._untried) - 1
        while True:
            for place in self._untried[block]:
                if place not in blocks:
                    blocks[place] = block
                    return place
                if blocks[place] > block:
                    blocks[place], block = block, blocks[place]
                    break
            else:
                if block == last or not self._rule.shared:
                    return None
                block = last
