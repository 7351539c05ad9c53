"""A market document: its keys, the shape of each entry, and the names in its lists."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from functools import partial
from typing import Any

from loaders.base.arrays import Tied
from loaders.base.draft import Draft, Entry
from loaders.base.limits import MOST_FAULTS, refuse
from loaders.base.report import Report
from loaders.base.roster import OTHER, SIDES, Roster, composed, trimmed, whole_number
from loaders.files.trees import Parsed, Steps, kind_of, repeated_keys
from stablelattice.base.errors import Fault
from stablelattice.base.names import nearest, some
from stablelattice.markets.rules import Ranking
from stablelattice.markets.words import Sides
from stablelattice.ties.breaking import RECORDED_RULE

_TOP_KEYS = ("name", "firms", "workers", "tables", "sides", "tie_break", "priority")
_RECORDS = {
    "tie_break": (RECORDED_RULE, "name, lottery:SEED, improved-lottery:SEED or most-placed:SEED"),
    "priority": (re.compile("lottery:-?[0-9]+"), "lottery:SEED, the draw that made a side's lists"),
}
_RULES = ("ranking", "subsets", "slots")
_RANKING_KEYS = ("quota", "caps", "reserves")
_GROUP_LIMITS = {"caps": "max", "reserves": "seats"}
_PLAIN_KEYS = {"quota", "ranking"}


def key_faults(value: dict[str, Any], known: Collection[str], at: Steps) -> Iterator[Fault]:
    """The keys of a mapping that are repeated or not among `known`."""
    yield from repeated_keys(value, at)
    for key in value:
        if key not in known:
            close = nearest(key, known)
            hint = f"did you mean {close!r}?" if close else f"the keys here are {some(known, 20)}"
            yield Fault(f"unknown key {key!r}; {hint}", (*at, key))


def heading(parsed: Parsed, stem: str) -> Draft:
    """A draft with the document's name, words and lotteries, and as yet no agents."""
    top = parsed.value
    if not isinstance(top, dict):
        cause = f"a market is a mapping with the keys firms and workers, not {kind_of(top)}"
        refuse(parsed.locate([Fault(cause)]))
    faults = list(key_faults(top, _TOP_KEYS, ()))
    if not isinstance(name := top.get("name"), str | None):
        faults.append(Fault(f"a market's name is text, not {kind_of(name)}", ("name",)))
    name = composed(name) if name and isinstance(name, str) else stem
    rule, drawn = (_recorded(top.get(key), key, faults) for key in _RECORDS)
    words = _words(top.get("sides"), faults)
    return Draft(name, parsed.file, {}, parsed.locate, faults, rule, drawn, words=words)


def _recorded(value: object, key: str, faults: list[Fault]) -> str | None:
    pattern, expected = _RECORDS[key]
    if value is None or (isinstance(value, str) and pattern.fullmatch(value)):
        return value
    faults.append(Fault(f"expected {expected}, not {kind_of(value)}", (key,)))
    return "name"  # So that no tie is reported as well.


def _words(given: object, faults: list[Fault]) -> Sides | None:
    if given is None:
        return None
    if not isinstance(given, dict):
        example = "{firms: projects, workers: students}"
        faults.append(Fault(f"expected words such as {example}, not {kind_of(given)}", ("sides",)))
        return None
    faults += key_faults(given, SIDES, ("sides",))
    words = {}
    for side in filter(given.__contains__, SIDES):
        if isinstance(given[side], str) and (word := trimmed(given[side])):
            words[side] = word
        else:
            cause = f"expected a word in the plural, not {kind_of(given[side])}"
            faults.append(Fault(cause, ("sides", side)))
    return Sides(**words)


