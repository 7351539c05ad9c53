"""A two-sided market: the paper's (F, W, P)."""

from __future__ import annotations

import copy
import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from stablelattice.base.collector import collector_paused
from stablelattice.base.errors import Fault, InputError
from stablelattice.base.names import Pair, in_natural_order, unknown
from stablelattice.markets.lazy_rules import NumberedSide
from stablelattice.markets.rules import ChoiceFunction, Preference, Ranking
from stablelattice.markets.sides import RepeatedPartnerError, Side, number_sides, plain_sides
from stablelattice.markets.validation import SideChecker, is_count, name_faults


class Market:
    """Firms and workers with their preferences, checked and put in natural order of name.

    A list of names is short for a `Ranking` with quota 1. `tie_break` records how ties were
    broken before the lists got here, and `source` is the file that messages should name.
    A market does not change once it is made.

    Raises `InputError` with every fault of the market.
    """

    @collector_paused()
    def __init__(
        self,
        firms: Mapping[str, Preference | Sequence[str]],
        workers: Mapping[str, Preference | Sequence[str]],
        name: str = "market",
        tie_break: str | None = None,
        source: str | None = None,
    ) -> None:
        self.name = name
        self.tie_break = tie_break
        self.source = source
        self.firms: Mapping[str, Preference] = _as_rules(firms)
        self.workers: Mapping[str, Preference] = _as_rules(workers)
        faults = [*name_faults(name), *self._faults(_unusual(self.firms), _unusual(self.workers))]
        sides = None if faults else self._number()
        if sides is None:
            raise self.error([*name_faults(name), *self._faults(self.firms, self.workers)])
        self.numbered = sides

    @classmethod
    @collector_paused()
    def from_arrays(
        cls,
        firms: NumberedSide,
        workers: NumberedSide,
        name: str,
        tie_break: str | None,
        source: str | None,
    ) -> Market:
        """Plain rankings from a loader that has checked and numbered them."""
        market = cls({}, {}, name, tie_break, source)
        market.numbered = plain_sides(firms, workers)
        market.firms, market.workers = (side.rules for side in market.numbered)
        return market

    def _number(self) -> tuple[Side, Side] | None:
        """Numbering the lists is also the quick way to learn that they have no fault."""
        firms, workers = _in_natural_order(self.firms), _in_natural_order(self.workers)
        try:
            sides = number_sides(firms, workers)
        except (KeyError, TypeError, RepeatedPartnerError):
            return None
        self.firms, self.workers = firms, workers
        return sides

    def _faults(self, firms: Mapping[str, object], workers: Mapping[str, object]) -> list[Fault]:
        return [
            *SideChecker("firms", _text_names(self.workers)).faults(firms),
            *SideChecker("workers", _text_names(self.firms)).faults(workers),
        ]

    def error(self, faults: Iterable[Fault]) -> InputError:
        return InputError(replace(fault, file=self.source) for fault in faults)

    def known_pairs(self, pairs: Iterable[Pair]) -> list[Pair]:
        """The pairs as a list, or an `InputError` for every name in them that is not here."""
        listed = [(firm, worker) for firm, worker in pairs]
        faults = [
            Fault(unknown(kind, str(name), agents))
            for side, (kind, agents) in enumerate((("firm", self.firms), ("worker", self.workers)))
            for name in dict.fromkeys(pair[side] for pair in listed)
            if name not in agents
        ]
        if faults:
            raise self.error(faults)
        return listed

    def choosers(self) -> Iterator[tuple[str, str, Preference]]:
        """The side, name and rule of each agent whose rule is not a plain ranking."""
        for kind, side in zip(("firms", "workers"), self.numbered, strict=True):
            for agent in side.choosers():
                yield kind, side.names[agent], side.rule(agent)

    def renamed(self, name: str) -> Market:
        """The same market under another name."""
        if faults := list(name_faults(name)):
            raise self.error(faults)
        market = copy.copy(self)
        market.name = name
        return market

    def document(self) -> dict[str, Any]:
        """The market as a document, ready for `json.dump`."""
        return {
            "name": self.name,
            "firms": {name: rule.entry() for name, rule in self.firms.items()},
            "workers": {name: rule.entry() for name, rule in self.workers.items()},
        }

    def fingerprint(self) -> str | None:
        """A hash of the agents, preferences and tie-breaking; None if a preference is code."""
        digest = hashlib.sha256(json.dumps(self.tie_break).encode())
        for side in self.numbered:
            if any(isinstance(rule, ChoiceFunction) for rule in side.rules.values()):
                return None
            rules = [
                rule.quota if quota is not None and isinstance(rule, Ranking) else rule.entry()
                for rule, quota in zip(side.rules.values(), side.quotas, strict=True)
            ]
            digest.update(json.dumps([side.names, rules]).encode())
            digest.update(side.starts.astype("<i4").tobytes())
            digest.update(side.partners.astype("<i4").tobytes())
        return digest.hexdigest()

    def __repr__(self) -> str:
        return f"<Market {self.name!r}: {len(self.firms)} firms, {len(self.workers)} workers>"


def _as_rules(agents: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: Ranking(given) if isinstance(given, list | tuple) else given
        for name, given in agents.items()
    }


def _unusual(agents: Mapping[str, object]) -> dict[str, object]:
    """The agents that may have a fault which numbering the lists would not find."""
    return {
        name: rule
        for name, rule in agents.items()
        if type(rule) is not Ranking
        or rule.caps
        or rule.reserves
        or not is_count(rule.quota)
        or type(name) is not str
        or not name
    }


def _text_names(agents: Iterable[object]) -> set[str]:
    return {name for name in agents if isinstance(name, str)}


def _in_natural_order(agents: Mapping[str, Preference]) -> dict[str, Preference]:
    return {name: agents[name] for name in in_natural_order(agents)}
