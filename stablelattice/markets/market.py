"""A two-sided market: the paper's (F, W, P)."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

import numpy as np

from stablelattice.base.collector import collector_paused
from stablelattice.base.errors import Fault, InputError
from stablelattice.base.names import Pair, in_natural_order, unknown
from stablelattice.markets.fingerprints import strict_fingerprint, tied_fingerprint
from stablelattice.markets.lazy_rules import NumberedSide
from stablelattice.markets.rules import Preference, Ranking, Supervisor
from stablelattice.markets.sides import (
    ONE_SIDED,
    Integers,
    RepeatedPartnerError,
    Side,
    number_sides,
    plain_sides,
)
from stablelattice.markets.untying import untied_sides
from stablelattice.markets.validation import market_faults, name_faults
from stablelattice.markets.words import Sides


@dataclass(frozen=True)
class Placement:
    """No weakly stable matching has more pairs than `bound`, or than `pairs` if `proved`."""

    pairs: int
    bound: int
    proved: bool


Agents = Mapping[str, Preference | Sequence[Any]]


class SubmittedMarket:
    """Firms and workers with their lists as submitted, in which a nested list is a tie.

    A list of names is short for a `Ranking` with quota 1. `source` is the file that messages
    should name, and `priority` records a lottery that gave one side its lists, as `lottery:SEED`.
    Each firm of one of the `supervisors` is given as `Supervised(quota)`.
    A market is checked, put in natural order of name, and does not change once it is made.

    Raises `InputError` with every fault of the market.
    """

    @collector_paused()
    def __init__(
        self,
        firms: Agents,
        workers: Agents,
        name: str = "market",
        *,
        source: str | None = None,
        sides: Sides | None = None,
        priority: str | None = None,
        supervisors: Mapping[str, Supervisor] | None = None,
    ) -> None:
        self.name, self.source, self.priority = name, source, priority
        self.sides = sides or Sides()
        self.firms: Mapping[str, Preference] = self._rules(firms)
        self.workers: Mapping[str, Preference] = self._rules(workers)
        self.supervisors: Mapping[str, Supervisor] = self._rules(supervisors or {})
        parts = name, self.firms, self.workers, self.supervisors
        numbered = None if market_faults(*parts, quick=True) else self._number()
        if numbered is None:
            raise self.error(market_faults(*parts))
        self.holding(numbered)

    @classmethod
    @collector_paused()
    def from_arrays(cls, firms: NumberedSide, workers: NumberedSide, **about: Any) -> Self:
        """Plain rankings from a loader that has checked and numbered them."""
        return cls({}, {}, **about).holding(plain_sides(firms, workers))

    def holding(self, numbered: tuple[Side, Side]) -> Self:
        self.numbered = numbered
        self.firms, self.workers = (side.rules for side in numbered)
        self.supervisors = numbered[0].supervisors
        self.supervisor_of = {f: name for name, s in self.supervisors.items() for f in s.firms}
        return self

    def _rules(self, agents: Mapping[str, Any]) -> dict[str, Any]:
        return {
            name: rule.with_ties() if isinstance(rule, Preference) else rule
            for name, rule in _as_rules(agents).items()
        }

    @property
    def has_ties(self) -> bool:
        """Whether any list had a tie as submitted."""
        tied = any(supervisor.tied for supervisor in self.supervisors.values())
        return tied or any(side.ties is not None for side in self.numbered)

    @property
    def about(self) -> dict[str, Any]:
        """The keywords that make a market of other lists the same in all else."""
        return {key: getattr(self, key) for key in ("name", "source", "sides", "priority")}

    def untied(
        self, firm_keys: Integers | None, worker_keys: Integers | None, tie_break: str | None
    ) -> Market:
        """The strict market with each tie in the order of its entries' keys.

        A supervisor puts a worker where the least key of all its entries for her says.
        """
        numbered = untied_sides(*self.numbered, firm_keys, worker_keys)
        return Market({}, {}, tie_break=tie_break, **self.about).holding(numbered)

    def tiers(self, pairs: Iterable[Pair]) -> list[tuple[int, int]]:
        """The firm's and the worker's tier of each possible pair."""
        firms, workers = self.numbered
        entries = self.entries(pairs)
        columns = firms.tiers[entries], workers.tiers[firms.twins[entries]]
        return list(zip(*(column.tolist() for column in columns), strict=True))

    def entries(self, pairs: Iterable[Pair]) -> Integers:
        """Each possible pair's entry on the firms' side."""
        firms, listed = self.numbered[0], self.known_pairs(pairs)
        entries = firms.find(*self.numbers(listed))
        twins = np.append(firms.twins, ONE_SIDED)[np.minimum(entries, len(firms.twins))]
        if (missing := twins == ONE_SIDED).any():
            firm, worker = listed[int(missing.argmax())]
            raise self.error([Fault(f"{firm!r} and {worker!r} do not both list each other")])
        return entries

    def numbers(self, pairs: Sequence[Pair]) -> tuple[Integers, Integers]:
        """The number of each known pair's firm, and of its worker."""
        firms, workers = (side.numbers for side in self.numbered)
        return (
            np.array([firms[firm] for firm, _ in pairs], np.int32),
            np.array([workers[worker] for _, worker in pairs], np.int32),
        )

    def pairs(self, entries: Integers) -> list[Pair]:
        """The pair at each of these entries of the firms' side."""
        firms, workers = self.numbered
        return list(
            zip(
                map(firms.names.__getitem__, firms.agents(entries).tolist()),
                map(workers.names.__getitem__, firms.partners[entries].tolist()),
                strict=True,
            )
        )

    def _number(self) -> tuple[Side, Side] | None:
        """Numbering the lists is also the quick way to learn that they have no fault."""
        firms, workers = _in_natural_order(self.firms), _in_natural_order(self.workers)
        supervisors = {
            name: rule.over(in_natural_order(rule.firms))
            for name, rule in _in_natural_order(self.supervisors).items()
        }
        for supervisor in supervisors.values():
            firms |= supervisor.lend(firms)
        try:
            return number_sides(firms, workers, supervisors)
        except (KeyError, TypeError, RepeatedPartnerError):
            return None

    def error(self, faults: Iterable[Fault]) -> InputError:
        return InputError(replace(fault, file=self.source) for fault in faults)

    def known_pairs(self, pairs: Iterable[Pair]) -> list[Pair]:
        """The pairs as a list, or an `InputError` for every name in them that is not here."""
        listed = [(firm, worker) for firm, worker in pairs]
        if faults := self.unknown_names((f for f, _ in listed), (w for _, w in listed)):
            raise self.error(faults)
        return listed

    def unknown_names(self, firms: Iterable[str], workers: Iterable[str]) -> list[Fault]:
        sides = (self.sides.firm, firms, self.firms), (self.sides.worker, workers, self.workers)
        return [
            Fault(unknown(kind, str(name), agents))
            for kind, names, agents in sides
            for name in dict.fromkeys(names)
            if name not in agents
        ]

    def choosers(self) -> Iterator[tuple[str, str, Preference]]:
        """The side, name and rule of each agent whose rule is not a plain ranking."""
        for kind, side in zip(("firms", "workers"), self.numbered, strict=True):
            for agent in side.choosers():
                yield kind, side.names[agent], side.rule(agent)

    def renamed(self, name: str) -> Self:
        """The same market under another name."""
        if faults := list(name_faults(name)):
            raise self.error(faults)
        market = copy.copy(self)
        market.name = name
        return market

    def document(self) -> dict[str, Any]:
        """The market as a document, ready for `json.dump`."""
        words = {} if self.sides == Sides() else {"sides": asdict(self.sides)}
        parts = {"supervisors": self.supervisors} if self.supervisors else {}
        return {"name": self.name, **words} | {
            part: {name: self._entry(rule) for name, rule in rules.items()}
            for part, rules in {**parts, "firms": self.firms, "workers": self.workers}.items()
        }

    def _entry(self, rule: Preference) -> dict[str, Any]:
        return rule.submitted()

    def fingerprint(self) -> str | None:
        """A hash of the agents and their lists with any ties; None if a preference is code."""
        if not self.has_ties:
            return strict_fingerprint(self.numbered, None)
        firms, workers = self.numbered
        return tied_fingerprint(untied_sides(firms, workers, firms.partners, workers.partners))

    def __repr__(self) -> str:
        sizes = f"{len(self.firms)} firms, {len(self.workers)} workers"
        return f"<{type(self).__name__} {self.name!r}: {sizes}>"


