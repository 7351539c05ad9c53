"""Preferences, each given by its choice function: whom an agent takes from an offer."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Set
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain, count, islice
from typing import Any, Literal

from stablelattice.base.errors import InputError
from stablelattice.markets.tiers import Key, Tiers, flat, kept_of, nested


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
        return self._ranks[partner]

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

    def wants(self, partner: str, held: Collection[str]) -> bool:
        """Whether the agent, holding `held`, would choose `partner` if offered."""
        return partner in self.choose({*held, partner})

    @cached_property
    def _ranks(self) -> dict[str, int]:
        return dict(zip(self.partners, range(1, len(self.partners) + 1), strict=True))

    def __repr__(self) -> str:
        arguments = ", ".join(f"{key}={value!r}" for key, value in self.entry().items())
        return f"{type(self).__name__}({arguments})"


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
        if self.reserves:
            return self._choose_with_reserves(offer)
        ranked = self._best_first(offer)
        quota = min(self.quota, len(self.partners))
        return frozenset(islice(self._within_caps(ranked) if self.caps else ranked, quota))

    def _best_first(self, offer: Collection[str]) -> Iterable[str]:
        if 4 * len(offer) > len(self.partners) and isinstance(offer, Set):
            return filter(offer.__contains__, self.partners)
        return sorted(self._ranks.keys() & offer, key=self._ranks.__getitem__)

    def _within_caps(self, ranked: Iterable[str]) -> Iterable[str]:
        room = [cap.max for cap in self.caps]
        for partner in ranked:
            groups = self._groups.get(partner, ())
            for group in groups:
                if not room[group]:
                    break
            else:
                for group in groups:
                    room[group] -= 1
                yield partner

    def _choose_with_reserves(self, offer: Collection[str]) -> frozenset[str]:
        reserved: set[str] = set()
        for group in self._reserved_groups:
            reserved |= group.choose(offer)
        others = (partner for partner in self._best_first(offer) if partner not in reserved)
        open_seats = min(self.quota - len(reserved), len(self.partners))
        return frozenset(islice(others, open_seats)).union(reserved)

    @cached_property
    def _groups(self) -> dict[str, list[int]]:
        groups: dict[str, list[int]] = {}
        for number, cap in enumerate(self.caps):
            for member in cap.members:
                groups.setdefault(member, []).append(number)
        return groups

    @cached_property
    def _reserved_groups(self) -> list[Ranking]:
        return [
            Ranking(filter(set(reserve.members).__contains__, self.partners), reserve.seats)
            for reserve in self.reserves
        ]

    def restricted(self, kept: Set[str]) -> Ranking:
        return self.listing(*kept_of(self.partners, self.tiers, kept))

    def listing(self, ranking: Iterable[str], tiers: Tiers) -> Ranking:
        """The same limits with another list."""
        rule = Ranking(ranking, self.quota, self.caps, self.reserves)
        if tiers:
            rule.tiers, rule.tied = tiers, True
        return rule

    def tier(self, partner: str) -> int:
        return self.tiers[self.rank(partner) - 1] if self.tiers else self.rank(partner)

    def submitted(self) -> dict[str, Any]:
        return self.entry() | {"ranking": nested(self.partners, self.tiers)}

    def with_ties(self) -> Ranking:
        is_flat = {str} >= set(map(type, self.partners))
        return self if is_flat else self.listing(*flat(self.partners))

    def untied(self, key: Key) -> Ranking:
        return self.listing(*flat(nested(self.partners, self.tiers, key)))

    def entry(self) -> dict[str, Any]:
        entry: dict[str, Any] = {"quota": self.quota, "ranking": list(self.partners)}
        if self.caps:
            entry["caps"] = [{"members": _listed(c.members), "max": c.max} for c in self.caps]
        if self.reserves:
            entry["reserves"] = [
                {"members": _listed(r.members), "seats": r.seats} for r in self.reserves
            ]
        return entry


class Subsets(Preference):
    """The first listed set that is on offer, as preferences are written in the paper."""

    def __init__(self, subsets: Iterable[Collection[str]]) -> None:
        self.subsets = tuple(tuple(_listed(subset)) for subset in subsets)
        singletons = (subset for subset in self.subsets if len(subset) == 1)
        self.partners = _distinct(chain(*singletons, *self.subsets))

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


class Slots(Preference):
    """Each slot in turn takes the best of its own list that no earlier slot took."""

    def __init__(self, slots: Iterable[Iterable[str]]) -> None:
        self.slots = tuple(tuple(slot) for slot in slots)
        self.partners = _distinct(chain(*self.slots))
        self.tiers: tuple[Tiers, ...] = (None,) * len(self.slots)

    @classmethod
    def of(cls, slots: Iterable[tuple[Iterable[str], Tiers]]) -> Slots:
        listed = list(slots)
        rule = cls(names for names, _ in listed)
        rule.tiers = tuple(tiers for _, tiers in listed)
        rule.tied = any(rule.tiers)
        return rule

    def choose(self, offer: Collection[str]) -> frozenset[str]:
        free = set(offer)
        chosen = []
        for slot in self.slots:
            best = next(filter(free.__contains__, slot), None)
            if best is not None:
                free.remove(best)
                chosen.append(best)
        return frozenset(chosen)

    @cached_property
    def _ranks(self) -> dict[str, int]:
        return self._best_places((None,) * len(self.slots))

    @cached_property
    def _tiers(self) -> dict[str, int]:
        return self._best_places(self.tiers)

    def _best_places(self, tiers: Iterable[Tiers]) -> dict[str, int]:
        best: dict[str, int] = {}
        for slot, places in zip(self.slots, tiers, strict=True):
            for partner, place in zip(slot, places or count(1), strict=False):
                best[partner] = min(place, best.get(partner, place))
        return best

    def tier(self, partner: str) -> int:
        return self._tiers[partner]

    def restricted(self, kept: Set[str]) -> Slots:
        return Slots.of(map(partial(kept_of, kept=kept), self.slots, self.tiers))

    def submitted(self) -> dict[str, Any]:
        return {"slots": list(map(nested, self.slots, self.tiers))}

    def with_ties(self) -> Slots:
        return self if self.tied else Slots.of(map(flat, self.slots))

    def untied(self, key: Key) -> Slots:
        return Slots.of(map(flat, map(partial(nested, key=key), self.slots, self.tiers)))

    def entry(self) -> dict[str, Any]:
        return {"slots": [list(slot) for slot in self.slots]}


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
        acceptable = frozenset(self._ranks.keys() & offer)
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


def from_entry(entry: Mapping[str, Any], submitted: Mapping[str, Any] | None = None) -> Preference:
    """The preference with this `entry()` and, if it had ties, this `submitted()`."""
    if submitted and "slots" in entry:
        return Slots.of(zip(entry["slots"], (flat(s)[1] for s in submitted["slots"]), strict=True))
    if "subsets" in entry:
        return Subsets(entry["subsets"])
    if "slots" in entry:
        return Slots(entry["slots"])
    if "function" in entry:
        return ChoiceFunction(entry["partners"], AbsentFunction(entry["function"]))
    caps = [Cap(**cap) for cap in entry.get("caps", ())]
    reserves = [Reserve(**reserve) for reserve in entry.get("reserves", ())]
    rule = Ranking(entry["ranking"], entry.get("quota", 1), caps, reserves)
    return rule.listing(rule.partners, flat(submitted["ranking"])[1]) if submitted else rule


def stated_quota(preference: Preference) -> int | None:
    """The quota as people mean it: given, or the slots, or the largest set. None for a function."""
    if isinstance(preference, Ranking):
        return preference.quota
    if isinstance(preference, Slots):
        return len(preference.slots)
    if isinstance(preference, Subsets):
        return max(map(len, preference.subsets), default=0)
    return None


def plain_quota(preference: Preference) -> int | None:
    """How many seats a ranking with no caps or reserves can fill; None for any other rule."""
    if type(preference) is Ranking and not preference.caps and not preference.reserves:
        return min(preference.quota, len(preference.partners))
    return None


def _listed(names: Collection[str]) -> list[str]:
    """A set has no order of its own, so it gets one that is the same on every run."""
    return sorted(names, key=str) if isinstance(names, Set) else list(names)


def _distinct(names: Iterable[str]) -> tuple[str, ...]:
    """Each name once. What is not a name is left for the market's checks to find."""
    return tuple(dict.fromkeys(name for name in names if isinstance(name, str)))
