"""A market as a file gave it, ties and all. Every format is read into one of these."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from loaders.arrays import Rankings
from loaders.limits import refuse
from loaders.roster import OTHER, SIDES
from loaders.ties import HOW_TO_BREAK, Tied, Tiers, broken, draw
from stablelattice.base.errors import Fault, InputError
from stablelattice.base.names import counted, natural_key, some
from stablelattice.markets.market import Market
from stablelattice.markets.rules import Ranking, from_entry
from stablelattice.markets.validation import name_faults

Entry = dict[str, Any]
"""An agent's entry as in a market document, with known names and whole numbers."""

Locator = Callable[[Iterable[Fault]], list[Fault]]
"""Gives faults, which have paths as in a document, their places in the file."""

_TIES_SHOWN = 5


@dataclass(slots=True)
class Draft:
    """`tie_rule` is the file's own, and `drawn` is a lottery that gave a side its order.

    A list with no tie may be given as its `Ranking`. With `check_names`, those were taken on
    trust, and it turns them into checked entries. Tables give `rankings` in place of `sides`.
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

    def market(self, tie_rule: str | None) -> Market:
        """The market with its ties broken by `tie_rule`, or else by the file's own rule."""
        if self.rankings and (made := self._from_rankings(tie_rule)):
            return made
        self._spell_rankings()
        tied = list(self._tied())
        rule = (tie_rule or self.tie_rule) if tied else self.tie_rule
        unbroken = [] if rule else tied
        faults = self.faults + [_tie_fault(*agent) for agent in unbroken[:_TIES_SHOWN]]
        firms, workers = (self._strict(side, rule or "name") for side in SIDES)
        try:
            market = Market(firms, workers, self.name, rule or self.drawn, self.source)
        except InputError as error:
            known = {fault.path for fault in self.faults}
            faults += [fault for fault in error.faults if fault.path not in known]
        if faults and (check_names := self.check_names):
            self.check_names = None
            check_names(self)
            return self.market(tie_rule)
        faults = self.locate(faults)
        if rest := unbroken[_TIES_SHOWN:]:
            faults.append(
                Fault(f"there are ties in {counted(len(rest), 'more list')}", file=self.source)
            )
        refuse(faults)
        return market

    def document(self, tie_rule: str | None) -> dict[str, Any]:
        """The market as a document, which keeps its ties unless there is a rule to break them."""
        market = self.market(tie_rule or self.tie_rule or "name")
        document = market.document()
        if not (tie_rule or self.tie_rule) and self._has_tied_rankings():
            self._spell_rankings()
        kept = [] if tie_rule or self.tie_rule else list(self._tied())
        for side, agent, entry in kept:
            given = _with_lists(entry, _in_order)
            document[side][agent] |= {k: given[k] for k in ("ranking", "slots") if k in given}
        recorded = None if kept else market.tie_break
        return {"name": market.name} | ({"tie_break": recorded} if recorded else {}) | document

    def _has_tied_rankings(self) -> bool:
        return any(side.tied.any() for side in self.rankings.values())

    def _from_rankings(self, tie_rule: str | None) -> Market | None:
        """The market made with no name looked up, unless there is a fault to report."""
        has_ties = self._has_tied_rankings()
        rule = (tie_rule or self.tie_rule) if has_ties else self.tie_rule
        if self.faults or any(name_faults(self.name)) or (has_ties and not rule):
            return None
        strict = dict(self.rankings)
        for side, given in self.rankings.items():
            if rule and given.tied.any():
                others = self.rankings[OTHER[side]].names
                strict[side] = given.broken(others, draw(others, OTHER[side], rule))
        firms, workers = (strict[side].in_order(strict[OTHER[side]]) for side in SIDES)
        return Market.from_arrays(firms, workers, self.name, rule or self.drawn, self.source)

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

    def _strict(self, side: str, rule: str) -> dict[str, Any]:
        places: dict[str, int] = {}
        strict: dict[str, Any] = dict(self.sides[side])
        for agent, entry in self._entries(side):
            if _has_tie(entry):
                places = places or draw(self.sides[OTHER[side]], OTHER[side], rule)
                entry = _with_lists(entry, partial(broken, places=places))
            strict[agent] = from_entry(entry)
        return strict


def _tie_fault(side: str, agent: str, entry: Entry) -> Fault:
    lists: dict[tuple[str | int, ...], Tiers] = {("ranking",): entry.get("ranking", [])}
    lists |= {("slots", n): slot for n, slot in enumerate(entry.get("slots", []))}
    return next(
        Fault(f"a tie between {some(tier)}; {HOW_TO_BREAK}", (side, agent, *way, index))
        for way, tiers in lists.items()
        for index, tier in enumerate(tiers)
        if not isinstance(tier, str)
    )


def _has_tie(entry: Entry) -> bool:
    return type(entry.get("ranking")) is Tied or Tied in map(type, entry.get("slots", ()))


def _with_lists(entry: Entry, change: Callable[[Tiers], Tiers]) -> Entry:
    if "slots" in entry:
        return entry | {"slots": [change(slot) for slot in entry["slots"]]}
    return entry | {"ranking": change(entry["ranking"])}


def _in_order(tiers: Tiers) -> Tiers:
    return [tier if isinstance(tier, str) else sorted(tier, key=natural_key) for tier in tiers]
