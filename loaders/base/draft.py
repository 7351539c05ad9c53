"""A market as a file gave it, ties and all. Every format is read into one of these."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import chain, starmap
from typing import Any

from loaders.base.arrays import Rankings, Tiers
from loaders.base.limits import refuse
from loaders.base.roster import OTHER, SIDES
from stablelattice.base.budget import DEFAULT_BUDGET, Progress
from stablelattice.base.errors import Fault, InputError
from stablelattice.base.names import counted, some
from stablelattice.markets.market import Market, SubmittedMarket
from stablelattice.markets.rules import Preference, Supervised, Supervisor, from_entry
from stablelattice.markets.sides import RepeatedPartnerError
from stablelattice.markets.validation import Path, name_faults
from stablelattice.markets.words import Sides
from stablelattice.ties.breaking import IN_A_FEW_WORDS, break_ties

KINDS = (*SIDES, "supervisors")
PLAIN_KEYS = {"quota", "ranking"}

Entry = dict[str, Any]
"""An agent's entry as in a market document, with known names and whole numbers."""

Locator = Callable[[Iterable[Fault]], list[Fault]]
"""Gives faults, which have paths as in a document, their places in the file."""

_TIES_SHOWN = 5
_RULES = [
    f"{rule}{' --seed N' if 'lottery' in rule else ''} ({words})"
    for rule, words in IN_A_FEW_WORDS.items()
]
_HOW_TO_BREAK = (
    f"; break ties with --tie-break {', '.join(_RULES[:-1])} or {_RULES[-1]}; "
    "`stablelattice ties` compares them"
)


@dataclass(slots=True)
class Draft:
    """`tie_rule` is the file's own, and `drawn` is a lottery that gave a side its order.

    Plain rankings on both sides may be given as `rankings` in place of `sides`.
    A supervisor's entry has its `quota`, `firms` and `ranking`; those firms have empty lists.
    """

    name: str
    source: str | None
    sides: dict[str, dict[str, Entry]]
    locate: Locator = list
    faults: list[Fault] = field(default_factory=list)
    tie_rule: str | None = None
    drawn: str | None = None
    rankings: dict[str, Rankings] = field(default_factory=dict)
    words: Sides | None = None
    supervisors: dict[str, Entry] = field(default_factory=dict)

    def submitted(self, ties: bool = True) -> SubmittedMarket:
        """The market with its lists as they were given. Without `ties`, each tie is a fault."""
        if self.rankings and (made := self._from_rankings(ties)):
            return made
        self.spell()
        unbroken = [] if ties else list(self._tied())
        faults = self.faults + list(starmap(_tie_fault, unbroken[:_TIES_SHOWN]))
        if 0 < len(unbroken) <= _TIES_SHOWN:
            faults[-1] = replace(faults[-1], cause=faults[-1].cause + _HOW_TO_BREAK)
        try:
            market = Market(**self._rules(), **self._about())
        except InputError as error:
            known = {fault.path for fault in self.faults}
            faults += [fault for fault in error.faults if fault.path not in known]
        faults = self.locate(faults)
        if rest := unbroken[_TIES_SHOWN:]:
            cause = f"there are ties in {counted(len(rest), 'more list')}{_HOW_TO_BREAK}"
            faults.append(Fault(cause, file=self.source))
        refuse(faults)
        return market.submitted

    def market(
        self, tie_rule: str | None, budget: int = DEFAULT_BUDGET, progress: Progress | None = None
    ) -> Market:
        """The market with its ties broken by `tie_rule`, or else by the file's own rule."""
        market = self.submitted(ties=bool(tie_rule or self.tie_rule))
        return self.broken(market, tie_rule, budget, progress)

    def broken(
        self, market: SubmittedMarket, tie_rule: str | None, budget: int, progress: Progress | None
    ) -> Market:
        """A market without ties records no rule but its file's, which says how it was made."""
        if market.has_ties:
            rule = tie_rule or self.tie_rule or "name"
            return break_ties(market, rule, budget=budget, progress=progress)
        strict = break_ties(market, tie_rule or "name", budget=budget)
        strict.tie_break = self.tie_rule or self.drawn
        return strict

    def document(
        self, tie_rule: str | None, budget: int, progress: Progress | None
    ) -> dict[str, Any]:
        """The market as a document, which keeps its ties unless there is a rule to break them."""
        market, rule = self.submitted(), None
        if tie_rule or self.tie_rule or not market.has_ties:
            market = self.broken(market, tie_rule, budget, progress)
            rule = market.tie_break
        heading = {"name": market.name, "tie_break": rule, "priority": market.priority}
        return {key: value for key, value in heading.items() if value} | market.document()

    def spell(self) -> None:
        """Turn `rankings` into the entries of `sides`."""
        for side, given in self.rankings.items():
            self.sides[side] = given.entries(self.rankings[OTHER[side]].names)
        self.rankings = {}

    def supervised(self) -> set[str]:
        """The firms that have a supervisor."""
        listed = chain.from_iterable(entry["firms"] for entry in self.supervisors.values())
        return {firm for firm in listed if isinstance(firm, str)}

    def _about(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "source": self.source,
            "sides": self.words,
            "priority": self.drawn,
        }

    def _from_rankings(self, ties: bool) -> SubmittedMarket | None:
        """The market made with no name looked up, unless there is a fault to report."""
        has_ties = any(side.tied.any() for side in self.rankings.values())
        has_faults = self.faults or any(name_faults(self.name)) or (has_ties and not ties)
        if has_faults or self.supervisors:
            return None
        firms, workers = (self.rankings[s].in_order(self.rankings[OTHER[s]]) for s in SIDES)
        try:
            return SubmittedMarket.from_arrays(firms, workers, **self._about())
        except RepeatedPartnerError:
            return None

    def _tied(self) -> Iterator[tuple[Path, Tiers]]:
        """The first list with a tie of each agent who has one."""
        for kind, entries in (self.sides | {"supervisors": self.supervisors}).items():
            for name, entry in entries.items():
                if found := _tied_list(entry):
                    yield (kind, name, *found[0]), found[1]

    def _rules(self) -> dict[str, Any]:
        rules = {side: {a: _rule(entry) for a, entry in self.sides[side].items()} for side in SIDES}
        for firm in self.supervised() & rules["firms"].keys():
            entry = self.sides["firms"][firm]
            if entry.keys() <= PLAIN_KEYS and not entry.get("ranking"):
                rules["firms"][firm] = Supervised(entry.get("quota", 1))
        supervisors = {n: Supervisor.from_entry(e).with_ties() for n, e in self.supervisors.items()}
        return rules | {"supervisors": supervisors}


def _rule(entry: Entry) -> Preference:
    return from_entry(entry).with_ties() if _tied_list(entry) else from_entry(entry)


def _tied_list(entry: Entry) -> tuple[Path, Tiers] | None:
    if "slots" not in entry:
        return (("ranking",), entry["ranking"]) if _has_tie(entry.get("ranking", ())) else None
    lists = (
        (("slots", n, "ranking"), slot["ranking"]) if type(slot) is dict else (("slots", n), slot)
        for n, slot in enumerate(entry["slots"])
    )
    return next((found for found in lists if _has_tie(found[1])), None)


def _has_tie(tiers: Tiers) -> bool:
    return type(tiers) is not tuple and list in map(type, tiers)


def _tie_fault(at: Path, tiers: Tiers) -> Fault:
    index = list(map(type, tiers)).index(list)
    return Fault(f"a tie between {some(tiers[index])}", (*at, index))
