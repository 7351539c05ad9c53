"""One list and a quota: plain, with caps, with reserves, or shared by a supervisor's firms."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Set
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any, Self, cast

from stablelattice.markets.rules.capped import Capped
from stablelattice.markets.rules.chooser import Chooser
from stablelattice.markets.rules.preference import Preference, listed
from stablelattice.markets.rules.seated import Seated
from stablelattice.markets.rules.tiers import Key, Tiers, flat, is_flat, kept_of, nested


@dataclass(frozen=True)
class Cap:
    """At most `max` of these members may be chosen."""

    members: Collection[str]
    max: int


@dataclass(frozen=True)
class Reserve:
    """The best `seats` of these members are chosen before anyone else."""

    members: Collection[str]
    seats: int


class Ranking(Preference):
    """The best `quota` on offer, subject to caps or to reserves."""

    tiers: Tiers = None

    def __init__(
        self,
        ranking: Iterable[str],
        quota: int = 1,
        caps: Iterable[Cap] = (),
        reserves: Iterable[Reserve] = (),
    ) -> None:
        self.partners = tuple(ranking)
        self.quota = quota
        self.caps = tuple(caps)
        self.reserves = tuple(reserves)

    def choose(self, offer: Collection[str]) -> frozenset[str]:
        if self.caps or self.reserves:
            return self._chosen_by(self.chooser, offer)
        return frozenset(islice(self._best_first(offer), min(self.quota, len(self.partners))))

    def _best_first(self, offer: Collection[str]) -> Iterable[str]:
        if 4 * len(offer) > len(self.partners) and isinstance(offer, Set):
            return filter(offer.__contains__, self.partners)
        return sorted(self.places.keys() & offer, key=self.places.__getitem__)

    @cached_property
    def chooser(self) -> Chooser:
        size = len(self.partners)
        if self.reserves:
            reserves = [(self._places_of(r.members), r.seats) for r in self.reserves]
            return Seated.with_reserves(size, self.quota, reserves)
        return Capped.of(size, self.quota, [(self._places_of(c.members), c.max) for c in self.caps])

    def _places_of(self, members: Collection[str]) -> list[int]:
        return [place for place in map(self.places.get, members) if place is not None]

    def restricted(self, kept: Set[str]) -> Self:
        return self.listing(*kept_of(self.partners, self.tiers, kept))

    def among(self, kept: Set[str]) -> Preference:
        if not self.caps and not self.reserves:
            return super().among(kept)
        rule = self.restricted(kept)
        rule.caps = tuple(replace(c, members=_within(c.members, kept)) for c in self.caps)
        rule.reserves = tuple(replace(r, members=_within(r.members, kept)) for r in self.reserves)
        return rule

    def listing(self, ranking: Iterable[str], tiers: Tiers) -> Self:
        """The same limits with another list."""
        rule = cast(Self, self._unlisted())
        rule.partners = tuple(ranking)
        if tiers:
            rule.tiers, rule.tied = tiers, True
        return rule

    def _unlisted(self) -> Ranking:
        return Ranking((), self.quota, self.caps, self.reserves)

    def reordered(self, places: Iterable[int]) -> Self:
        """The same list in another order, which moves no one out of their tie."""
        return (
            self.listing(map(self.partners.__getitem__, places), self.tiers) if self.tied else self
        )

    def seating(self, quota: int) -> Self:
        """The same list with another quota."""
        rule = self.listing(self.partners, self.tiers)
        rule.quota = quota
        return rule

    def tier(self, partner: str) -> int:
        return self.tiers[self.places[partner]] if self.tiers else self.rank(partner)

    def submitted(self) -> dict[str, Any]:
        return self.entry() | {"ranking": nested(self.partners, self.tiers)}

    def with_ties(self) -> Self:
        return self if is_flat(self.partners) else self.listing(*flat(self.partners))

    def untied(self, key: Key) -> Self:
        return self.listing(*flat(nested(self.partners, self.tiers, key)))

    def entry(self) -> dict[str, Any]:
        entry: dict[str, Any] = {"quota": self.quota, "ranking": list(self.partners)}
        if self.caps:
            entry["caps"] = [{"members": listed(c.members), "max": c.max} for c in self.caps]
        if self.reserves:
            entry["reserves"] = [
                {"members": listed(r.members), "seats": r.seats} for r in self.reserves
            ]
        return entry


class Supervisor(Ranking):
    """One ranking of workers and one quota for several firms, as a lecturer has for projects."""

    def __init__(self, ranking: Iterable[str], firms: Iterable[str], quota: int) -> None:
        super().__init__(ranking, quota)
        self.firms = tuple(firms)

    @classmethod
    def from_entry(
        cls, entry: Mapping[str, Any], submitted: Mapping[str, Any] | None = None
    ) -> Self:
        """The supervisor with this `entry()` and, if it had ties, this `submitted()`."""
        rule = cls(entry["ranking"], entry["firms"], entry["quota"])
        return rule.listing(rule.partners, flat(submitted["ranking"])[1]) if submitted else rule

    def over(self, firms: Iterable[str]) -> Self:
        """The same list and quota for other firms."""
        rule = self.listing(self.partners, self.tiers)
        rule.firms = tuple(firms)
        return rule

    def lend(self, firms: Mapping[str, Preference]) -> dict[str, Preference]:
        """The rules of this supervisor's firms, each with its list."""
        own = {name: cast(Supervised, firms[name]) for name in self.firms}
        return {name: firm.listing(self.partners, self.tiers) for name, firm in own.items()}

    def _unlisted(self) -> Ranking:
        return Supervisor((), self.firms, self.quota)

    def entry(self) -> dict[str, Any]:
        return {"quota": self.quota, "firms": list(self.firms), "ranking": list(self.partners)}


class Supervised(Ranking):
    """A firm that has only a quota. In a market it carries its supervisor's list.

    Its `choose` knows nothing of the limit that it shares: there the supervisor is the chooser.
    """

    def __init__(self, quota: int = 1) -> None:
        super().__init__((), quota)

    def _unlisted(self) -> Ranking:
        return Supervised(self.quota)

    def entry(self) -> dict[str, Any]:
        return {"quota": self.quota}

    def submitted(self) -> dict[str, Any]:
        return self.entry()


def _within(members: Collection[str], kept: Set[str]) -> list[str]:
    return list(filter(kept.__contains__, listed(members)))
