"""Rules that can state any choice, and so must be checked: a list of sets, and a function."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Set
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any, Literal

from stablelattice.base.errors import InputError
from stablelattice.markets.rules.preference import Preference, distinct, listed


class Subsets(Preference):
    """The first listed set that is on offer, as preferences are written in the paper."""

    def __init__(self, subsets: Iterable[Collection[str]]) -> None:
        self.subsets = tuple(tuple(listed(subset)) for subset in subsets)
        singletons = (subset for subset in self.subsets if len(subset) == 1)
        self.partners = distinct(chain(*singletons, *self.subsets))

    def choose(self, offer: Collection[str]) -> frozenset[str]:
        on_offer = frozenset(offer)
        return next(filter(on_offer.issuperset, self._sets), frozenset())

    @cached_property
    def _sets(self) -> list[frozenset[str]]:
        return [frozenset(subset) for subset in self.subsets]

    def restricted(self, kept: Set[str]) -> Subsets:
        return Subsets(subset for subset in self.subsets if kept >= set(subset))

    def entry(self) -> dict[str, Any]:
        return {"subsets": [list(subset) for subset in self.subsets]}


class ChoiceFunction(Preference):
    """A choice function of your own over `partners`, whose order gives their ranks.

    Up to 16 partners the function is checked on every offer. Past that it cannot be, and the
    market is refused unless `assume` vouches for it: `"substitutable"`, or `"substitutable-lad"`
    if it obeys the law of aggregate demand too. A function that is vouched for gets only spot
    checks past 8 partners.
    """

    def __init__(
        self,
        partners: Iterable[str],
        function: Callable[[frozenset[str]], Iterable[str]],
        assume: Literal["substitutable", "substitutable-lad"] | None = None,
    ) -> None:
        self.partners = tuple(partners)
        self.function = function
        self.assume = assume

    def choose(self, offer: Collection[str]) -> frozenset[str]:
        acceptable = frozenset(self.places.keys() & offer)
        chosen = frozenset(self.function(acceptable))
        if not chosen <= acceptable:
            raise InputError(
                f"the choice function {self._name} chose {sorted(map(str, chosen - acceptable))}, "
                f"which is not in the offer {sorted(acceptable)}"
            )
        return chosen

    @property
    def _name(self) -> str:
        return str(getattr(self.function, "__name__", type(self.function).__name__))

    def restricted(self, kept: Set[str]) -> ChoiceFunction:
        return ChoiceFunction(filter(kept.__contains__, self.partners), self.function, self.assume)

    def entry(self) -> dict[str, Any]:
        return {"function": self._name, "partners": list(self.partners)}


@dataclass(frozen=True)
class AbsentFunction:
    """Stands for a user's choice function in a market read from a store, which keeps no code."""

    __name__: str

    def __call__(self, offer: frozenset[str]) -> frozenset[str]:
        raise InputError(f"the choice function {self.__name__} is not stored with its market")
