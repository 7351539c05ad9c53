"""A market as a file gave it, ties and all. Every format is read into one of these."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from loaders.base.arrays import Rankings, Tied, Tiers
from loaders.base.limits import refuse
from loaders.base.roster import OTHER, SIDES
from stablelattice.base.budget import DEFAULT_BUDGET, Progress
from stablelattice.base.errors import Fault, InputError
from stablelattice.base.names import counted, some
from stablelattice.markets.market import Market, SubmittedMarket
from stablelattice.markets.rules import Ranking, from_entry
from stablelattice.markets.validation import name_faults
from stablelattice.markets.words import Sides
from stablelattice.ties.breaking import break_ties

Entry = dict[str, Any]
"""An agent's entry as in a market document, with known names and whole numbers."""

Locator = Callable[[Iterable[Fault]], list[Fault]]
"""Gives faults, which have paths as in a document, their places in the file."""

_TIES_SHOWN = 5
_HOW_TO_BREAK = (
    "; break ties with --tie-break most-placed (as many placed as stability allows), "
    "improved-lottery --seed N (a lottery without its waste), lottery --seed N (one draw for "
    "each side) or name (2 before 10); `stablelattice ties` compares them"
)


@dataclass(slots=True)
class Draft:
    """`tie_rule` is the file's own, and `drawn` is a lottery that gave a side its order.

    A list with no tie may be given as its `Ranking`. With `check_names`, those were taken on
    trust, and it turns them into checked entries. Tables give `rankings` in place of `sides`.
    A supervisor's entry has its `quota`, `firms` and `ranking`; those firms have empty lists.
    """

    name: str
    source: str | None
    sides: dict[str, dict[str, Entry | Ranking]]
    locate: Locator = list
    faults: list[Fault] = field(default_factory=list)
    tie_rule: str | None = None
    drawn: str | None = None
    check_names: Callable[[Draft], None] | None = None
    rankings: dict[str, Rankings] = field(default_factory=dict)
    words: Sides | None = None
    supervisors: dict[str, Entry] = field(default_factory=dict)

    def submitted(self, ties: bool = True) -> SubmittedMarket:
        """The market with its lists as they were given. Without `ties`, each tie is a fault."""
        if self.rankings and (made := self._from_rankings(ties)):
            return made
        self._spell_rankings()
        unbroken = [] if ties else list(self._tied())
        faults = self.faults + [_tie_fault(*agent) for agent in unbroken[:_TIES_SHOWN]]
        if 0 < len(unbroken) <= _TIES_SHOWN:
            faults[-1] = replace(faults[-1], cause=faults[-1].cause + _HOW_TO_BREAK)
        try:
            market = Market(self._rules("firms"), self._rules("workers"), **self._about())
        except InputError as error:
            known = {fault.path for fault in self.faults}
            faults += [fault for fault in error.faults if fault.path not in known]
        if faults and (check_names := self.check_names):
            self.check_names = None
            check_names(self)
            return self.submitted(ties)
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
        if self.faults or any(name_faults(self.name)) or (has_ties and not ties):
            return None
        firms, workers = (self.rankings[s].in_order(self.rankings[OTHER[s]]) for s in SIDES)
        return SubmittedMarket.from_arrays(firms, workers, **self._about())

    def _spell_rankings(self) -> None:
        for side, given in self.rankings.items():
            self.sides[side] = given.entries(self.rankings[OTHER[side]].names)

    def _entries(self, side: str) -> list[tuple[str, Entry]]:
        return [
            (a, entry) for a, entry in self.sides.get(side, {}).items() if isinstance(entry, dict)
        ]

    def _tied(self) -> Iterator[tuple[str, str, Entry]]:
        for side in SIDES:
            yield from ((side, a, entry) for a, entry in self._entries(side) if _has_tie(entry))

    def _rules(self, side: str) -> dict[str, Any]:
        rules: dict[str, Any] = dict(self.sides[side])
        for agent, entry in self._entries(side):
            rules[agent] = from_entry(entry).with_ties() if _has_tie(entry) else from_entry(entry)
        return rules


def _tie_fault(side: str, agent: str, entry: Entry) -> Fault:
    lists: dict[tuple[str | int, ...], Tiers] = {("ranking",): entry.get("ranking", [])}
    lists |= {("slots", n): slot for n, slot in enumerate(entry.get("slots", []))}
    return next(
        Fault(f"a tie between {some(tier)}", (side, agent, *way, index))
        for way, tiers in lists.items()
        for index, tier in enumerate(tiers)
        if not isinstance(tier, str)
    )


def _has_tie(entry: Entry) -> bool:
    return type(entry.get("ranking")) is Tied or Tied in map(type, entry.get("slots", ()))
