"""A rule as the solver asks it: by numbers, and about one change at a time.

A partner is known by its *place*, an index in the agent's list. Deferred acceptance changes an
offer a little at a time, so a holder and a proposer remember their last choice, and those of the
built-in rules spend on a change no time that grows with the quota.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Protocol

Willing = Callable[[Iterable[int]], Iterator[int]]
"""A lazy filter, which leaves out places whose partners are by then sure to refuse."""


class Holder(Protocol):
    """An agent that receives offers."""

    def offer(self, places: Iterable[int]) -> Iterable[int]:
        """Hold the best of these and of those held before, and return the rest."""

    def wants(self, place: int) -> bool:
        """Whether this one would be held, if it were offered."""

    def held(self) -> Iterable[int]: ...


class Proposer(Protocol):
    """An agent that makes offers."""

    def start(self) -> Iterable[int]:
        """The first offers."""

    def lose(self, places: Collection[int]) -> Iterable[int]:
        """The new offers, now that these have been refused."""


class Chooser(ABC):
    most: int
    """No choice is larger."""

    @abstractmethod
    def choose(self, offer: Iterable[int]) -> Iterable[int]: ...

    @abstractmethod
    def holder(self) -> Holder: ...

    @abstractmethod
    def proposer(self, willing: Willing) -> Proposer: ...

    @abstractmethod
    def between(self, one: Collection[int], other: Collection[int]) -> Chooser:
        """The rule for offers that lie between these two stable holdings.

        It takes what both have for granted, and leaves that out of its offers and its choices.
        """

    def kept(self, held: Collection[int], places: Iterable[int]) -> list[bool]:
        """For each place, whether it is chosen from itself and what is `held`."""
        holder = self.holder()
        holder.offer(held)
        chosen = set(holder.held())
        return [place in chosen or holder.wants(place) for place in places]


class Asked(Chooser):
    """Any choice function, which is asked afresh about each offer."""

    def __init__(
        self,
        partners: Sequence[str],
        function: Callable[[Collection[str]], Iterable[str]],
        most: int,
        fixed: frozenset[str] = frozenset(),
    ) -> None:
        self.partners, self.most = partners, most
        self._function, self._fixed = function, fixed
        self._places = dict(zip(partners, count()))

    def choose(self, offer: Iterable[int]) -> set[int]:
        chosen = self._function(self._fixed.union(map(self.partners.__getitem__, offer)))
        return set(map(self._places.__getitem__, frozenset(chosen) - self._fixed))

    def holder(self) -> Holder:
        return _Holder(self, set())

    def proposer(self, willing: Willing) -> Proposer:
        return _Proposer(self, willing, set(range(len(self.partners))), set())

    def between(self, one: Collection[int], other: Collection[int]) -> Asked:
        fixed = frozenset(self.partners[place] for place in set(one).intersection(other))
        return Asked(self.partners, self._function, self.most - len(fixed), fixed)

    def kept(self, held: Collection[int], places: Iterable[int]) -> list[bool]:
        """The function may be unchecked, so that what it would give up still matters."""
        return list(map(_Holder(self, set(held)).wants, places))


@dataclass
class _Holder:
    rule: Asked
    places: set[int]

    def offer(self, places: Iterable[int]) -> set[int]:
        offer = self.places.union(places)
        self.places = self.rule.choose(offer)
        return offer - self.places

    def wants(self, place: int) -> bool:
        return place in self.rule.choose([*self.places, place])

    def held(self) -> set[int]:
        return self.places


@dataclass
class _Proposer:
    rule: Asked
    willing: Willing
    untried: set[int]
    offered: set[int]

    def start(self) -> set[int]:
        return self.lose(())

    def lose(self, places: Collection[int]) -> set[int]:
        self.offered.difference_update(places)
        self.untried = set(self.willing(self.untried))
        new = self.rule.choose(self.untried | self.offered) - self.offered
        self.untried -= new
        self.offered |= new
        return new
