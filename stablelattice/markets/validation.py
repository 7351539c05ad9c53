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
    Supervised,
    Supervisor,
    stated_quota,
)
from stablelattice.markets.rules.tiers import is_text

Path = tuple[str | int, ...]

_MOST_SUGGESTIONS = 50
"""Looking for the nearest name is slow, and a file with more slips than this has another fault."""


def name_faults(name: object) -> Iterator[Fault]:
    if not isinstance(name, str) or not name.strip():
        yield Fault(f"a market's name must be text that is not empty, not {name!r}", ("name",))
    elif name.startswith("~"):
        yield Fault("a market's name may not start with '~', which marks a load", ("name",))


def market_faults(
    name: object,
    firms: Mapping[str, object],
    workers: Mapping[str, object],
    supervisors: Mapping[str, object],
    quick: bool = False,
) -> list[Fault]:
    """Every fault, or if `quick` only those that numbering the lists would not find."""
    firm_names, worker_names = _names(firms), _names(workers)
    return [
        *name_faults(name),
        *_SideChecker("supervisors", worker_names).faults(supervisors),
        *_SideChecker("firms", worker_names, quick).faults(firms),
        *_SideChecker("workers", firm_names, quick).faults(workers),
        *_supervision_faults(firms, workers, supervisors),
    ]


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


def _supervision_faults(
    firms: Mapping[str, object], workers: Mapping[str, object], supervisors: Mapping[str, object]
) -> Iterator[Fault]:
    supervisor_of: dict[str, str] = {}
    checker = _SideChecker("workers", _names(firms))
    for name, rule in supervisors.items():
        path, own = ("supervisors", str(name), "firms"), getattr(rule, "firms", ())
        yield from checker.list_faults(own, path)
        for place, firm in enumerate(own):
            if isinstance(firm, str) and (first := supervisor_of.setdefault(firm, name)) != name:
                cause = (
                    f"{firm!r} has two supervisors, {first!r} and {name!r}; it may have only one"
                )
                yield Fault(cause, (*path, place))
    yield from _supervised_firm_faults(firms, supervisor_of)
    if supervisor_of:
        yield from _supervised_worker_faults(workers, supervisor_of)


def _supervised_firm_faults(
    firms: Mapping[str, object], supervisor_of: Mapping[str, str]
) -> Iterator[Fault]:
    for firm, rule in firms.items():
        if firm in supervisor_of and not isinstance(rule, Supervised):
            cause = (
                f"{firm!r} has a list of its own, but it is supervised by {supervisor_of[firm]!r}, "
                "whose ranking it uses; give it only a quota"
            )
            yield Fault(cause, ("firms", firm))
        elif isinstance(rule, Supervised) and firm not in supervisor_of:
            cause = f"{firm!r} has only a quota: give it a ranking, or a supervisor"
            yield Fault(cause, ("firms", str(firm)))


def _supervised_worker_faults(
    workers: Mapping[str, object], supervisor_of: Mapping[str, str]
) -> Iterator[Fault]:
    for worker, rule in workers.items():
        if not isinstance(rule, Preference) or not _may_take_several(rule):
            continue
        if firm := min(_names(rule.partners) & supervisor_of.keys(), default=None):
            quota = stated_quota(rule)
            cause = (
                f"{worker!r} has {f'quota {quota}' if quota else 'a rule with no stated quota'} "
                f"and lists {firm!r}, which {supervisor_of[firm]!r} supervises; "
                "whoever lists a supervised firm must have quota 1"
            )
            yield Fault(cause, ("workers", str(worker)))


def _may_take_several(rule: Preference) -> bool:
    if isinstance(rule, Slots) and not all(is_count(block.seats) for block in rule.blocks):
        return False
    quota = stated_quota(rule)
    return (quota is None and not isinstance(rule, Ranking)) or (type(quota) is int and quota > 1)


def quota_faults(rule: Ranking, path: Path) -> Iterator[Fault]:
    yield from _number_faults(rule.quota, (*path, "quota"))
    seats = sum(r.seats for r in rule.reserves if isinstance(r, Reserve) and is_count(r.seats))
    if is_count(rule.quota) and seats > rule.quota:
        cause = f"{seats} seats are reserved, more than the quota of {rule.quota}"
        yield Fault(cause, (*path, "reserves"))


