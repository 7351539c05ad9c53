"""Agents' entries as a document gives them: the shape of each, and the names in its lists."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import starmap
from typing import Any

from loaders.base.draft import PLAIN_KEYS, Draft, Entry
from loaders.base.limits import MOST_FAULTS
from loaders.base.report import Report
from loaders.base.roster import OTHER, SIDES, Roster, whole_number
from loaders.documents.plain import plain_rankings
from loaders.files.trees import Steps, key_faults, kind_of
from stablelattice.base.errors import Fault
from stablelattice.base.names import some

_RULES = ("ranking", "subsets", "slots")
_RANKING_KEYS = ("quota", "caps", "reserves")
_GROUP_LIMITS = {"caps": "max", "reserves": "seats"}


def read_agents(draft: Draft, agents: Mapping[str, dict[str, Any]], report: Report) -> Draft:
    """Give `draft` these firms, workers and supervisors, whose entries are checked in place."""
    supervisors = agents.get("supervisors", {})
    if not supervisors and (rankings := plain_rankings(agents)):
        draft.rankings = rankings
        return draft
    rosters = {side: Roster(side, agents[side], report) for side in SIDES}
    readers = {side: EntryReader(rosters[OTHER[side]], draft.faults) for side in SIDES}
    for name, value in supervisors.items():
        at = ("supervisors", name)
        draft.supervisors[name] = readers["firms"].supervisor(value, at, readers["workers"])
    supervised = {"firms": draft.supervised(), "workers": set()}
    for side, reader in readers.items():
        entries = draft.sides[side] = agents[side]
        for name, value in entries.items():
            entries[name] = reader.entry(value, (side, name), name in supervised[side])
        reader.partners.tell(draft.source or draft.name)
    return draft


def supervise(
    draft: Draft, supervisors: dict[str, Entry], of_firms: Mapping[str, str], report: Report
) -> None:
    """Give each supervisor its `firms`, for the formats in which a firm names its supervisor."""
    roster = Roster("supervisors", supervisors, report)
    for entry in supervisors.values():
        entry["firms"] = []
    for firm, spelling in of_firms.items():
        if (name := roster.find(spelling)) is None:
            draft.faults.append(Fault(roster.why_not(spelling), ("firms", firm)))
        else:
            supervisors[name]["firms"].append(firm)
    roster.tell(draft.source or draft.name)


class EntryReader:
    """Reads one side's entries. What `Market` will check is left to it."""

    def __init__(self, partners: Roster, faults: list[Fault]) -> None:
        self.partners = partners
        self.faults = faults
        self._exact = frozenset(partners.names)

    def entry(self, value: object, at: Steps, is_supervised: bool) -> Entry:
        if not isinstance(value, dict):
            return {"ranking": self.names(value, (*at, "ranking"), ties=True)}
        if type(value) is not dict or value.keys() != PLAIN_KEYS:
            self._check_keys(value, at, is_supervised)
        if "subsets" in value:
            subsets = self._items(value, "subsets", at)
            return {"subsets": [self.names(each, way, ties=False) for each, way in subsets]}
        if "slots" in value:
            return {"slots": list(starmap(self._slot, self._items(value, "slots", at)))}
        entry: Entry = {"ranking": self.names(value.get("ranking"), (*at, "ranking"), ties=True)}
        if "quota" in value:
            entry["quota"] = self._number(value, "quota", at)
        for key, limit in _GROUP_LIMITS.items():
            if key in value:
                entry[key] = [self._group(*each, limit) for each in self._items(value, key, at)]
        return entry

    def supervisor(self, value: object, at: Steps, firms: EntryReader) -> Entry:
        given = self._with_keys(value, at, "supervisor", ("quota", "firms", "ranking"))
        return {
            "quota": self._number(given, "quota", at),
            "firms": firms.names(given.get("firms"), (*at, "firms"), ties=False),
            "ranking": self.names(given.get("ranking"), (*at, "ranking"), ties=True),
        }

    def _check_keys(self, value: dict[str, Any], at: Steps, is_supervised: bool) -> None:
        wrong = list(key_faults(value, _RULES + _RANKING_KEYS, at)) if self._has_room() else []
        rules = [rule for rule in _RULES if rule in value]
        if len(rules) > 1:
            wrong.append(Fault(f"an agent has one rule, but this has {some(rules)}", at))
        elif not rules and not wrong and not is_supervised:
            wrong.append(Fault("no preference is given: add ranking, subsets or slots", at))
        elif rules and rules != ["ranking"]:
            cause = f"goes with a ranking, not with {rules[0]}"
            wrong += [Fault(f"{key} {cause}", (*at, key)) for key in _RANKING_KEYS if key in value]
        self.faults += wrong

    def _group(self, value: object, at: Steps, limit: str) -> Entry:
        group = self._with_keys(value, at, "group", ("members", limit))
        members = self.names(group.get("members"), (*at, "members"), ties=False)
        return {"members": members, limit: self._number(group, limit, at)}

    def _slot(self, value: object, at: Steps) -> Any:
        if not isinstance(value, dict):
            return self.names(value, at, ties=True)
        slot = self._with_keys(value, at, "slot", ("seats", "ranking"))
        ranking = self.names(slot.get("ranking"), (*at, "ranking"), ties=True)
        return {"seats": self._number(slot, "seats", at), "ranking": ranking}

    def _with_keys(self, value: object, at: Steps, kind: str, keys: Sequence[str]) -> Entry:
        """A mapping that must have just these keys."""
        if not isinstance(value, dict):
            self.faults.append(Fault(f"a {kind} has {some(keys)}, not {kind_of(value)}", at))
            return {}
        missing = [Fault(f"this {kind} has no {key}", at) for key in keys if key not in value]
        self.faults += list(key_faults(value, keys, at)) or missing
        return value

    def _number(self, given: Entry, key: str, at: Steps) -> int:
        number = whole_number(given.get(key, "0"))
        if number is None:
            cause = f"{key} must be a whole number, 0 or more, not {kind_of(given[key])}"
            self.faults.append(Fault(cause, (*at, key)))
            return 2**62 if key == "quota" else 0  # So that no second fault follows from it.
        return number

    def _list(self, value: object, at: Steps, of: str) -> list[Any]:
        if not isinstance(value, list | None):
            self.faults.append(Fault(f"expected a list of {of} in [ ], not {kind_of(value)}", at))
        return value if isinstance(value, list) else []

    def _items(self, entry: Entry, key: str, at: Steps) -> list[tuple[Any, Steps]]:
        items = self._list(entry[key], (*at, key), "groups" if key in _GROUP_LIMITS else "lists")
        return [(item, (*at, key, n)) for n, item in enumerate(items)]

    def names(self, value: object, at: Steps, ties: bool) -> Any:
        given = value if type(value) is list else self._list(value, at, "names")
        try:
            if self._exact.issuperset(given):
                return tuple(given)
            return tuple(map(self.partners.__getitem__, given))
        except (KeyError, TypeError):
            if ties and list in map(type, given):
                return self._faultless_tiers(given) or self._tiers(given, at)
            return [self._name(item, (*at, n)) or item for n, item in enumerate(given)]

    def _faultless_tiers(self, given: list[Any]) -> list[Any] | None:
        name = self.partners.__getitem__
        try:
            ties = [list(map(name, each)) if type(each) is list else [name(each)] for each in given]
        except (KeyError, TypeError):
            return None
        size = sum(map(len, ties))
        if all(ties) and size == len(set().union(*ties)):
            return [tie if len(tie) > 1 else tie[0] for tie in ties]
        return None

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
        return tiers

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
