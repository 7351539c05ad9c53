"""A market as a file gave it, ties and all. Every format is read into one of these."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from loaders.limits import refuse
from loaders.roster import OTHER, SIDES
from loaders.ties import HOW_TO_BREAK, Tied, Tiers, broken, draw
from stablelattice.errors import Fault, InputError
from stablelattice.market import Market
from stablelattice.names import counted, natural_key, some
from stablelattice.rules import from_entry

Entry = dict[str, Any]
"""An agent's entry as in a market document, with known names and whole numbers."""

Locator = Callable[[Iterable[Fault]], list[Fault]]
"""Gives faults, which have paths as in a document, their places in the file."""

_TIES_SHOWN = 5


@dataclass(slots=True)
class Draft:
    """`tie_rule` is the file's own, and `drawn` is a lottery that gave a side its order."""

    name: str
    source: str | None
    sides: dict[str, dict[str, Entry]]
    locate: Locator = list
    faults: list[Fault] = field(default_factory=list)
    tie_rule: str | None = None
    drawn: str | None = None

    def market(self, tie_rule: str | None) -> Market:
        """The market with its ties broken by `tie_rule`, or else by the file's own rule."""
        tied = list(self._tied())
        rule = (tie_rule or self.tie_rule) if tied else self.tie_rule
        unbroken = [] if rule else tied
        faults = self.faults + [self._tie_fault(*agent) for agent in unbroken[:_TIES_SHOWN]]
        firms, workers = (self._strict(side, rule or "name") for side in SIDES)
        try:
            market = Market(firms, workers, self.name, rule or self.drawn, self.source)
        except InputError as error:
            known = {fault.path for fault in self.faults}
            faults += [fault for fault in error.faults if fault.path not in known]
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
        if tie_rule is None and self.tie_rule is None:
            for side, agent in self._tied():
                given = _with_lists(self.sides[side][agent], _in_order)
                document[side][agent] |= {k: given[k] for k in ("ranking", "slots") if k in given}
        recorded = market.tie_break if tie_rule or self.tie_rule or not any(self._tied()) else None
        return {"name": market.name} | ({"tie_break": recorded} if recorded else {}) | document

    def _tied(self) -> Iterator[tuple[str, str]]:
        for side in SIDES:
            yield from ((side, a) for a, entry in self.sides[side].items() if _has_tie(entry))

    def _strict(self, side: str, rule: str) -> dict[str, Any]:
        places: dict[str, int] = {}
        strict = {}
        for agent, entry in self.sides[side].items():
            if _has_tie(entry):
                places = places or draw(self.sides[OTHER[side]], OTHER[side], rule)
                entry = _with_lists(entry, partial(broken, places=places))
            strict[agent] = from_entry(entry)
        return strict

    def _tie_fault(self, side: str, agent: str) -> Fault:
        entry = self.sides[side][agent]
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
