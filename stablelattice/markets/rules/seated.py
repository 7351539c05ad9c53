"""Choosing by blocks of seats, each in turn from its own list: slots, and reserves."""

from __future__ import annotations

from array import array
from bisect import bisect_left, insort
from collections.abc import Collection, Iterable, Sequence
from itertools import chain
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

    def choose(self, offer: Iterable[int]) -> list[int]:
        free, chosen = set(offer), list[int]()
        for (places, ranks), limit in zip(self.orders, self.limits, strict=True):
            listed = sorted(map(ranks.__getitem__, free))
            first, seats = bisect_left(listed, 0), min(limit, self.most - len(chosen))
            chosen += (taken := list(map(places.__getitem__, listed[first : first + seats])))
            free.difference_update(taken)
        return chosen

    def holder(self) -> Holder:
        return _Holder(self, [[] for _ in self.orders])

    def proposer(self, willing: Willing) -> Proposer:
        return _Proposer(self, willing)


class _Holder:
    """Each block holds its ranks in order, and passes whom it gives up to the next."""

    def __init__(self, rule: Seated, members: list[list[int]]) -> None:
        self._room = rule.most - sum(map(len, members))
        self._blocks = list(zip(rule.orders, rule.limits, members, strict=True))

    def offer(self, places: Iterable[int]) -> list[int]:
        rejected = [place for place in map(self._unseated, places) if place is not None]
        while self._room < 0:
            order, _, members = self._blocks[-1]
            rejected.append(order.places[members.pop()])
            self._room += 1
        return rejected

    def _unseated(self, place: int) -> int | None:
        for (places, ranks), limit, members in self._blocks:
            if (rank := ranks[place]) != _UNLISTED:
                insort(members, rank)
                if len(members) <= limit:
                    self._room -= 1
                    return None
                place = places[members.pop()]
        return place

    def wants(self, place: int) -> bool:
        for block, ((_, ranks), limit, members) in enumerate(self._blocks, 1):
            vacant = len(members) < limit and (self._room or block < len(self._blocks))
            if ranks[place] != _UNLISTED and (vacant or (members and ranks[place] < members[-1])):
                return True
        return False

    def held(self) -> list[int]:
        return [order.places[rank] for order, _, members in self._blocks for rank in members]


class _Proposer:
    """Each block goes down its list once, and may take a partner from a later block."""

    def __init__(self, rule: Seated, willing: Willing) -> None:
        self._rule, self._last = rule, len(rule.orders) - 1
        self._untried = [willing(order.places) for order in rule.orders]
        self._next = [next(untried, None) for untried in self._untried]
        self._members: list[list[int]] = [[] for _ in rule.orders]
        self._blocks: dict[int, int] = {}

    def start(self) -> list[int]:
        return self._fill(b for b, seats in enumerate(self._rule.seats) for _ in range(seats))

    def lose(self, places: Collection[int]) -> list[int]:
        return self._fill(list(map(self._vacate, places)))

    def instead(self, place: int) -> list[int]:
        return [new for _, new in self._moves(self._blocks[place]) if new not in self._blocks]

    def strike(self, place: int) -> None:
        self._blocks[place] = _LOST

    def holder(self) -> Holder:
        return _Holder(self._rule, list(map(list.copy, self._members)))

    def _vacate(self, place: int) -> int:
        block, self._blocks[place] = self._blocks[place], _LOST
        members = self._members[block]
        del members[bisect_left(members, self._rule.orders[block].ranks[place])]
        return block

    def _fill(self, empty: Iterable[int]) -> list[int]:
        offers = []
        for block, place in chain.from_iterable(map(self._moves, empty)):
            if place in self._blocks:
                self._vacate(place)
            else:
                offers.append(place)
            self._blocks[place] = block
            self._members[block].append(self._rule.orders[block].ranks[place])
        return offers

    def _moves(self, block: int) -> list[tuple[int, int]]:
        """Which block would take whom, one after another, to fill a seat of this block."""
        blocks, moves = self._blocks, []
        while True:
            place = self._next[block]
            while place in blocks and blocks[place] <= block:
                place = self._next[block] = next(self._untried[block], None)
            if place is not None:
                moves.append((block, place))
                if place not in blocks:
                    return moves
                block = blocks[place]
            elif self._rule.shared and block < self._last:
                block = self._last
            else:
                return moves