class _SideChecker:
    """Finds the faults of one side's entries, given the names on the other side."""

    def __init__(self, side: str, others: frozenset[str], quick: bool = False) -> None:
        self._side, self._quick = side, quick
        self._other_kind = "firm" if side == "workers" else "worker"
        self._others = others
        self._unknown: dict[str, str] = {}

    def faults(self, agents: Mapping[str, object]) -> Iterator[Fault]:
        for name, preference in (_unusual(agents) if self._quick else agents).items():
            path = (self._side, str(name))
            if not isinstance(name, str) or not name:
                yield Fault(f"a name must be text that is not empty, not {name!r}", path)
            if (self._side == "supervisors") != isinstance(preference, Supervisor):
                yield Fault("each of `supervisors` is a Supervisor, and no one else is", path)
            elif isinstance(preference, Supervised):
                if self._side == "workers":
                    yield Fault("a worker needs a list: only a firm can be supervised", path)
                yield from quota_faults(preference, path)
            elif not isinstance(preference, Preference):
                yield Fault(f"expected a rule or a list of names, not {preference!r}", path)
            else:
                yield from self._rule_faults(preference, path)

    def _rule_faults(self, rule: Preference, path: Path) -> Iterator[Fault]:
        if isinstance(rule, Ranking):
            if not self._quick:
                yield from self.list_faults(rule.partners, (*path, "ranking"))
            yield from self._ranking_faults(rule, path)
        elif isinstance(rule, Subsets):
            yield from self._subsets_faults(rule, (*path, "subsets"))
        elif isinstance(rule, Slots):
            yield from self._slots_faults(rule, (*path, "slots"))
        else:
            yield from self.list_faults(rule.partners, (*path, "partners"))
        if isinstance(rule, ChoiceFunction) and rule.assume not in _ASSUMPTIONS:
            yield Fault(f"assume must be one of {_ASSUMPTIONS}, not {rule.assume!r}", path)

    def list_faults(
        self, names: Collection[object], path: Path, rule: Preference | None = None
    ) -> Iterator[Fault]:
        """Numbering looks up the partners of the `rule`, so a quick check takes them on trust."""
        with suppress(TypeError):
            distinct = set(names)
            doubtful = distinct.difference(rule.places) if rule and self._quick else distinct
            if len(distinct) == len(names) and doubtful <= self._others:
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

    def _slots_faults(self, rule: Slots, path: Path) -> Iterator[Fault]:
        for number, block in enumerate(rule.blocks):
            steps = (number, "ranking") if block.counted else (number,)
            yield from _number_faults(block.seats, (*path, number, "seats"))
            yield from self.list_faults(block.ranking, (*path, *steps), rule)

    def _subsets_faults(self, rule: Subsets, path: Path) -> Iterator[Fault]:
        seen: set[frozenset[str]] = set()
        for number, subset in enumerate(rule.subsets):
            yield from self.list_faults(subset, (*path, number))
            members = _names(subset)
            if members in seen and len(members) == len(subset):
                yield Fault(f"the set {list(subset)} is listed twice", (*path, number))
            seen.add(members)

    def _ranking_faults(self, rule: Ranking, path: Path) -> Iterator[Fault]:
        if rule.caps and rule.reserves:
            yield Fault("an agent may have caps or reserves, but not both", path)
        yield from self._group_faults(rule, (*path, "caps"))
        yield from self._group_faults(rule, (*path, "reserves"))
        yield from quota_faults(rule, path)

    def _group_faults(self, rule: Ranking, path: Path) -> Iterator[Fault]:
        kind, limit = (Cap, "max") if path[-1] == "caps" else (Reserve, "seats")
        groups: Sequence[Cap | Reserve] = rule.caps if kind is Cap else rule.reserves
        members: dict[int, frozenset[str]] = {}
        for number, group in enumerate(groups):
            if not isinstance(group, kind):
                yield Fault(f"expected a {kind.__name__}, not {group!r}", (*path, number))
                continue
            yield from self.list_faults(group.members, (*path, number, "members"), rule)
            yield from _number_faults(getattr(group, limit), (*path, number, limit))
            members[number] = _names(group.members)
        if len(members) > 1:
            yield from _overlaps(members, path, may_nest=kind is Cap)


_ASSUMPTIONS = (None, "substitutable", "substitutable-lad")


def is_count(value: object) -> bool:
    return type(value) is int and value >= 0


def _names(members: Iterable[object]) -> frozenset[str]:
    return frozenset(filter(is_text, members))


def _number_faults(value: object, path: Path) -> Iterator[Fault]:
    if not is_count(value):
        yield Fault(f"{path[-1]} must be a whole number, 0 or more, not {value!r}", path)


def _overlaps(groups: Mapping[int, frozenset[str]], path: Path, may_nest: bool) -> Iterator[Fault]:
    """Taken largest first, a group must lie inside the last group seen of each of its members."""
    rule = "disjoint or nested" if may_nest else "disjoint"
    latest: dict[str, int] = {}
    for number in sorted(groups, key=lambda number: -len(groups[number])):
        members = groups[number]
        for other in sorted({latest[member] for member in latest.keys() & members}):
            if not (may_nest and members <= groups[other]):
                shared = some([repr(name) for name in sorted(members & groups[other])])
                first, second = sorted((number, other))
                cause = f"this group overlaps {path[-1]}[{first}] in {shared}; they must be {rule}"
                yield Fault(cause, (*path, second))
        latest.update(dict.fromkeys(members, number))
