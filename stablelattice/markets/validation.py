"""Everything that can be wrong with a market as written, found in one pass."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress

from stablelattice.base.errors import Fault
from stablelattice.base.names import some, unknown
from stablelattice.markets.rules import (
    Cap,
    ChoiceFunction,
    Preference,
    Ranking,
    Reserve,
    Slots,
    Subsets,
)

Path = tuple[str | int, ...]

_MOST_SUGGESTIONS = 50
"""Looking for the nearest name is slow, and a file with more slips than this has another fault."""


def name_faults(name: object) -> Iterator[Fault]:
    if not isinstance(name, str) or not name.strip():
        yield Fault(f"a market's name must be text that is not empty, not {name!r}", ("name",))
    elif name.startswith("~"):
        yield Fault("a market's name may not start with '~', which marks a load", ("name",))


class SideChecker:
    """Finds the faults of one side's entries, given the names on the other side."""

    def __init__(self, side: str, others: set[str]) -> None:
        self._side = side
        self._other_kind = "worker" if side == "firms" else "firm"
        self._others = others
        self._unknown: dict[str, str] = {}

    def faults(self, agents: Mapping[str, object]) -> Iterator[Fault]:
        for name, preference in agents.items():
            path = (self._side, str(name))
            if not isinstance(name, str) or not name:
                yield Fault(f"a name must be text that is not empty, not {name!r}", path)
            if not isinstance(preference, Preference):
                yield Fault(f"expected a rule or a list of names, not {preference!r}", path)
            else:
                yield from self._rule_faults(preference, path)

    def _rule_faults(self, rule: Preference, path: Path) -> Iterator[Fault]:
        if isinstance(rule, Ranking):
            yield from self._list_faults(rule.partners, (*path, "ranking"))
            yield from self._ranking_faults(rule, path)
        elif isinstance(rule, Subsets):
            yield from self._subsets_faults(rule, (*path, "subsets"))
        elif isinstance(rule, Slots):
            for number, slot in enumerate(rule.slots):
                yield from self._list_faults(slot, (*path, "slots", number))
        else:
            yield from self._list_faults(rule.partners, (*path, "partners"))
        if isinstance(rule, ChoiceFunction) and rule.assume not in _ASSUMPTIONS:
            yield Fault(f"assume must be one of {_ASSUMPTIONS}, not {rule.assume!r}", path)

    def _list_faults(self, names: Collection[object], path: Path) -> Iterator[Fault]:
        with suppress(TypeError):
            if len(self._others.intersection(names)) == len(names):
                return
        seen: set[str] = set()
        for place, name in enumerate(names):
            if isinstance(name, list | tuple | set | frozenset):
                yield Fault(f"{name!r} is a tie, and a market's lists are strict", (*path, place))
            elif not isinstance(name, str):
                yield Fault(f"a name must be text, not {name!r}", (*path, place))
            elif name in seen:
                yield Fault(f"{name!r} is listed twice", (*path, place))
            else:
                seen.add(name)
                if name not in self._others:
                    yield Fault(self._say_unknown(name), (*path, place))

    def _say_unknown(self, name: str) -> str:
        if name not in self._unknown:
            known = self._others if len(self._unknown) < _MOST_SUGGESTIONS else ()
            self._unknown[name] = unknown(self._other_kind, name, known)
        return self._unknown[name]

    def _subsets_faults(self, rule: Subsets, path: Path) -> Iterator[Fault]:
        seen: set[frozenset[str]] = set()
        for number, subset in enumerate(rule.subsets):
            yield from self._list_faults(subset, (*path, number))
            members = _names(subset)
            if members in seen and len(members) == len(subset):
                yield Fault(f"the set {list(subset)} is listed twice", (*path, number))
            seen.add(members)

    def _ranking_faults(self, rule: Ranking, path: Path) -> Iterator[Fault]:
        yield from _number_faults(rule.quota, (*path, "quota"))
        if rule.caps and rule.reserves:
            yield Fault("an agent may have caps or reserves, but not both", path)
        yield from self._group_faults(rule.caps, (*path, "caps"))
        yield from self._group_faults(rule.reserves, (*path, "reserves"))
        seats = sum(r.seats for r in rule.reserves if isinstance(r, Reserve) and is_count(r.seats))
        if is_count(rule.quota) and seats > rule.quota:
            cause = f"{seats} seats are reserved, more than the quota of {rule.quota}"
            yield Fault(cause, (*path, "reserves"))

    def _group_faults(self, groups: Sequence[Cap | Reserve], path: Path) -> Iterator[Fault]:
        kind, limit = (Cap, "max") if path[-1] == "caps" else (Reserve, "seats")
        members: dict[int, frozenset[str]] = {}
        for number, group in enumerate(groups):
            if not isinstance(group, kind):
                yield Fault(f"expected a {kind.__name__}, not {group!r}", (*path, number))
                continue
            yield from self._list_faults(group.members, (*path, number, "members"))
            yield from _number_faults(getattr(group, limit), (*path, number, limit))
            members[number] = _names(group.members)
        yield from _overlaps(members, path, may_nest=kind is Cap)


_ASSUMPTIONS = (None, "substitutable", "substitutable-lad")


def is_count(value: object) -> bool:
    return type(value) is int and value >= 0


def _names(members: Iterable[object]) -> frozenset[str]:
    return frozenset(member for member in members if isinstance(member, str))


def _number_faults(value: object, path: Path) -> Iterator[Fault]:
    if not is_count(value):
        yield Fault(f"{path[-1]} must be a whole number, 0 or more, not {value!r}", path)


def _overlaps(groups: Mapping[int, frozenset[str]], path: Path, may_nest: bool) -> Iterator[Fault]:
    """Taken largest first, a group must lie inside the last group seen of each of its members."""
    rule = "disjoint or nested" if may_nest else "disjoint"
    latest: dict[str, int] = {}
    for number in sorted(groups, key=lambda number: -len(groups[number])):
        members = groups[number]
        for other in sorted({latest[member] for member in members if member in latest}):
            if not (may_nest and members <= groups[other]):
                shared = some([repr(name) for name in sorted(members & groups[other])])
                first, second = sorted((number, other))
                cause = f"this group overlaps {path[-1]}[{first}] in {shared}; they must be {rule}"
                yield Fault(cause, (*path, second))
        latest.update(dict.fromkeys(members, number))
