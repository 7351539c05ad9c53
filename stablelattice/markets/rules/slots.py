"""Seats that each have a list of their own."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence, Set
from functools import cached_property
from itertools import chain, groupby, repeat
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from stablelattice.markets.rules.preference import Preference, distinct
from stablelattice.markets.rules.seated import Order, Seated
from stablelattice.markets.rules.tiers import Key, Tiers, flat, is_flat, kept_of, nested


class Block(NamedTuple):
    """So many slots in a row with one list. `counted` says that it was written with `seats`."""

    seats: int
    ranking: tuple[str, ...]
    tiers: Tiers = None
    counted: bool = False

    def written(self, names: list[Any]) -> Any:
        return {"seats": self.seats, "ranking": names} if self.counted else names


Slot = Iterable[str] | Mapping[str, Any] | Block


class Slots(Preference):
    """Each slot in turn takes the best of its own list that no earlier slot took.

    `{"seats": 40, "ranking": [...]}` stands for 40 slots with that list.
    """

    def __init__(self, slots: Iterable[Slot]) -> None:
        self.blocks = tuple(map(_block, slots))
        self._filled = [block for block in self.blocks if block.seats]
        self.partners = distinct(chain.from_iterable(block.ranking for block in self._filled))
        self.tied = any(block.tiers for block in self.blocks)

    @cached_property
    def slots(self) -> tuple[tuple[str, ...], ...]:
        """The list of every single slot."""
        return tuple(chain.from_iterable(repeat(b.ranking, b.seats) for b in self.blocks))

    def choose(self, offer: Collection[str]) -> frozenset[str]:
        return self._chosen_by(self.chooser, offer)

    @cached_property
    def chooser(self) -> Seated:
        orders, seats, size = [], [], len(self.partners)
        for ranking, alike in groupby(self._filled, lambda block: block.ranking):
            orders.append(Order.of(map(self.places.__getitem__, ranking), size))
            seats.append(min(sum(block.seats for block in alike), len(ranking)))
        return Seated(orders, seats)

    @cached_property
    def ranks(self) -> NDArray[np.int32]:
        """The best place in any slot of each of `partners`."""
        return self._least((order.places, None) for order in self.chooser.orders)

    @cached_property
    def tiers(self) -> NDArray[np.int32]:
        """The best tier in any slot of each of `partners`."""
        if not self.tied:
            return self.ranks
        place = self.places.__getitem__
        return self._least((list(map(place, b.ranking)), b.tiers) for b in self._filled)

    def _least(self, lists: Iterable[tuple[Sequence[int], Tiers]]) -> NDArray[np.int32]:
        least = np.full(len(self.partners), len(self.partners), np.int32)
        for listed, tiers in lists:
            places = np.asarray(listed, np.intc)
            least[places] = np.minimum(least[places], tiers or np.arange(1, len(places) + 1))
        return least

    def rank(self, partner: str) -> int:
        return int(self.ranks[self.places[partner]])

    def tier(self, partner: str) -> int:
        return int(self.tiers[self.places[partner]])

    def relisted(self, lists: Iterable[tuple[Iterable[str], Tiers]]) -> Slots:
        """The same seats, with another list for each block."""
        return Slots(
            block._replace(ranking=tuple(names), tiers=tiers)
            for block, (names, tiers) in zip(self.blocks, lists, strict=True)
        )

    def restricted(self, kept: Set[str]) -> Slots:
        return self.relisted(kept_of(block.ranking, block.tiers, kept) for block in self.blocks)

    def among(self, kept: Set[str]) -> Slots:
        return self.restricted(kept)

    def with_ties(self) -> Slots:
        lists = [block.ranking for block in self.blocks]
        return self if all(map(is_flat, lists)) else self.relisted(map(flat, lists))

    def untied(self, key: Key) -> Slots:
        return self.relisted(
            flat(nested(b.ranking, b.tiers, key)) if b.seats else (b.ranking, b.tiers)
            for b in self.blocks
        )

    def submitted(self) -> dict[str, Any]:
        return {"slots": [b.written(nested(b.ranking, b.tiers)) for b in self.blocks]}

    def entry(self) -> dict[str, Any]:
        return {"slots": [block.written(list(block.ranking)) for block in self.blocks]}


def _block(slot: Slot) -> Block:
    if isinstance(slot, Block):
        return slot
    if isinstance(slot, Mapping):
        return Block(slot.get("seats", 1), tuple(slot.get("ranking", ())), counted=True)
    return Block(1, tuple(slot))
