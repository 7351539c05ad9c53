"""A rule as the solver asks it: by numbers, and about one change at a time.

A partner is known by its *place*, an index in the agent's list. Deferred acceptance and cycles
change an offer a little at a time, so a holder and a proposer remember their last choice, and
those of the built-in rules never read through it again.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Set
from dataclasses import dataclass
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

    def instead(self, place: int) -> Iterable[int]:
        """The new offers that would follow if this one were refused."""

    def strike(self, place: int) -> None:
        """Never make this offer, which has not been made."""

    def holder(self) -> Holder:
        """A new holder of the offers that stand."""


class Chooser(ABC):
    most: int
    """No choice is larger."""

    @abstractmethod
    def choose(self, offer: Iterable[int]) -> Iterable[int]: ...

    @abstractmethod
    def holder(self) -> Holder: ...

    @abstractmethod
    def proposer(self, willing: Willing) -> Proposer: ...

    def kept(self, held: Collection[int], places: Iterable[int]) -> list[bool]:
        """For each place, whether it is chosen from itself and what is `held`."""
        holder = self.holder()
        holder.offer(held)
        chosen = set(holder.held())
        return [place in chosen or holder.wants(place) for place in places]


class Asked(Chooser):
    """Any choice function, which is asked afresh about each offer."""

    def __init__(
        self, places: Mapping[str, int], function: Callable[[Set[str]], Iterable[str]], most: int
    ) -> None:
        self.partners, self.most = list(places), most
        self._places, self._function = places, function

    def choose(self, offer: Iterable[int]) -> set[int]:
        chosen = self._function(set(map(self.partners.__getitem__, offer)))
        return set(map(self._places.__getitem__, chosen))

    def holder(self) -> Holder:
        return _Holder(self, set())

    def proposer(self, willing: Willing) -> Proposer:
        return _Proposer(self, willing, set(range(len(self.partners))), set())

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

    def instead(self, place: int) -> set[int]:
        return self.rule.choose((self.untried | self.offered) - {place}) - self.offered

    def strike(self, place: int) -> None:
        self.untried.discard(place)

    def holder(self) -> Holder:
        return _Holder(self.rule, self.offered.copy())