class Market(SubmittedMarket):
    """A market whose lists are strict, which is what the paper's algorithm needs.

    `tie_break` records how ties were broken before the lists got here. `break_ties` sets it, and
    sets `placement` for `most-placed` and `gained`, a number of workers, for `improved-lottery`.
    """

    placement: Placement | None = None
    gained: int | None = None
    undominated: bool | None = None
    """Whether it is proved that no weakly stable matching improves on `improved-lottery`."""

    def __init__(
        self,
        firms: Mapping[str, Preference | Sequence[str]],
        workers: Mapping[str, Preference | Sequence[str]],
        name: str = "market",
        tie_break: str | None = None,
        source: str | None = None,
        *,
        sides: Sides | None = None,
        priority: str | None = None,
        supervisors: Mapping[str, Supervisor] | None = None,
    ) -> None:
        about: dict[str, Any] = {"source": source, "sides": sides, "priority": priority}
        super().__init__(firms, workers, name, supervisors=supervisors, **about)
        self.tie_break = tie_break

    def _rules(self, agents: Mapping[str, Any]) -> dict[str, Any]:
        return _as_rules(agents)

    def _entry(self, rule: Preference) -> dict[str, Any]:
        return rule.entry()

    @property
    def submitted(self) -> SubmittedMarket:
        """The market before its ties were broken."""
        return SubmittedMarket({}, {}, **self.about).holding(self.numbered)

    def fingerprint(self) -> str | None:
        """A hash of the agents, strict lists and tie-breaking; None if a preference is code."""
        return strict_fingerprint(self.numbered, self.tie_break)


def strict(market: SubmittedMarket) -> Market:
    if not isinstance(market, Market):
        raise InputError("this needs a strict market, which break_ties(market, rule) gives")
    return market


def _as_rules(agents: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: Ranking(given) if isinstance(given, list | tuple) else given
        for name, given in agents.items()
    }


def _in_natural_order(agents: Mapping[str, Any]) -> dict[str, Any]:
    return {name: agents[name] for name in in_natural_order(agents)}
