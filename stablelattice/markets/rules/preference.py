"""What every rule has: the partners that it names, and whom it takes from an offer."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Set
from functools import cached_property
from itertools import count
from typing import Any

from stablelattice.markets.rules.chooser import Chooser
from stablelattice.markets.rules.tiers import Key, is_text


class Preference(ABC):
    """An agent's preference over sets of partners.

    A preference does not check itself: the `Market` that it joins reports every fault at once.
    """

    partners: tuple[str, ...]
    """Everyone whom the agent names."""
    tied = False
    """Whether the list had ties as submitted. The agent chooses by their present order."""

    @abstractmethod
    def choose(self, offer: Collection[str]) -> frozenset[str]:
        """The paper's choice set C(offer): the agent's most preferred subset of the offer."""

    @abstractmethod
    def restricted(self, kept: Set[str]) -> Preference:
        """The paper's truncation: this preference, with everyone outside `kept` unacceptable."""

    @abstractmethod
    def entry(self) -> dict[str, Any]:
        """The agent's entry in a market document."""

    def rank(self, partner: str) -> int:
        """The partner's 1-based place in the agent's own list."""
        return self.places[partner] + 1

    def tier(self, partner: str) -> int:
        """The 1-based place of the partner's group in the list as submitted."""
        return self.rank(partner)

    def submitted(self) -> dict[str, Any]:
        """The agent's entry with its ties."""
        return self.entry()

    def with_ties(self) -> Preference:
        """This preference, with each nested list read as a tie."""
        return self

    def untied(self, key: Key) -> Preference:
        """This preference, with each tie put in the order of `key`."""
        return self

    def among(self, kept: Set[str]) -> Preference:
        """This preference in a market that has no one outside `kept`."""
        return self if kept >= set(self.partners) else self.restricted(kept)

    def wants(self, partner: str, held: Collection[str]) -> bool:
        """Whether the agent, holding `held`, would choose `partner` if offered."""
        return partner in self.choose({*held, partner})

    def _chosen_by(self, chooser: Chooser, offer: Collection[str]) -> frozenset[str]:
        places = map(self.places.__getitem__, self.places.keys() & offer)
        return frozenset(map(self.partners.__getitem__, chooser.choose(places)))

    @cached_property
    def places(self) -> dict[str, int]:
        """Each partner's index in `partners`."""
        return dict(zip(self.partners, count()))

    def __repr__(self) -> str:
        arguments = ", ".join(f"{key}={value!r}" for key, value in self.entry().items())
        return f"{type(self).__name__}({arguments})"


def listed(names: Collection[str]) -> list[str]:
    """A set has no order of its own, so it gets one that is the same on every run."""
    return sorted(names, key=str) if isinstance(names, Set) else list(names)


def distinct(names: Iterable[str]) -> tuple[str, ...]:
    """Each name once. What is not a name is left for the market's checks to find."""
    return tuple(dict.fromkeys(filter(is_text, names)))
