"""Two sides' tables, their quotas and any shared priority, joined into one market."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from loaders.base.arrays import Rankings
from loaders.base.draft import Draft, Locator
from loaders.base.roster import OTHER, SIDES
from loaders.base.unlisted import completed
from loaders.joining import account, checks
from loaders.joining.capacities import check_single_seats, find_quotas
from loaders.joining.priority import Priority, claim_column, read_priority
from loaders.joining.side import Side
from loaders.joining.supervisors import Teams, check_shared_limits, read_supervisors
from loaders.layouts.agents import read_agents
from loaders.layouts.layout import Log
from loaders.weighing import ledger
from stablelattice.base.errors import Fault
from stablelattice.base.names import natural_key, some


def join(draft: Draft, sides: dict[str, Side], log: Log) -> Draft:
    """Fill in `draft`. Each step needs the one before it done for both sides."""
    firms, workers = (sides[side] for side in SIDES)
    pairs = [(firms, workers), (workers, firms)]
    given = firms.options.words or draft.words
    for step in (_find_layout, _find_agents, find_quotas, Side.find_lists, checks.check_lists):
        log.words = given or account.own_words(firms, workers)
        for side, other in pairs:
            step(side, other, log)
    staff, teams = read_supervisors(firms, workers, log) or (None, {})
    check_single_seats(firms, workers, log)
    check_shared_limits(firms, log)
    for table in firms.tables:
        ledger.account_for_limits(table, firms.options, log)
    checks.check_flags([firms, workers, *filter(None, [staff])])
    places = _Places(sides | ({"supervisors": staff} if staff else {}), draft.locate, log)
    for side, other in sorted(pairs, key=lambda pair: pair[0].lists is None):
        if side.lists is None and side.options.has_priority:
            places.priority = read_priority(side, other, log)
            draft.drawn = f"lottery:{side.options.seed}" if side.options.priority_lottery else None
        draft.rankings[side.name] = _rankings(side, other, draft, places.priority)
    if staff:
        _supervise(draft, staff, teams, workers, places.priority, log)
    account.report(firms, workers, staff, places.priority, log)
    draft.words, draft.locate = log.words, places.locate
    draft.faults += log.faults
    return draft


def _find_layout(side: Side, other: Side, log: Log) -> None:
    if side.table and other.table is None and other.priority_source is None:
        claim_column(side.table, other.options)
    side.find_layout(other, log)


def _find_agents(side: Side, other: Side, log: Log) -> None:
    if side.layout:
        side.agents = read_agents(side.layout, other.layout)
        side.names = list(side.agents.names)
        checks.check_direction(side, other)


def _rankings(side: Side, other: Side, draft: Draft, priority: Priority | None) -> Rankings:
    """Its own lists, or else those who list it, in the order of the priority."""
    nobody = np.zeros(0, np.int32)
    if side.lists:
        found = side.lists.rankings(side.names, side.quotas)
    elif priority:
        theirs = draft.rankings[other.name]
        found = priority.rankings(theirs.partners, _owners(theirs), side.names, side.quotas)
    else:
        starts = np.zeros(len(side.names) + 1, np.int32)
        return Rankings(side.names, side.quotas, starts, nobody, nobody.astype(bool))
    if side.options.unlisted != "last":
        return found
    refused = side.lists.refused if side.lists else (nobody, nobody)
    return completed(found, len(other.names), refused, draft.source)


def _owners(rankings: Rankings) -> np.ndarray:
    return np.repeat(np.arange(len(rankings.names), dtype=np.int32), np.diff(rankings.starts))


def _supervise(
    draft: Draft, staff: Side, teams: Teams, workers: Side, priority: Priority | None, log: Log
) -> None:
    """A supervisor's list takes the place of its firms'. A priority orders all their applicants."""
    firms, theirs = (draft.rankings[side] for side in SIDES)
    number = {firm: n for n, name in enumerate(staff.names) for firm in teams.get(name, ())}
    of_firm = np.array([number.get(firm, -1) for firm in firms.names], np.int64)
    if priority:
        pairs = np.unique(of_firm[theirs.partners] * len(workers.names) + _owners(theirs))
        choosers, applicants = np.divmod(pairs[pairs >= 0], max(1, len(workers.names)))
        lists = priority.rankings(choosers, applicants, staff.names, staff.quotas)
    else:
        lists = _rankings(staff, workers, draft, None)
        if alone := [firm for firm in firms.names if firm not in number]:
            cause = f"nobody ranks for {some(alone)}; name a supervisor, or give a --priority flag"
            log.add([Fault(cause, file=draft.source)])
    entries = lists.entries(workers.names)
    draft.supervisors = {name: entries[name] | {"firms": team} for name, team in teams.items()}
    kept = of_firm[_owners(firms)] < 0
    starts = np.append(0, np.cumsum(np.diff(firms.starts) * (of_firm < 0))).astype(np.int32)
    own = replace(firms, starts=starts, partners=firms.partners[kept], tied=firms.tied[kept])
    draft.rankings["firms"] = own


@dataclass
class _Places:
    """Faults of tables are placed as they are found. That leaves ties, and a document's own."""

    sides: dict[str, Side]
    elsewhere: Locator
    log: Log
    priority: Priority | None = None

    def locate(self, faults: Iterable[Fault]) -> list[Fault]:
        placed: list[Fault] = []
        own: list[Fault] = []
        for fault in faults:
            if fault.path[2:3] == ("ranking",) and fault.path[0] in self.sides:
                placed.append(self._tie(str(fault.path[0]), str(fault.path[1]), fault.cause))
            else:
                (own if fault.path else placed).append(fault)
        return [*self.elsewhere(own), *sorted(dict.fromkeys(placed), key=_in_file_order)]

    def _tie(self, kind: str, agent: str, cause: str) -> Fault:
        side = self.sides[kind]
        word = self.log.words.word(kind) if kind in OTHER else "supervisor"
        cause = f"the {word} {agent!r} has {cause}"
        if side.lists is None:
            return self.priority.fault(cause) if self.priority else Fault(cause)
        entry = side.lists.first_tie(side.names.index(agent))
        return side.lists.body.fault(cause) if entry is None else side.lists.fault(cause, entry)


def _in_file_order(fault: Fault) -> tuple[str, tuple[str, str]]:
    return fault.file or "", natural_key(fault.place or "")