def read_document(parsed: Parsed, stem: str, report: Report, expects_ties: bool) -> Draft:
    """The market of a document that lists its agents. `parsed.value` is emptied on the way."""
    draft = heading(parsed, stem)
    given = {side: _agents(parsed.value, side, draft.faults) for side in SIDES}
    sides = {side: agents for side, agents in given.items() if agents is not None}
    if len(sides) < 2:
        refuse(parsed.locate(draft.faults))
    report.part(parsed.file, read_as=f"a market document in {parsed.language}")
    if expects_ties or draft.tie_rule or parsed.language != "JSON":
        return read_sides(draft, sides, report)
    for agents in sides.values():
        _trust_plain_rankings(agents)
    draft.check_names = partial(_check_names, report=report)
    return read_sides(draft, sides, report)


def read_sides(draft: Draft, sides: dict[str, dict[str, Any]], report: Report) -> Draft:
    """Give `draft` these agents, replacing each parsed entry by a checked one."""
    for side, agents in sides.items():
        if unread := [agent for agent, value in agents.items() if type(value) is not Ranking]:
            partners = Roster(OTHER[side], sides[OTHER[side]], report)
            reader = _EntryReader(partners, draft.faults)
            for agent in unread:
                agents[agent] = reader.entry(agents[agent], (side, agent))
            partners.tell(draft.source or draft.name)
    draft.sides = sides
    return draft


def _trust_plain_rankings(agents: dict[str, Any]) -> None:
    """`Market` looks up every name, so a list is only looked at here if that fails.

    This is for JSON alone: `Market` quotes a wrong item whole, and an alias can make one huge.
    """
    quotas = {str(quota): quota for quota in range(1000)}
    for agent, value in agents.items():
        if type(value) is list:
            agents[agent] = Ranking(value)
        elif type(value) is dict and len(value) == 2:
            ranking, quota = value.get("ranking"), value.get("quota")
            if type(ranking) is list and type(quota) is str and quota in quotas:
                agents[agent] = Ranking(ranking, quotas[quota])


def _check_names(draft: Draft, report: Report) -> None:
    for side, agents in draft.sides.items():
        partners = Roster(OTHER[side], draft.sides[OTHER[side]], report)
        reader = _EntryReader(partners, draft.faults)
        for agent, rule in agents.items():
            if isinstance(rule, Ranking):
                entry = reader.entry(list(rule.partners), (side, agent))
                agents[agent] = entry | {"quota": rule.quota}
        partners.tell(draft.source or draft.name)


def _agents(top: dict[str, Any], side: str, faults: list[Fault]) -> dict[str, Any] | None:
    if side not in top:
        if not any(nearest(key, _TOP_KEYS) == side for key in top):
            faults.append(Fault(f"the key {side!r} is missing; a market has firms and workers"))
        return None
    given = top.pop(side) or {}
    if not isinstance(given, dict):
        cause = f"expected a mapping from each name to its preference, not {kind_of(given)}"
        faults.append(Fault(cause, (side,)))
        return None
    faults += repeated_keys(given, (side,))
    if all(map(str.isascii, given)):
        return given
    agents: dict[str, Any] = {}
    for name, value in given.items():
        if composed(name) in agents:
            faults.append(Fault("this name is given twice, in two Unicode forms", (side, name)))
        agents[composed(name)] = value
    return agents


class _EntryReader:
    """Reads one side's entries. What `Market` will check is left to it."""

    def __init__(self, partners: Roster, faults: list[Fault]) -> None:
        self.partners = partners
        self.faults = faults

    def entry(self, value: object, at: Steps) -> Entry:
        if not isinstance(value, dict):
            return {"ranking": self._names(value, (*at, "ranking"), ties=True)}
        if type(value) is not dict or value.keys() != _PLAIN_KEYS:
            self._check_keys(value, at)
        if "subsets" in value:
            return {"subsets": self._lists(value["subsets"], (*at, "subsets"), ties=False)}
        if "slots" in value:
            return {"slots": self._lists(value["slots"], (*at, "slots"), ties=True)}
        entry: Entry = {"ranking": self._names(value.get("ranking"), (*at, "ranking"), ties=True)}
        if "quota" in value:
            entry["quota"] = self._number(value["quota"], (*at, "quota"))
        for key, limit in _GROUP_LIMITS.items():
            if key in value:
                groups = enumerate(self._list(value[key], (*at, key), "groups"))
                entry[key] = [self._group(group, limit, (*at, key, n)) for n, group in groups]
        return entry

    def _check_keys(self, value: dict[str, Any], at: Steps) -> None:
        wrong = list(key_faults(value, _RULES + _RANKING_KEYS, at)) if self._has_room() else []
        rules = [rule for rule in _RULES if rule in value]
        if len(rules) > 1:
            wrong.append(Fault(f"an agent has one rule, but this has {some(rules)}", at))
        elif not rules and not wrong:
            wrong.append(Fault("no preference is given: add ranking, subsets or slots", at))
        elif rules and rules != ["ranking"]:
            cause = f"goes with a ranking, not with {rules[0]}"
            wrong += [Fault(f"{key} {cause}", (*at, key)) for key in _RANKING_KEYS if key in value]
        self.faults += wrong

    def _group(self, group: object, limit: str, at: Steps) -> Entry:
        keys = ("members", limit)
        if not isinstance(group, dict):
            self.faults.append(Fault(f"a group has {some(keys)}, not {kind_of(group)}", at))
            return {"members": [], limit: 0}
        missing = [Fault(f"this group has no {key}", at) for key in keys if key not in group]
        self.faults += list(key_faults(group, keys, at)) or missing
        members = self._names(group.get("members"), (*at, "members"), ties=False)
        return {"members": members, limit: self._number(group.get(limit, "0"), (*at, limit))}

    def _number(self, value: object, at: Steps) -> int:
        number = whole_number(value)
        if number is None:
            cause = f"{at[-1]} must be a whole number, 0 or more, not {kind_of(value)}"
            self.faults.append(Fault(cause, at))
            return 2**62 if at[-1] == "quota" else 0  # So that no second fault follows from it.
        return number

    def _list(self, value: object, at: Steps, of: str) -> list[Any]:
        if not isinstance(value, list | None):
            self.faults.append(Fault(f"expected a list of {of} in [ ], not {kind_of(value)}", at))
        return value if isinstance(value, list) else []

    def _lists(self, value: object, at: Steps, ties: bool) -> list[Any]:
        lists = enumerate(self._list(value, at, "lists"))
        return [self._names(names, (*at, n), ties) for n, names in lists]

    def _names(self, value: object, at: Steps, ties: bool) -> Any:
        given = value if type(value) is list else self._list(value, at, "names")
        try:
            return tuple(map(self.partners.__getitem__, given))
        except (KeyError, TypeError):
            if ties and list in map(type, given):
                return self._tiers(given, at)
            return [self._name(item, (*at, n)) or item for n, item in enumerate(given)]

    def _tiers(self, given: list[Any], at: Steps) -> list[Any]:
        """Breaking a tie moves names, so every fault of such a list is placed here and now."""
        tiers: list[Any] = []
        seen: set[str] = set()
        for n, item in enumerate(given):
            members = list(enumerate(item)) if isinstance(item, list) else [(None, item)]
            tier = []
            for m, member in members:
                way = (*at, n) if m is None else (*at, n, m)
                if (name := self._name(member, way)) in seen:
                    self.faults.append(Fault(f"{name!r} is listed twice", way))
                elif name is not None:
                    seen.add(name)
                    tier.append(name)
            tiers += [tier] if len(tier) > 1 else tier
        return Tied(tiers) if list in map(type, tiers) else tiers

    def _name(self, item: object, at: Steps) -> str | None:
        name = self.partners.find(item) if isinstance(item, str) else None
        if name is None and self._has_room():
            wrong = f"expected a name, not {kind_of(item)}"
            self.faults.append(
                Fault(self.partners.why_not(item) if isinstance(item, str) else wrong, at)
            )
        return name

    def _has_room(self) -> bool:
        return len(self.faults) <= MOST_FAULTS
